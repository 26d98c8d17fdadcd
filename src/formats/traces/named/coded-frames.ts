import { TraceError, type Trace } from '../../../engine/traces/trace.js';
import type { EventLog } from '../event-log.js';

/** As encoders print it or are told it: `fps=25/1`, `--fps 25`, `@ 25/1 fps (cfr)` or `fps 25000/1000`. */
const FRAME_RATE = /(?:\bfps=|--fps[ =]|@ (?=[\d/]+ fps)|\[info\]: \d+x\d+ fps )(\d+(?:\.\d+)?)(?:\/(\d+))?/;
/** In the description of a video stream by ffmpeg. */
const STREAM_RATE = /Stream #.*Video: .* (\d+(?:\.\d+)?) fps,/;

/** The frames that an encoder logs. They have no times, so they are sent at the frame rate in the order of coding. */
export class CodedFrames {
  private statedRate?: number;
  private latest = -1;
  private runs = 1;

  constructor(private readonly log: EventLog) {}

  /** Looks for the frame rate in a line that is no frame. */
  note(text: string): void {
    const [, frames, seconds = 1] = FRAME_RATE.exec(text) ?? STREAM_RATE.exec(text) ?? [];
    const rate = Number(frames) / Number(seconds);
    if (rate > 0 && rate < Infinity) this.statedRate = rate;
  }

  /** `number` is the frame's place in the order of coding. */
  add(number: number, bytes: number): void {
    if (number === 0 && this.latest >= 0) this.runs++;
    this.latest = number;
    this.log.add(this.log.times.length, bytes);
  }

  finish(format: string): Trace {
    const { log, statedRate, runs } = this;
    const rate = log.options.frameRate ?? statedRate;
    if (!rate && this.latest >= 0) {
      throw new TraceError(`This ${format} has no times. Give the frame rate, as in \`--frame-rate 30\`.`, {
        needs: 'frameRate',
      });
    }
    const source = log.options.frameRate ? '' : ', as the log says';
    log.assumptions.push(`The frames come in the order of coding, ${Number(rate?.toPrecision(9))} a second${source}.`);
    if (runs > 1) log.warnings.push(`The log holds ${runs} runs of the encoder, which are read one after the other.`);
    return log.finish({ format, needsCutting: true, amounts: 'sizes', timing: 'time', timeScale: 1 / (rate ?? 1) });
  }
}
