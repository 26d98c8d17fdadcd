import { quoted, TraceError } from '../../engine/traces/trace.js';
import { numberIn } from '../numbers.js';
import { Clock, isClockTime } from '../table/clock.js';
import { ROLES, roleNamedBy, wordsOf, type Role } from './headers.js';
import { restarts, rises } from './time-order.js';
import type { Column } from './table-shape.js';

/** A column, with what its first rows show. */
export interface Profile extends Column {
  name: string;
  values: number[];
  isNumeric: boolean;
  isClock: boolean;
  isWhole: boolean;
  /** It rises as times do, though not always in every row. */
  isRising: boolean;
  /** It rises, falls back and rises again, as the times of several streams or runs do. */
  isRestarting: boolean;
  /** It numbers the rows. */
  isIndex: boolean;
  isFrameType: boolean;
  median: number;
}

export type Roles = Partial<Record<Role, Profile>>;

export function profileOf(column: Column, name = ''): Profile {
  const { cells, mark } = column;
  const filled = cells.filter((cell) => cell !== '' && cell !== 'N/A');
  const inMost = (count: number): boolean => 2 * count > filled.length;
  const isClock = inMost(filled.filter(isClockTime).length);
  const clock = new Clock(mark);
  const values = cells.map((cell) => (isClock ? clock.read(cell) : numberIn(cell, mark))).filter(Number.isFinite);
  const sorted = values.toSorted((a, b) => a - b);
  const isWhole = !isClock && values.every(Number.isInteger) && !cells.some((cell) => /[.,]0{4}/.test(cell));
  // A time since 1970 may rise by less than a double can show.
  const isRising = rises(values) || (sorted[0] > 1e9 && sorted[sorted.length - 1] < 1.01 * sorted[0]);
  const unitSteps = sorted.filter((value, i) => value - sorted[i - 1] === 1).length;
  return {
    ...column,
    name,
    values,
    isClock,
    isWhole,
    isRising,
    isRestarting: !isRising && restarts(values),
    isNumeric: inMost(values.length),
    isIndex: isWhole && isRising && unitSteps >= 0.9 * (values.length - 1),
    isFrameType: inMost(filled.filter((cell) => /^(I|P|B|H|S|PB|IDR|S[IP]|BI)$/i.test(cell)).length),
    median: sorted[sorted.length >> 1],
  };
}

/** From `time,_,size` or `time=2,size=Length`. */
export function rolesFromOption(option: string, columns: readonly Profile[]): Roles {
  const roles: Roles = {};
  option.split(',').forEach((item, position) => {
    const [word, place = String(position + 1)] = item.split('=').map((part) => part.trim());
    if (['', '_', '-'].includes(word)) return;
    const role = ROLES.find((known) => known.toLowerCase() === word.toLowerCase());
    const column = columns.find(({ index, name }) => place === `${index + 1}` || wordsOf(name) === wordsOf(place));
    const problem = role
      ? `there is no column ${quoted(place)}; the file has ${columns.map(({ name, index }) => quoted(name || `${index + 1}`)).join(', ')}`
      : `${quoted(word)} is not one of ${ROLES.join(', ')} and _`;
    if (!role || !column) throw new TraceError(`In \`--columns\`, ${problem}.`, { needs: 'columns' });
    roles[role] = column;
  });
  if ([roles.time, roles.gap, roles.gapAfter].filter(Boolean).length > 1 || (roles.size && roles.count)) {
    throw new TraceError('`--columns` takes one of time, gap and gapAfter, and one of size and count.');
  }
  return roles;
}

/** Of several columns with a name for one role, these come first. */
const PREFERRED = /^(pkt )?pts time$|^frame (len|time relative|time epoch)$|^(length|size|time)$|\bbytes\b/;

/** A comment in prose may pass for a header, so a name counts only where the values bear it out. */
function canHold({ name, values, isNumeric, isWhole, isRising }: Profile, role: Role): boolean {
  if (!isNumeric || (role !== 'time' && isRising && values.length >= 10 && !isWhole)) return false;
  if (role === 'count') return isWhole;
  return role !== 'size' || isWhole || name.split(' ').length <= 3;
}

export function rolesFromNames(columns: readonly Profile[]): Roles {
  const named = (role: Role): Profile | undefined => {
    const fitting = columns.filter((column) => roleNamedBy(column.name) === role && canHold(column, role));
    return fitting.find(({ name }) => PREFERRED.test(wordsOf(name))) ?? fitting[0];
  };
  const [time, gap, gapAfter, size, count] = ROLES.map(named);
  // "Interarrival time" is a gap by its name; "Time" is one when Wireshark shows the time since the last packet.
  const timing =
    time && (time.isRising || time.isRestarting || !(gap ?? gapAfter)) ? { time } : gap ? { gap } : { gapAfter };
  return { ...timing, ...(size || count?.isIndex ? { size } : { count }) };
}

/** The second column of a terse video trace: decibels, beside sizes too large for packets. */
export function isPsnr({ index, isWhole, isRising, median }: Profile, columns: readonly Profile[]): boolean {
  const [first] = columns;
  return index > 0 && !isWhole && !isRising && median > 15 && median < 100 && first.isWhole && !first.isRising;
}
