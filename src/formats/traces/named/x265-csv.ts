// The log of x265 --csv with --csv-log-level 1 or 2: a row a frame, and a summary after each run.
import { quoted, TraceError } from '../../../engine/traces/trace.js';
import { numberIn } from '../../numbers.js';
import { splitCells, type Delimiter } from '../../table/cells.js';
import { lineSink, type TextFormat } from '../text-sink.js';
import { CodedFrames } from './coded-frames.js';

const HEADER = /^[\s"]*(?:Layer *\W+)?Encode[ _]?Order[ "]*([,;\t|])/i;
const SLICE = /\b[IPB]-SLICE\b/i;

export const x265Csv: TextFormat = {
  names: ['x265'],
  recognises: (sample) => sample.some((line) => HEADER.test(line) && /\bBits\b/i.test(line)),
  open(log, sample) {
    const header = sample.find((line) => HEADER.test(line)) ?? '';
    const delimiter = HEADER.exec(header)?.[1] as Delimiter;
    const names = splitCells(header, delimiter);
    const [order, bits] = [/^Encode/i, /^Bits$/i].map((name) => names.findIndex((each) => name.test(each)));
    const frames = new CodedFrames(log);
    return lineSink({
      read(text, line) {
        if (!SLICE.test(text)) return frames.note(text);
        const cells = splitCells(text, delimiter);
        // Bits are whole, so a mark in them sets thousands apart.
        const size = numberIn((cells[bits] ?? '').replace(/[.,](?=\d{3}(\D|$))/g, ''), '.');
        if (!(Number.isSafeInteger(size) && size >= 0))
          throw new TraceError(`Bits is ${quoted(cells[bits] ?? '')}, which is not a valid size.`, { line });
        frames.add(Number(cells[order]), size / 8);
      },
      finish: () => frames.finish('x265 log'),
    });
  },
};
