// Finds the columns that no name gives, from the way their values run. It guesses only where one reading is plausible.
import { quoted, TraceError } from '../../engine/traces/trace.js';
import { isPsnr, type Profile, type Roles } from './columns.js';
import { wordsOf, type Role } from './headers.js';
import { addressColumns } from './table-flows.js';
import { climbs } from './time-order.js';

/** Beside a column of larger numbers, one that stays below this holds types, flags or counts. */
const LEAST_SIZE = 20;
/** A video trace lists the packets of a frame beside its size, which is larger by at least this factor. */
const LEAST_PACKET = 30;
const MOST_LISTED = 6;

export function labelOf({ index, name }: Profile): string {
  return `Column ${index + 1}${name && ` (${quoted(name)})`}`;
}

/** `doubt` takes a choice that has no rival, but may still be wrong. */
export function completedFromValues(named: Roles, columns: readonly Profile[], doubt: (text: string) => void): Roles {
  const roles = { ...named };
  const free = columns.filter(
    (column) => column.isNumeric && !Object.values(named).includes(column) && !isNamedOtherwise(column),
  );
  const isVideo = columns.some(({ isFrameType }) => isFrameType);
  if (!(roles.time ?? roles.gap ?? roles.gapAfter)) {
    const fractions = free.filter((column) => !column.isWhole && !isVideo && !isPsnr(column, columns));
    const times = timeCandidates(free, fractions, columns.length);
    const sizes = roles.size ? [roles.size] : sizeCandidates(free, times[0], isVideo);
    roles.time = onlyOne(times, 'time', { size: sizes[0] });
    if (!roles.time) roles.gap = onlyOne(fractions, 'gap', { size: sizes[0] });
  }
  if (roles.size ?? roles.count) return roles;
  roles.size = onlyOne(sizeCandidates(free, roles.time, isVideo), 'size', roles);
  // Where there are addresses, there may be ports.
  if (roles.size && (Object.values(named).some(Boolean) || addressColumns(columns).length > 0)) {
    const place = roles.size.index + 1;
    doubt(`Column ${place} is taken for the size; \`--columns ${spelled(roles)}\` would say so.`);
  }
  return roles;
}

function timeCandidates(free: Profile[], fractions: Profile[], width: number): Profile[] {
  const rising = free.filter(({ isRising, isIndex }) => isRising && (!isIndex || width === 1));
  const disordered = free.filter((column) => !column.isRising && (column.isRestarting || climbs(column.values)));
  const isFine = ({ isWhole }: Profile): boolean => !isWhole;
  // In a few rows, sizes and frame numbers may rise too.
  const whole = fractions.length > 0 && rising[0]?.values.length < 6 ? [] : rising;
  const wholeAgain = disordered.filter(({ values }) => fractions.length === 0 && !countsUp(values));
  const choices = [rising.filter(isFine), disordered.filter(isFine), whole, wholeAgain];
  const found = choices.find(({ length }) => length > 0) ?? [];
  // Times since the start and since 1970 are one reading.
  return found.filter((column, i) => i === 0 || !runsAlike(column, found[0]));
}

function countsUp(values: number[]): boolean {
  return values.filter((value, i) => value - values[i - 1] === 1).length > 0.7 * values.length;
}

function runsAlike({ values: a }: Profile, { values: b }: Profile): boolean {
  return a.length === b.length && a.every((value, i) => Math.abs(value - a[0] - (b[i] - b[0])) < 2e-6);
}

function sizeCandidates(free: Profile[], time: Profile | undefined, isVideo: boolean): Profile[] {
  const whole = free.filter((column) => column.isWhole && column !== time && !column.isIndex);
  const level = whole.filter(
    ({ isRising, isRestarting, values }) => !isRising && !(isRestarting && values.length >= 20),
  );
  const sizes = (level.length > 0 || whole[0]?.values.length >= 6 ? level : whole).filter(({ values }) =>
    values.every((value) => value >= 0),
  );
  const largest = Math.max(...sizes.map(({ median }) => median));
  const plausible = sizes.filter(({ median, values }) =>
    isVideo ? median * LEAST_PACKET > largest : largest < LEAST_SIZE || Math.max(...values) >= LEAST_SIZE,
  );
  return plausible.filter((column, i) => i === 0 || column.cells.join() !== plausible[0].cells.join());
}

function onlyOne(candidates: Profile[], role: Role, others: Roles): Profile | undefined {
  if (candidates.length < 2) return candidates[0];
  const listed = candidates.slice(0, MOST_LISTED).map((column) => {
    const values = column.cells.slice(0, 3).map((cell) => quoted(cell).slice(1, -1));
    return `${labelOf(column).replace('C', 'c')} with ${values.join(', ')}, …`;
  });
  const example = spelled({ ...others, [role]: role === 'size' ? candidates.at(-1) : candidates[0] });
  throw new TraceError(
    `Several columns could be the ${role}: ${listed.join('; ')}. Say which, as in \`--columns ${example}\`.`,
    { needs: 'columns' },
  );
}

function spelled(roles: Roles): string {
  return Object.entries(roles)
    .flatMap(([role, column]) => (column ? [{ role, place: column.index + 1 }] : []))
    .sort((a, b) => a.place - b.place)
    .map(({ role, place }) => `${role}=${place}`)
    .join(',');
}

function isNamedOtherwise({ name }: Profile): boolean {
  return /\b(no|nr|id|index|number|seq|\w*port|ttl|psnr|pos|duration|rssi|phase|stream|window|win|delay|latency|jitter|rtt|qp|poc)\b/.test(
    wordsOf(name),
  );
}
