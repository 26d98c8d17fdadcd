// The lines that tshark prints unasked: number, time, source → destination, protocol, length and Info.
import { lineSink, mostFit, StrayLines, type TextFormat } from '../text-sink.js';
import { PacketClock, STAMP } from './packet-clock.js';
import { Summaries } from './summaries.js';

const ADDRESS = String.raw`(\S+)(?: \([^()]*\))*`;
/** The arrow also as consoles with other code pages save it. */
const ARROW = String.raw`(?:→|->|\?|â†’|ΓåÆ|ÔåÆ|\\342\\206\\222)`;
const PACKET = new RegExp(
  String.raw`^\s*(?:\d+\s+)?(${STAMP})\s+(?:${ADDRESS}\s+)?${ARROW}\s+${ADDRESS}\s+(\S+(?: [A-Za-z]\S*){0,2}?)\s+(\d+)(?:\s+(.*))?$`,
);
const MESSAGE = /^(Running as user|Capturing on|tshark:|\s*\*\* |\d+ packets? (captured|dropped))/;

export const tshark: TextFormat = {
  names: ['tshark'],
  recognises: (sample) => mostFit(sample, PACKET, MESSAGE),
  open(log, sample) {
    const clock = new PacketClock(
      sample.flatMap((text) => PACKET.exec(text)?.[1] ?? []),
      log,
    );
    const [summaries, strays] = [new Summaries(log), new StrayLines()];
    return lineSink({
      read(text, line) {
        const [, stamp, source, destination, protocol, length, info = ''] = PACKET.exec(text) ?? [];
        if (stamp) summaries.add(clock.read(stamp, line), Number(length), { protocol, source, destination }, info);
        else if (!MESSAGE.test(text)) strays.add(text, line);
      },
      finish() {
        log.assumptions.push("A packet's size is its length on the wire.");
        strays.report(log, 'tshark');
        summaries.finish();
        return log.finish({ format: 'tshark text', needsCutting: false, amounts: 'sizes', timing: 'time' });
      },
    });
  },
};
