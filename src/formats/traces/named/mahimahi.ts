// Mahimahi's link traces: a line for each chance to deliver 1,500 B, with its time in whole milliseconds.
import { quoted, TraceError } from '../../../engine/traces/trace.js';
import { isComment } from '../../table/rows.js';
import { lineSink, type TextFormat } from '../text-sink.js';

const PACKET_BYTES = 1500;

export const mahimahi: TextFormat = {
  names: ['mahimahi'],
  // Any list of whole times looks the same.
  recognises: () => false,
  open: (log) =>
    lineSink({
      read(text, line) {
        if (/^\s*\d{1,15}\s*$/.test(text)) log.add(Number(text), PACKET_BYTES);
        else if (!isComment(text))
          throw new TraceError(`${quoted(text)} is not a whole number of milliseconds.`, { line });
      },
      finish() {
        log.assumptions.push('Each line is a packet of 1,500 B, at a time in milliseconds.');
        return log.finish({
          format: 'Mahimahi',
          needsCutting: false,
          amounts: 'sizes',
          timing: 'time',
          timeScale: 1e-3,
        });
      },
    }),
};
