// The logs of x264 --verbose (also inside ffmpeg's), the first-pass statistics of x264 and x265, and ffmpeg's -vstats.
import { sum } from '../../../engine/numerics/matrices.js';
import { lineSink, type TextFormat } from '../text-sink.js';
import { CodedFrames } from './coded-frames.js';

/** Each pattern gives the frame's number, and then the parts of its size. */
const LOGS = [
  { format: 'x264 log', frame: /\bframe= *(\d+) QP=.* size=(\d+) bytes/, bytesInUnit: 1 },
  {
    format: 'x264 or x265 statistics file',
    frame: /^\s*in:\d+ out:(\d+) type:.* tex:(\d+) mv:(\d+) misc:(\d+) /,
    bytesInUnit: 1 / 8,
  },
  { format: 'ffmpeg statistics file', frame: /\bframe= *(\d+) q= *\S+ .*f_size= *(\d+) /, bytesInUnit: 1 },
];

function logOf(sample: string[]): (typeof LOGS)[number] | undefined {
  return LOGS.find(({ frame }) => sample.some((line) => frame.test(line)));
}

export const encoderLog: TextFormat = {
  names: ['x264', 'x265'],
  recognises: (sample) => logOf(sample) !== undefined || sample.some((line) => /^x26[45] \[info\]: /.test(line)),
  open(log, sample) {
    const { format, frame, bytesInUnit } = logOf(sample) ?? LOGS[0];
    const frames = new CodedFrames(log);
    return lineSink({
      read(text) {
        const [number, ...parts] = frame.exec(text)?.slice(1).map(Number) ?? [];
        if (parts.length > 0) frames.add(number, bytesInUnit * sum(parts));
        else frames.note(text);
      },
      finish() {
        if (log.times.length === 0)
          log.warnings.push('To list each frame, run x264 with --verbose, or x265 with --csv and --csv-log-level 1.');
        return frames.finish(format);
      },
    });
  },
};
