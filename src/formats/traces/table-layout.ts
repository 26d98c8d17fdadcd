import { SECONDS_IN, TraceError, type ReadOptions, type SizeUnit, type TimeUnit } from '../../engine/traces/trace.js';
import { isPsnr, profileOf, rolesFromNames, rolesFromOption, type Profile, type Roles } from './columns.js';
import type { EventLog, Findings } from './event-log.js';
import { completedFromValues, labelOf } from './guesser.js';
import { isWiresharkExport, wiresharkRoles } from './named/wireshark.js';
import { namesIn, roleNamedBy, sizeUnitNamedBy, timeUnitNamedBy, wordsOf } from './headers.js';
import type { TableShape } from './table-shape.js';

/** What the columns of a table mean. */
export interface TableLayout extends Pick<Findings, 'format' | 'timing'> {
  columns: Profile[];
  /** Absent when the rows come at a fixed rate. */
  time?: Profile;
  /** Seconds in a unit of the time column, or between rows. */
  timeScale: number;
  size?: Profile;
  sizeUnit: SizeUnit;
  count?: Profile;
  isVideo: boolean;
}

const UNIT_NAMES = {
  s: 'seconds',
  ms: 'milliseconds',
  us: 'microseconds',
  ns: 'nanoseconds',
  B: 'bytes',
  bit: 'bits',
  kB: 'kilobytes',
  kbit: 'kilobits',
};
const TIMING_NAMES = { time: 'the time', gap: 'the gap since the row before', gapAfter: 'the gap to the next row' };

/** Decides what each column holds and in which unit, and logs each decision. */
export function layoutOf(shape: TableShape, log: EventLog): TableLayout {
  const { options, assumptions } = log;
  const names = namesIn(shape.preamble, shape.delimiter, shape.columns.length);
  const columns = shape.columns.map((column) => profileOf(column, names?.[column.index]));
  if (shape.hasTitles) assumptions.push(`The rows start at line ${shape.firstDataLine}.`);
  const roles = rolesOf(columns, log);
  const format = formatOf(columns, roles);
  const isVideo = /video|ffprobe/.test(format) || (!!options.frameRate && !!roles.size);
  const timing = roles.time ? 'time' : roles.gap ? 'gap' : 'gapAfter';
  const time = options.frameRate ? undefined : roles[timing];
  const { size, count } = roles;
  const timeScale = time ? SECONDS_IN[timeUnitOf(time, timing, format, log)] : rowInterval(shape, roles, log);
  const sizeUnit = size ? sizeUnitOf(size, format, shape.preamble, log) : 'B';
  if (count) assumptions.push(`${labelOf(count)} counts the frames that arrive together.`);
  const layout = { format, columns, time, timeScale, size, sizeUnit, count, isVideo };
  return { ...layout, timing: time ? timing : count ? 'gapAfter' : 'time' };
}

function rolesOf(columns: Profile[], { options, warnings }: EventLog): Roles {
  if (options.columns !== undefined) return rolesFromOption(options.columns, columns);
  const named = rolesFromNames(columns);
  if (isWiresharkExport(columns)) return wiresharkRoles(named, columns, warnings);
  if (named.time && !named.time.isRising && !named.time.isRestarting && isGapLike(named.time)) {
    warnings.push(`${labelOf(named.time)} does not rise, so it is read as gaps. \`--columns\` can make it the time.`);
    [named.gap, named.time] = [named.time, undefined];
  }
  const roles = completedFromValues(named, columns, (doubt) => warnings.push(doubt));
  const unread = columns.find(({ name, isNumeric }) => !isNumeric && roleNamedBy(name) === 'size');
  if (unread && !roles.size) warnings.push(`${labelOf(unread)} holds no numbers, so the trace has no sizes.`);
  if (columns.length === 1 && !named.time && !options.timeUnit && !options.frameRate && roles.time)
    checkUnit(roles.time, warnings);
  const lone = roles.size;
  if (!lone || roles.time || roles.gap || roles.gapAfter || named.size || options.frameRate) return roles;
  // Whole numbers and no time: sizes, counts or gaps.
  if (options.interval && !options.timeUnit) return { count: lone };
  if (columns.length > 1) return roles;
  if (options.timeUnit ?? timeUnitNamedBy(lone.name)) return { gap: lone };
  if (lone.median >= 20) return roles;
  warnings.push(
    'The whole numbers are read as gaps. If they count frames, give the interval, as in `--interval 10ms`.',
  );
  return { gap: lone };
}

/**
 * A bare list of whole times may be in any unit. Times since 1970 show theirs. Distinct ones are read as seconds, as
 * scenarios rely on; ones that repeat are the mark of a Mahimahi trace.
 */
function checkUnit({ isWhole, median, values }: Profile, warnings: string[]): void {
  if (!isWhole || median >= 1e9) return;
  const doubt =
    'The times are whole numbers, and the file names no unit. For a Mahimahi trace, of milliseconds and 1,500 B a line, ' +
    'give `--input-format mahimahi`. Otherwise give the unit, as in `--time-unit ms`.';
  if (new Set(values).size < values.length) throw new TraceError(doubt, { needs: 'inputFormat' });
  if (values.length >= 10) warnings.push(doubt);
}

/** Times in any order seldom repeat and fill their range; gaps crowd at its low end, or at one value. */
function isGapLike({ values, median, isClock, isWhole }: Profile): boolean {
  const isPeriodic = !isWhole && values[0] === 0 && new Set(values.slice(1)).size === 1;
  const falls = values.filter((value, i) => value < values[i - 1]).length;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const isShuffled = Math.abs((median - least) / (most - least) - 0.5) < 0.15 && least < 0.02 * most && least !== 0;
  const isOrdered = (falls < 0.2 * values.length && !isPeriodic) || falls > 0.7 * values.length;
  return !isClock && values.length >= 10 && least >= 0 && median < 10 && !isShuffled && !isOrdered;
}

function formatOf(columns: Profile[], { time, size }: Roles): string {
  if (isWiresharkExport(columns)) return 'Wireshark CSV';
  const type = columns.find(({ isFrameType }) => isFrameType);
  const words = columns.map(({ name }) => wordsOf(name));
  if (words.some((name) => /^(pkt )?[pd]ts time$/.test(name))) return 'ffprobe CSV';
  if (type && time && size) {
    if (type.index === 2 && time.index === 1) return 'ASU verbose video trace';
    if (type.index === 1 && size.index === 2 && time.index === 4) return 'EvalVid video trace';
    if (type.index === 1 && time.index !== 1 && size.index === columns.length - 1) return 'TU Berlin video trace';
  }
  if (type && size) return 'video trace';
  if (!time && size?.index === 0 && columns.some((column) => isPsnr(column, columns))) return 'ASU terse video trace';
  return columns.length === 1 ? 'single column' : 'table';
}

function timeUnitOf(column: Profile, timing: Findings['timing'], format: string, log: EventLog): TimeUnit {
  const stated = column.isClock ? 's' : (log.options.timeUnit ?? timeUnitNamedBy(column.name));
  const isKnown = stated !== undefined || /Wireshark/.test(format) || (/ffprobe/.test(format) && !column.isWhole);
  const unit = stated ?? likelyTimeUnit(column, timing, format);
  const what =
    column.isClock && timing === 'time' ? 'the time of day' : `${TIMING_NAMES[timing]}, in ${UNIT_NAMES[unit]}`;
  const other = unit === 's' ? 'ms' : 's';
  const doubt = isKnown ? '' : ` The file names no unit; \`--time-unit ${other}\` would change it.`;
  const isDoubtful = !isKnown && unit === 's' && column.isWhole && column.median < 1e9;
  (isDoubtful ? log.warnings : log.assumptions).push(`${labelOf(column)} is ${what}.${doubt}`);
  return unit;
}

function likelyTimeUnit({ values, median, isWhole }: Profile, timing: Findings['timing'], format: string): TimeUnit {
  if (timing !== 'time') return 's';
  if (/ffprobe/.test(format) && isWhole) {
    throw new TraceError('The times are in ticks. List pts_time, or give the rate, as in `--frame-rate 30`.', {
      needs: 'frameRate',
    });
  }
  const step = (Math.max(...values) - Math.min(...values)) / (values.length - 1);
  if (/video/.test(format) && step > 2) return 'ms';
  const isSince1970 = (unit: TimeUnit): boolean => Math.abs(median * SECONDS_IN[unit] - 1.5e9) < 1e9;
  return (['ms', 'us', 'ns'] as const).find(isSince1970) ?? 's';
}

/** Seconds between the rows of a table with no time column. */
function rowInterval({ preamble }: TableShape, { count, size }: Roles, log: EventLog): number {
  const { frameRate, interval }: ReadOptions = log.options;
  const comment = /(?:frame ?rate|fps)\W{1,4}(\d+(?:\.\d+)?)|(\d+(?:\.\d+)?) ?fps/i.exec(
    preamble.join('\n').slice(0, 10_000),
  );
  const rate = frameRate ?? (count ? interval && 1 / interval : Number(comment?.[1] ?? comment?.[2]));
  if (rate) {
    log.assumptions.push(
      `The rows come at ${+rate.toPrecision(9)} a second${(frameRate ?? count) ? '' : ', as the header says'}.`,
    );
    return 1 / rate;
  }
  if (count) {
    throw new TraceError('There is no time column. Give the time that a row covers, as in `--interval 10ms`.', {
      needs: 'interval',
    });
  }
  const column =
    size && !size.name
      ? ` If column ${size.index + 1} holds gaps, give \`--columns gap=${size.index + 1}\` and \`--time-unit us\` or the like; if it counts frames, \`--interval 10ms\`.`
      : '';
  throw new TraceError(
    `There is no time column. For video frames give their rate, as in \`--frame-rate 30\`; or name the columns, as in \`--columns time,size\`.${column}`,
    { needs: size ? 'frameRate' : 'columns' },
  );
}

function sizeUnitOf(column: Profile, format: string, preamble: readonly string[], log: EventLog): SizeUnit {
  const remark = /(?:size|length)s?\W{1,3}(?:are |is )?(?:in )?(bits?|bytes?)\b/i.exec(preamble.join('\n'))?.[1] ?? '';
  const stated = log.options.sizeUnit ?? sizeUnitNamedBy(column.name) ?? sizeUnitNamedBy(remark);
  const isKnown = stated !== undefined || /Wireshark|ffprobe|EvalVid/.test(format);
  // Frames are whole bytes, so in bits every size is a multiple of 8.
  const isVideo = /video/.test(format) || log.options.frameRate !== undefined;
  const inEights = column.values.every((size) => size % 8 === 0) && new Set(column.values).size > 2;
  const unit = stated ?? (!isKnown && isVideo && inEights ? 'bit' : 'B');
  const reason = unit === 'bit' ? ', but all sizes are multiples of 8' : '';
  const doubt = isKnown
    ? ''
    : ` The file names no unit${reason}; \`--size-unit ${unit === 'B' ? 'bit' : 'B'}\` would change it.`;
  const isDoubtful = !isKnown && unit === 'B' && /ASU/.test(format);
  (isDoubtful ? log.warnings : log.assumptions).push(`${labelOf(column)} is the size, in ${UNIT_NAMES[unit]}.${doubt}`);
  return unit;
}
