// Whom each contender meets. The mix is that of the frames that the cell carries.
import { bisect } from '../../../numerics/bisection.js';
import { dot, sum } from '../../../numerics/matrices.js';
import type { RefinedCell } from './cell.js';
import { Contention, type ChannelActivity } from './contention.js';
import { everyoneBusy } from './occupancy.js';
import { ratio } from './ratio.js';
import { recoveryOf, type Recovery } from './recovery.js';
import type { Rivals } from './service.js';

const HIGHEST_LEVEL = 1e6;

/** By contender, with the medium while every station is busy. */
export function rivalsOf(cell: RefinedCell): { rivals: Rivals[]; saturated: ChannelActivity } {
  const { contenders } = cell;
  const saturatedAmong = (mix: number[]): ChannelActivity =>
    new Contention(cell, recoveriesIn(cell, mix)).solve(everyoneBusy(cell));
  const saturated = saturatedAmong(intensitiesOf(saturatedAmong(contenders.map(({ count }) => count))));
  const mix = carriedMix(cell, saturated);
  const recoveries = recoveriesIn(cell, mix);
  const rivals = mix.map((_, index) => ({
    shares: sharesIn(cell, mix, index),
    saturation: sum(othersIn(cell, intensitiesOf(saturated), index)),
    recoveries,
  }));
  return { rivals, saturated };
}

/** Water-filling: each contender gets what it is offered, up to a common multiple of its turns in a saturated cell. */
function carriedMix({ contenders }: RefinedCell, { activities }: ChannelActivity): number[] {
  const demands = activities.map(({ successes, drops }, i) =>
    ratio(contenders[i].count * contenders[i].frameRate, successes + drops),
  );
  const times = activities.map(({ attempts }, i) => attempts * contenders[i].exchange.holdingTime);
  const upTo = (level: number): number[] => demands.map((demand) => Math.min(demand, level));
  const fits = (level: number): boolean => dot(times, upTo(level)) < sum(times);
  const { high } = bisect(fits, { low: 1, high: HIGHEST_LEVEL }, { relativeWidth: 1e-3, scale: 'logarithmic' });
  return upTo(high).map((multiple, i) => multiple * activities[i].intensity);
}

function intensitiesOf({ activities }: ChannelActivity): number[] {
  return activities.map(({ intensity }) => intensity);
}

/** Each contender's intensity in a `mix`, without one station of contender `index`. */
function othersIn({ contenders }: RefinedCell, mix: readonly number[], index: number): number[] {
  return mix.map((intensity, i) => intensity * (i === index ? 1 - 1 / contenders[i].count : 1));
}

function sharesIn(cell: RefinedCell, mix: readonly number[], index: number): number[] {
  const weights = othersIn(
    cell,
    mix.map((intensity) => intensity + 1e-12),
    index,
  );
  const total = sum(weights);
  return weights.map((weight) => (total > 0 ? weight / total : 1));
}

function recoveriesIn(cell: RefinedCell, mix: readonly number[]): Recovery[] {
  return mix.map((_, index) => recoveryOf(cell, index, sharesIn(cell, mix, index)));
}
