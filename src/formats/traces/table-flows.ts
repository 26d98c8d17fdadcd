import type { Profile } from './columns.js';
import type { EventLog } from './event-log.js';
import type { FlowEnds } from './flows.js';
import { wordsOf } from './headers.js';
import { streamName } from './named/ffprobe-packets.js';

const ADDRESS = /^(\d{1,3}(\.\d{1,3}){3}|[\da-f]{0,4}(:[\da-f]{0,4}){3,7}|[\da-f:]*::[\da-f:]*)$/i;

/** Takes the rows of a table, and logs those that pass the filter. */
export interface RowSink {
  add(cells: string[], time: number, amount: number): void;
  finish?(): void;
}

/** The columns that hold IP or MAC addresses. */
export function addressColumns(columns: readonly Profile[]): Profile[] {
  return columns.filter(
    ({ cells, isNumeric }) => !isNumeric && 2 * cells.filter((cell) => ADDRESS.test(cell)).length > cells.length,
  );
}

export function columnsNamed(columns: readonly Profile[], name: RegExp): number[] {
  return columns.filter((column) => name.test(wordsOf(column.name))).map(({ index }) => index);
}

/** Reads the ends of a row, if the table names any. Of several columns for one end, the first that is filled counts. */
export function endsReaderFor(columns: readonly Profile[]): ((cells: string[]) => FlowEnds) | undefined {
  const unnamed = addressColumns(columns).filter(({ name }) => name === '');
  const [from, to] = ['source|src|sa', 'destination|dest|dst|da'].map((end, i) => ({
    address:
      unnamed.length === 2
        ? [unnamed[i].index]
        : columnsNamed(columns, new RegExp(`^((ip|ipv6|eth|wlan|ws col) )?(${end})( ?(ip|addr|address))?$`)),
    port: columnsNamed(columns, new RegExp(`^((tcp|udp) )?(${end}|${'sd'[i]}) ?port$`)),
  }));
  if ([from, to].every(({ address, port }) => address.length + port.length === 0)) return undefined;
  const protocol = columnsNamed(columns, /\bproto(col)?$/);
  return (cells) => {
    const filled = (indexes: number[]): string | undefined => cells[indexes.find((index) => cells[index]) ?? -1];
    return {
      protocol: filled(protocol) ?? '',
      source: filled(from.address),
      sourcePort: Number(filled(from.port)) || undefined,
      destination: filled(to.address),
      destinationPort: Number(filled(to.port)) || undefined,
    };
  };
}

export function keyOf({ protocol, source, sourcePort, destination, destinationPort }: FlowEnds): string {
  return `${protocol} ${source} ${sourcePort} ${destination} ${destinationPort}`;
}

/** Tallies the flows of a table that names addresses, ports or streams. */
export function rowSinkFor(columns: readonly Profile[], hasSizes: boolean, log: EventLog): RowSink {
  const [[type], [stream]] = [/^(codec|media) type$/, /^stream index$/].map((name) => columnsNamed(columns, name));
  const endsOf =
    (type ?? stream) === undefined
      ? endsReaderFor(columns)
      : (cells: string[]): FlowEnds => ({ protocol: streamName(cells[type], cells[stream]) });
  return {
    add(cells, time, amount) {
      const ends = endsOf?.(cells);
      if (!ends || log.flows.admits(keyOf(ends), hasSizes ? amount : 0, () => ends)) log.add(time, amount);
    },
  };
}
