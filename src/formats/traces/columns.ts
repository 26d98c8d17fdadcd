import { quoted, TraceError } from '../../engine/traces/trace.js';
import { numberIn } from '../numbers.js';
import { Clock, isClockTime } from '../table/clock.js';
import { ROLES, roleNamedBy, wordsOf, type Role } from './headers.js';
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
    isNumeric: inMost(values.length),
    isIndex: isWhole && isRising && unitSteps >= 0.9 * (values.length - 1),
    isFrameType: inMost(filled.filter((cell) => /^(I|P|B|H|S|PB|IDR|S[IP]|BI)$/i.test(cell)).length),
    median: sorted[sorted.length >> 1],
  };
}

/** Times get somewhere, even in coding order. Gaps and sizes go up and down, and end near where they began. */
function rises(values: readonly number[]): boolean {
  const steps = values.slice(1).map((value, i) => value - values[i]);
  const [up, down] = [1, -1].map((sign) => steps.reduce((total, step) => total + Math.max(0, sign * step), 0));
  if (down === 0) return up > 0 && steps.filter((step) => step > 0).length >= Math.min(3, steps.length / 2);
  const stride = Math.min(32, values.length >> 1);
  const strides = values.slice(stride).filter((value, i) => value > values[i]).length;
  return values.length >= 6 && strides >= 0.95 * (values.length - stride) && up > 1.2 * down;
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
  const timing = time && (time.isRising || !(gap ?? gapAfter)) ? { time } : gap ? { gap } : { gapAfter };
  return { ...timing, ...(size || count?.isIndex ? { size } : { count }) };
}

/** Fills in the roles that no name gave, from the way the values run. `doubt` takes a choice that may be wrong. */
export function completedFromValues(named: Roles, columns: readonly Profile[], doubt: (text: string) => void): Roles {
  const roles = { ...named };
  const free = columns.filter(
    (column) => column.isNumeric && !Object.values(named).includes(column) && !isNamedOtherwise(column),
  );
  const isVideo = columns.some(({ isFrameType }) => isFrameType);
  if (!(roles.time ?? roles.gap ?? roles.gapAfter)) {
    const rising = free.filter(({ isRising, isIndex }) => isRising && (!isIndex || columns.length === 1));
    const fractions = free.filter((column) => !column.isWhole && !isVideo && !isPsnr(column, columns));
    // In a few rows, sizes and frame numbers may rise too.
    roles.time =
      rising.find(({ isWhole }) => !isWhole) ??
      (fractions.length > 0 && rising[0]?.values.length < 6 ? undefined : rising[0]);
    if (!roles.time) roles.gap = fractions[0];
  }
  const hasHeader = Object.values(named).some(Boolean);
  if (roles.size ?? roles.count) return roles;
  const whole = free.filter((column) => column.isWhole && column !== roles.time && !column.isIndex);
  const level = whole.filter(({ isRising }) => !isRising);
  const sizes = level.length > 0 || whole[0]?.values.length >= 6 ? level : whole;
  // Among ffprobe's fields the size varies most; elsewhere, sizes are larger than types and counts.
  const merit = ({ values, median }: Profile): number => (isFfprobe(columns) ? new Set(values).size : median);
  roles.size = sizes.toSorted((a, b) => merit(a) - merit(b)).at(-1);
  if (roles.size && (hasHeader || (sizes.length > 1 && !isVideo && !isFfprobe(columns)))) {
    doubt(
      `Column ${roles.size.index + 1} is taken for the size; \`--columns size=${roles.size.index + 1}\` and the like would say so.`,
    );
  }
  return roles;
}

function isNamedOtherwise({ name }: Profile): boolean {
  return /\b(no|nr|id|index|number|seq|port|\w+port|ttl|psnr|pos|duration|rssi|phase|stream)\b/.test(wordsOf(name));
}

/** The second column of a terse video trace: decibels, beside sizes too large for packets. */
export function isPsnr({ index, isWhole, isRising, median }: Profile, columns: readonly Profile[]): boolean {
  const [first] = columns;
  return index > 0 && !isWhole && !isRising && median > 15 && median < 100 && first.isWhole && !first.isRising;
}

/** By the section's name in front, or by the flags, such as `K_`. */
export function isFfprobe(columns: readonly Column[]): boolean {
  const inMost = (pattern: RegExp, { cells }: Column): boolean =>
    2 * cells.filter((cell) => pattern.test(cell)).length > cells.length;
  return inMost(/^(packet|frame)$/, columns[0]) || columns.some((column) => inMost(/^[K_][D_][C_]?$/, column));
}

/** The names of the columns in tshark's summary lines. */
export function tsharkNames(columns: readonly Column[]): string[] | undefined {
  const names = ['No.', 'Time', 'Source', '', 'Destination', 'Protocol', 'Length'];
  return columns.at(3)?.cells[0] === '→' ? names : undefined;
}

/** The names of the fields that `ffprobe -show_packets` prints unasked, which start at the codec type. */
export function ffprobeNames(columns: readonly Column[]): string[] | undefined {
  const type = columns.findIndex(({ cells }) => cells.some((cell) => /^(video|audio)$/.test(cell)));
  const flags = columns.findIndex(({ cells }) => cells.some((cell) => /^[K_][D_]?[C_]?$/.test(cell)));
  if (type < 0) return undefined;
  const names = columns.map((): string => '');
  names[type] = 'codec_type';
  if (flags - type < 10) return names;
  names.splice(type + 1, 7, 'stream_index', 'pts', 'pts_time', 'dts', 'dts_time', 'duration', 'duration_time');
  names.splice(flags - 2, 2, 'size', 'pos');
  return names;
}
