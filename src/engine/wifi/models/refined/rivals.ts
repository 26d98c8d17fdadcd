// Whom each contender meets. The mix is that of a saturated cell, less what a contender is not offered.
import { sum } from '../../../numerics/matrices.js';
import type { RefinedCell } from './cell.js';
import { Contention, type ChannelActivity } from './contention.js';
import { everyoneBusy } from './occupancy.js';
import { recoveryOf, type Recovery } from './recovery.js';
import type { Rivals } from './service.js';

/** By contender, with the medium while every station is busy. */
export function rivalsOf(cell: RefinedCell): { rivals: Rivals[]; saturated: ChannelActivity } {
  const { contenders } = cell;
  const saturatedAmong = (mix: number[]): ChannelActivity =>
    new Contention(cell, recoveriesIn(cell, mix)).solve(everyoneBusy(cell));
  const saturated = saturatedAmong(intensitiesOf(saturatedAmong(contenders.map(({ count }) => count))));
  const mix = saturated.activities.map(
    ({ intensity, attempts }, i) => intensity * Math.min(1, (contenders[i].count * contenders[i].frameRate) / attempts),
  );
  const recoveries = recoveriesIn(cell, mix);
  const rivals = mix.map((_, index) => ({
    shares: sharesIn(cell, mix, index),
    saturation: sum(othersIn(cell, intensitiesOf(saturated), index)),
    recoveries,
  }));
  return { rivals, saturated };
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
