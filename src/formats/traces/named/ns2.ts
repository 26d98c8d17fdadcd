// The traces of ns-2: that of wired links, and the old and the new one of wireless nodes.
import { joined } from '../../bytes.js';
import { keyOf } from '../table-flows.js';
import { lineSink, mostFit, StrayLines, type TextFormat } from '../text-sink.js';
import { BestRows } from './best-rows.js';

const TIME = String.raw`\d+(?:\.\d*)?(?:e-?\d+)?`;
const WIRED = new RegExp(
  String.raw`^\s*([-+rdeh])\s+(${TIME})\s+\d+\s+\d+\s+(\S+)\s+(\d+)\s+[-A-Z]+\s+-?\d+\s+(\S+)\s+(\S+)\s+-?\d+\s+(\d+)`,
);
const WIRELESS = new RegExp(
  String.raw`^\s*([srfdD])\s+(${TIME})\s+_\d+_\s+(?:\([^)]*\)\s+)?(\w+)\s+\S+\s+(\d+)\s+(\S+)\s+(\d+)\s(?:.*?-{5,}\s+\[(\S+)\s+(\S+))?`,
);
const TAGGED = new RegExp(String.raw`^\s*([srfd])\s+-t\s+(${TIME})\s.*-Nl\s`);
const ANY = new RegExp([WIRED, WIRELESS, TAGGED].map(({ source }) => source).join('|'));
/** Movements, energy, routing state and traced variables. */
const OTHER = /^\s*([MNVv]|S[A-Za-z]*) +-?t? ?\d/;
const KINDS = [
  'the row where it is first queued or sent',
  'its first `-` row',
  'the row where it is first received',
  'its first `s` row below the agents',
];
const MOST_IDS = 2 ** 31;

interface Row {
  event: string;
  time: string;
  /** Of a wireless node. */
  layer?: string;
  type: string;
  size: string;
  id: string;
  source?: string;
  destination?: string;
}

function rowIn(text: string): Row | undefined {
  const wired = WIRED.exec(text);
  if (wired) {
    const [, event, time, type, size, source, destination, id] = wired;
    return { event, time, type, size, source, destination, id };
  }
  const wireless = WIRELESS.exec(text);
  if (wireless) {
    const [, event, time, layer, id, type, size, source, destination] = wireless;
    return { event, time, layer, type, size, source, destination, id };
  }
  const [, event, time] = TAGGED.exec(text) ?? [];
  if (!event) return undefined;
  const words = text.split(/\s+/);
  const [layer, type, size, id, source, destination] = ['-Nl', '-It', '-Il', '-Ii', '-Is', '-Id'].map((tag) =>
    words.includes(tag) ? words[words.indexOf(tag) + 1] : '',
  );
  return { event, time, layer, type, size, source, destination, id };
}

function rankOf({ event, layer, source, size }: Row): number {
  if (!source || !/^\d+$/.test(size)) return -1;
  if (layer === undefined) return '+-r'.indexOf(event);
  if (layer === 'AGT') return 's r'.indexOf(event);
  return event === 's' ? 3 : -1;
}

/** An address is node.port, or node:port. */
function endOf(address = ''): [node: string, port?: number] {
  const [, node = address, port] = /^(.*)[.:](\d+)$/.exec(address) ?? [];
  return [node, port ? Number(port) : undefined];
}

export const ns2: TextFormat = {
  names: ['ns2'],
  recognises: (sample) => mostFit(sample, ANY, OTHER),
  open(log) {
    /** A bit for each packet's unique number. */
    let seen: Uint8Array = new Uint8Array(0);
    const best = new BestRows(log, KINDS, () => seen.fill(0));
    const strays = new StrayLines();
    const isNew = (id: number): boolean => {
      const [at, bit] = [id >> 3, 1 << (id & 7)];
      if (at >= seen.length) seen = joined(seen, new Uint8Array(at + 1));
      const wasSeen = seen[at] & bit;
      seen[at] |= bit;
      return !wasSeen;
    };
    return lineSink({
      read(text, line) {
        const row = rowIn(text);
        if (!row) return OTHER.test(text) ? undefined : strays.add(text, line);
        if (!best.admits(rankOf(row)) || !isNew(Number(row.id) % MOST_IDS)) return;
        best.take();
        const [[source, sourcePort], [destination, destinationPort]] = [endOf(row.source), endOf(row.destination)];
        const ends = { protocol: row.type, source, sourcePort, destination, destinationPort };
        if (log.flows.admits(keyOf(ends), Number(row.size), () => ends)) log.add(Number(row.time), Number(row.size));
      },
      finish() {
        best.report();
        strays.report(log, 'ns-2');
        return log.finish({ format: 'ns-2 trace', needsCutting: false, amounts: 'sizes', timing: 'time' });
      },
    });
  },
};
