import { sum } from '../numerics/matrices.js';

/** Identical sources that each send `rate` cells while on. Rates count per second, or per slot in a `SlottedLoad`. */
export interface OnOffSources {
  count: number;
  rate: number;
  turnOn: number;
  turnOff: number;
}

/** All data calls together: batches at `rate`, of n + 1 cells with probability `sizes[n]`. */
export interface DataSource {
  rate: number;
  sizes: number[];
  /** For geometric sizes, whose list is cut short: the ratio of each probability to the one before. */
  ratio?: number;
}

/** Calls that share one link of fixed-size cells, after Wang. */
export interface Multiplexer {
  time: 'discrete' | 'continuous';
  /** The link's speed in cells a second, or the offered load that decides it. */
  link: { capacity: number } | { utilization: number };
  /** Bits on the link for each cell. */
  cellSize: number;
  /** Cells, the one in service included. */
  buffer: number;
  voice: OnOffSources;
  video: OnOffSources;
  data: DataSource;
}

/** The traffic with a slot, the time of one cell on the link, as the unit of time. */
export type SlottedLoad = Pick<Multiplexer, 'time' | 'buffer' | 'voice' | 'video' | 'data'>;

export const NO_SOURCES: OnOffSources = { count: 0, rate: 0, turnOn: 0, turnOff: 0 };

/** Past this load nearly every cell is lost, and the chance of a slot without arrivals may underflow. */
const MAX_LOAD = 100;

/** Batches beyond this probability are left out of a geometric law. */
const NEGLIGIBLE = 1e-30;

/** Maglaris's mini-sources for video calls, each call with this mean and deviation in cells a second. */
export function miniSources(
  calls: number,
  mean: number,
  deviation: number,
  decay: number,
  levels: number,
): OnOffSources {
  const rate = mean / levels + deviation ** 2 / mean;
  const activity = mean / (levels * rate);
  return { count: calls * levels, rate, turnOn: decay * activity, turnOff: decay * (1 - activity) };
}

export function geometricSizes(mean: number): Omit<DataSource, 'rate'> {
  const ratio = 1 - 1 / mean;
  const length = Math.max(Math.ceil(Math.log(NEGLIGIBLE) / Math.log(ratio)), 1);
  return { sizes: Array.from({ length }, (_, n) => ratio ** n / mean), ratio };
}

/** The probability that a source is on. */
export function activityOf({ count, turnOn, turnOff }: OnOffSources): number {
  return count > 0 ? turnOn / (turnOn + turnOff) : 0;
}

export function dataCellRate({ rate, sizes }: DataSource): number {
  return rate * sum(sizes.map((probability, n) => probability * (n + 1)));
}

export function offeredRate({ voice, video, data }: SlottedLoad): number {
  return sum([voice, video].map((sources) => sources.count * sources.rate * activityOf(sources))) + dataCellRate(data);
}

/** Cells a second. */
export function capacityOf(multiplexer: Multiplexer): number {
  const { link } = multiplexer;
  return 'capacity' in link ? link.capacity : offeredRate(multiplexer) / link.utilization;
}

export function inSlots(multiplexer: Multiplexer): SlottedLoad {
  const { time, buffer, voice, video, data } = multiplexer;
  const capacity = capacityOf(multiplexer);
  const scaled = ({ count, rate, turnOn, turnOff }: OnOffSources): OnOffSources =>
    count > 0 ? { count, rate: rate / capacity, turnOn: turnOn / capacity, turnOff: turnOff / capacity } : NO_SOURCES;
  return { time, buffer, voice: scaled(voice), video: scaled(video), data: { ...data, rate: data.rate / capacity } };
}

/** Why the link is too slow for its calls to be modelled at all, if it is. */
export function loadObjection(multiplexer: Multiplexer): string | undefined {
  if (offeredRate(multiplexer) > MAX_LOAD * capacityOf(multiplexer)) {
    return `the calls offer over ${MAX_LOAD} times what the link can carry`;
  }
  if (multiplexer.time === 'continuous') return undefined;
  const { voice, video, data } = inSlots(multiplexer);
  const events = [
    ['a voice call would send a cell or more', voice.rate],
    ['a level of video would send a cell or more', video.rate],
    ['the data calls would send a batch or more', data.rate],
    ['a source would switch once or more', Math.max(voice.turnOn, voice.turnOff, video.turnOn, video.turnOff)],
  ] as const;
  const excess = events.find(([, probability]) => probability >= 1);
  return excess && `${excess[0]} in every slot; use a faster link, or \`time = continuous\``;
}

export function isStable(load: SlottedLoad): boolean {
  return load.buffer < Infinity || offeredRate(load) < 1 - 1e-12;
}
