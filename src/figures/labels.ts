import { TOTAL } from '../engine/measurement.js';
import type { Axis, ChartSpec, Params } from '../study/results.js';
import { formatParam } from './format.js';

// The scenario's names, in words for a figure.

/** What a sweep of each property is called. A parameter that sets none is known by its own name. */
const PROPERTY_WORDS = new Map(
  Object.entries({
    count: 'Number of stations',
    load: 'Offered load',
    payload: 'Payload',
    buffer: 'Buffer size',
    rate: 'Arrival rate',
    bitRate: 'Bit rate',
    dataRate: 'Data rate',
    interval: 'Arrival interval',
    on: 'Mean on time',
    off: 'Mean off time',
    max: 'Largest batch',
    cwMin: 'Minimum contention window',
    cwMax: 'Maximum contention window',
    aifsn: 'AIFSN',
    txop: 'TXOP limit',
    mcs: 'MCS index',
    width: 'Channel width',
    streams: 'Spatial streams',
    maxFrames: 'Frames per aggregate',
    lifetime: 'Frame lifetime',
    txPower: 'Transmit power',
    hurst: 'Hurst parameter',
    users: 'Users per PPDU',
  }),
);

/** `delayP99` reads "delay P99", and `laptops.cwMin` "laptops cw min". */
export function wordsOf(name: string): string {
  const [, stem, argument] = /^([^(]*)(.*)$/s.exec(name) ?? ['', name, ''];
  const words = stem.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').split(/[ ._]+/);
  return words.map((word, index) => (index > 0 ? lowered(word) : word)).join(' ') + argument;
}

/** An acronym keeps its capitals. */
function lowered(words: string): string {
  return words.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase());
}

/** A name such as `n` or `α2` is a symbol, whose case matters. */
function isSymbol(name: string): boolean {
  return /^\p{L}(_?\d*|_\p{L}+)$/u.test(name);
}

function capitalized(words: string): string {
  return isSymbol(words.split(' ')[0]) ? words : words.charAt(0).toUpperCase() + words.slice(1);
}

function plainLabel({ name, label }: Axis): string {
  if (label ?? isSymbol(name)) return label ?? name;
  // A chain's `framesAt` is its `frames` over time.
  return /[dD]istribution$/.test(name) ? 'Probability' : capitalized(wordsOf(name.replace(/At$/, '')));
}

/** Of a metric, or of a curve's argument. The `total` of a rate is no longer per station. */
export function metricLabel(metric: Axis, subject?: string): string {
  const label = plainLabel(metric);
  const argument = /\((.*)\)$/.exec(metric.name)?.[1];
  if (argument && metric.name.startsWith('delayPercentile(')) return `${label}, ${argument} quantile`;
  const full = argument && !label.includes(argument) ? `${label} at ${argument}` : label;
  return subject === TOTAL && full.endsWith(' per station')
    ? `Total ${lowered(full.replace(' per station', ''))}`
    : full;
}

/** For an axis that several metrics share: the words that they all end in, as "Delay", or else all their names. */
export function commonLabel(labels: string[]): string {
  const [first = [], ...others] = labels.map((label) => lowered(label).split(' '));
  const differsAt = first.findLastIndex((word, i) => others.some((words) => words.at(i - first.length) !== word));
  const ending = first.slice(differsAt + 1).join(' ');
  const isName = ending !== '' && !/^(of|per|the|at|in|an?) /.test(ending) && first[differsAt] !== 'per';
  return capitalized(isName ? ending : labels.map(lowered).join(', '));
}

export function ofSubject(label: string, subject: string | undefined): string {
  if (subject === undefined || subject === TOTAL) return label;
  return / (of|per|at) |,/.test(label) ? `${label}, ${subject}` : `${label} of ${subject}`;
}

/** `headsetCount`, `laptops.count` and `calls` say what they count. */
function countLabel(name: string, property: string): string | undefined {
  const singular = /^([^.]+)Count$/.exec(name)?.[1];
  if (singular) return `Number of ${wordsOf(singular).replace(/s?$/, 's')}`;
  if (property !== 'count' || isSymbol(name)) return undefined;
  const things = wordsOf(name.replace(/\.count$/, ''));
  if (things.endsWith('s')) return `Number of ${things}`;
  if (things.startsWith('per ')) return `Stations ${things}`;
  return ['count', 'size'].includes(things) ? undefined : `${capitalized(things)} count`;
}

export function parameterLabel(axis: Axis): string {
  const { name, unit, property = name } = axis;
  const label = axis.label ?? countLabel(name, property);
  if (label) return label;
  const known = PROPERTY_WORDS.get(property);
  if (!known) return plainLabel(axis);
  const words = property === 'load' && unit === 'bit/s' ? `${known} per station` : known;
  if (isSymbol(name)) return `${words}, ${name}`;
  return name.includes('.') ? ofSubject(words, name.split('.')[0]) : words;
}

export type Renamer = (name: string) => string | undefined;

/** The names that the scenario gives to a chart's series. */
export function renamer({ settings }: ChartSpec): Renamer {
  const names = new Map(Object.entries(settings?.series ?? {}));
  return (name) => names.get(name);
}

/** What a legend calls a point of these sweeps. A named value speaks for itself. */
export function placeWords(params: Params, axes: Axis[], renamed: Renamer): string {
  const known = axes.filter(({ name }) => Object.hasOwn(params, name));
  const words = known.map(({ name, unit }) => {
    const value = formatParam(params[name], unit);
    const isName = typeof params[name] === 'string' && value !== 'infinite';
    const own = renamed(name) ?? (isSymbol(name) ? name : wordsOf(name).replace(/\bcw (min|max)\b/, 'CW$1'));
    return (
      renamed(`${name} = ${value}`) ?? (isName ? (renamed(value) ?? value) : `${own} = ${renamed(value) ?? value}`)
    );
  });
  return words.join(', ');
}
