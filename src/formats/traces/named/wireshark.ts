// Wireshark's CSV export. Spreadsheets save it again in every way that a table can be written, so it is read as one.
import { TraceError } from '../../../engine/traces/trace.js';
import type { Profile, Roles } from '../columns.js';
import type { EventLog } from '../event-log.js';
import { columnsNamed, endsReaderFor, type RowSink } from '../table-flows.js';
import { areDeltas } from '../time-order.js';
import { Summaries } from './summaries.js';

export function isWiresharkExport(columns: readonly Profile[]): boolean {
  const has = (name: RegExp): boolean => columnsNamed(columns, name).length > 0;
  return has(/^(ws col )?protocol$/) && has(/\btime\b/) && (has(/^no$/) || has(/^(ws col )?info$/));
}

/** The Time column shows whatever the view did, which may be the time since the packet before. */
export function wiresharkRoles(named: Roles, columns: readonly Profile[], warnings: string[]): Roles {
  const { time, size } = named;
  if (!size) warnings.push('The export has no Length column, so the trace has no sizes.');
  const numbers = columns[columnsNamed(columns, /^no$/)[0]]?.values ?? [];
  const isInOrder = numbers.every((number, i) => i === 0 || number > numbers[i - 1]);
  // The view may have been sorted by another column.
  const inOrder = (values: number[]): number[] =>
    numbers.length === values.length
      ? [...values.keys()].sort((a, b) => numbers[a] - numbers[b]).map((i) => values[i])
      : values;
  if (!time || !areDeltas(inOrder(time.values))) return named;
  if (!isInOrder) {
    throw new TraceError(
      'The times are since the packet before, but the rows are not in order. Sort them by No., and export again.',
    );
  }
  if (numbers.some((number, i) => number - numbers[i - 1] > 1)) {
    warnings.push(
      'The times are since the packet before, and some packets were not exported. That is right for "since previous ' +
        'displayed packet", and too short for "since previous captured packet".',
    );
  }
  return { size, gap: time };
}

/** The time of a row that shows `*REF*`. */
export function referenceTime(rowsBefore: number, line: number): number {
  if (rowsBefore === 0) return 0;
  throw new TraceError('A time reference hides the time of this packet. Unset it in Wireshark, and export again.', {
    line,
  });
}

export function wiresharkRows(columns: readonly Profile[], log: EventLog): RowSink {
  const summaries = new Summaries(log);
  const endsOf = endsReaderFor(columns);
  const [[protocol], [info]] = [/^(ws col )?protocol$/, /\binfo$/].map((name) => columnsNamed(columns, name));
  return {
    add: (cells, time, bytes) =>
      summaries.add(time, bytes, { ...endsOf?.(cells), protocol: cells[protocol] ?? '' }, cells[info] || undefined),
    finish: () => summaries.finish(),
  };
}
