import { binomialProbabilities } from '../numerics/binomial.js';
import { sum } from '../numerics/matrices.js';
import type { Modulated, Senders } from './modulated.js';
import { activityOf, dataCellRate, type OnOffSources, type SlottedLoad } from './multiplexer.js';
import { overloadDecayRate } from './overload-decay.js';

/**
 * How long an overload lasts: by Wang's bound (5.13), by the exact mean (3.3), by Baiocchi's asymptotic match, or by the
 * bound with min(1/β, 1/b) for 1/(β + b), which is his BMMPP-1.
 */
export const OVERLOAD_TIMES = ['bound', 'passage', 'asymptotic', 'minimum'] as const;
export type OverloadTime = (typeof OVERLOAD_TIMES)[number];

/** The cells of a slot, as in his figures 5.1 and 5.2: binomial over the most or the mean active sources, or constant. */
export const BULK_SIZES = ['maximum', 'average', 'constant'] as const;
export type BulkSize = (typeof BULK_SIZES)[number];

/** An overload or underload rarer than this is left out. */
const NEGLIGIBLE = 1e-100;
/** Calls that fill the link exactly are no overload, however their rates round. */
const ROUNDING = 1e-12;

/** Wang's σ: for each level of video, the most voice calls that fit beside it and the data, or −1. */
function supportedCalls({ voice, video, data }: SlottedLoad): number[] {
  const free = 1 + ROUNDING - dataCellRate(data);
  return Array.from({ length: video.count + 1 }, (_, level) => {
    const room = free - level * video.rate;
    return room < 0 ? -1 : room >= voice.count * voice.rate ? voice.count : Math.floor(room / voice.rate);
  });
}

/** The probability of a set of states, and the mean rate and number of active sources of voice and video in it. */
interface Region {
  probability: number;
  rate: number;
  sources: number;
}

/** Wang's sections 3.1 and 5.5: one phase for all states of underload, and one for all states of overload. */
export function twoStateModel(
  load: SlottedLoad,
  overloadTime: OverloadTime,
  bulkSize: BulkSize = 'maximum',
): Modulated {
  const supported = supportedCalls(load);
  const [under, over] = regions(load, supported);
  const mostUnder = supported.reduce((most, calls, level) => (calls < 0 ? most : Math.max(most, calls + level)), 0);
  const senders = [
    sendersIn(under, mostUnder, bulkSize),
    sendersIn(over, load.voice.count + load.video.count, bulkSize),
  ];
  if (over.probability < NEGLIGIBLE || under.probability < NEGLIGIBLE) {
    return { switching: [[0]], senders: [senders[+(under.probability < NEGLIGIBLE)]] };
  }
  const leave = leavingRate(load, supported, over, overloadTime);
  const enter = (leave * over.probability) / under.probability;
  // A phase lasts at least a slot in discrete time. Slowing both keeps the mean rate.
  const slowing = load.time === 'discrete' ? Math.max(1, leave, enter) : 1;
  return {
    switching: [
      [0, enter / slowing],
      [leave / slowing, 0],
    ],
    senders,
  };
}

function activeDistribution(sources: OnOffSources): Float64Array {
  return binomialProbabilities(sources.count, activityOf(sources));
}

function sendersIn({ rate, sources }: Region, mostSources: number, bulkSize: BulkSize): Senders[] {
  // Cells are whole, so a constant bulk is one of the two numbers around the mean.
  if (bulkSize === 'constant')
    return [
      { count: Math.floor(rate), rate: 1 },
      { count: 1, rate: rate % 1 },
    ];
  const count = bulkSize === 'maximum' ? mostSources : Math.max(Math.round(sources), Math.ceil(rate));
  return count > 0 ? [{ count, rate: rate / count }] : [];
}

function regions({ voice, video }: SlottedLoad, supported: number[]): Region[] {
  const [levels, calls] = [video, voice].map(activeDistribution);
  const activeCalls = calls.map((probability, count) => probability * count);
  return [sumsBelow, sumsFrom].map((partialSums) => {
    const [mass, active] = [calls, activeCalls].map(partialSums);
    let [probability, cells, sources] = [0, 0, 0];
    supported.forEach((most, level) => {
      probability += levels[level] * mass[most + 1];
      cells += levels[level] * (level * video.rate * mass[most + 1] + voice.rate * active[most + 1]);
      sources += levels[level] * (level * mass[most + 1] + active[most + 1]);
    });
    return { probability, rate: cells / (probability || 1), sources: sources / (probability || 1) };
  });
}

/** Entry n is the sum of the terms before n. */
function sumsBelow(terms: Float64Array): Float64Array {
  const sums = new Float64Array(terms.length + 1);
  terms.forEach((term, n) => (sums[n + 1] = sums[n] + term));
  return sums;
}

/** Entry n is the sum of the terms from n on. */
function sumsFrom(terms: Float64Array): Float64Array {
  return sumsBelow(terms.toReversed()).reverse();
}

function leavingRate(load: SlottedLoad, supported: number[], over: Region, overloadTime: OverloadTime): number {
  const { voice, video } = load;
  switch (overloadTime) {
    case 'bound':
    case 'minimum': {
      const underloaded = sum(supported.map((most) => most + 1));
      const overloaded = sum(supported.map((most) => voice.count - most));
      const fall = overloadTime === 'bound' ? voice.turnOff + video.turnOff : Math.max(voice.turnOff, video.turnOff);
      return (underloaded / overloaded) * fall;
    }
    case 'passage':
      return flowToUnderload(load, supported) / over.probability;
    case 'asymptotic':
      return overloadDecayRate(load, supported);
  }
}

/** An overload ends when one call too many falls silent, or when video drops to a level that has room for the calls. */
function flowToUnderload({ voice, video }: SlottedLoad, supported: number[]): number {
  const [levels, calls] = [video, voice].map(activeDistribution);
  const flows = supported.map((most, level) => {
    const byVoice = most < voice.count ? calls[most + 1] * (most + 1) * voice.turnOff : 0;
    const byVideo = level > 0 ? sum(calls.subarray(most + 1, supported[level - 1] + 1)) * level * video.turnOff : 0;
    return levels[level] * (byVoice + byVideo);
  });
  return sum(flows);
}
