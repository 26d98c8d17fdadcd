import { sum } from '../../../numerics/matrices.js';
import { nearestExchange, type RefinedCell } from './cell.js';

/** The mean of the longest frame at a boundary where two or more send, of `stations` with these `chances`. */
export function longestOfCollision(
  { contenders }: RefinedCell,
  presences: readonly { burst: number }[],
  stations: readonly number[],
  chances: readonly number[],
): number {
  const frames = contenders.map((contender, i) => nearestExchange(contender, presences[i].burst).collisions);
  if (frames.length === 1 && frames[0].length === 1) return frames[0][0].time;
  const times = frames.flatMap((sizes) => sizes.map(({ time }) => time)).sort((a, b) => a - b);
  // A fraction of a station is one or two whole ones that are busy for a fraction of the time.
  const whole = stations.map((busy, i) => (busy < 1 ? Math.min(contenders[i].count, 2) : busy));
  const each = chances.map((chance, i) => (chance * stations[i]) / whole[i]);
  const silence = each.reduce((product, chance, i) => product * (1 - chance) ** whole[i], 1);
  let [total, reached] = [0, 0];
  for (const time of times) {
    let [noneLonger, odds] = [1, 0];
    frames.forEach((sizes, i) => {
      const shorter = sum(sizes.map((size) => (size.time <= time ? size.probability : 0)));
      noneLonger *= (1 - each[i] * (1 - shorter)) ** whole[i];
      odds += (whole[i] * each[i] * shorter) / (1 - each[i]);
    });
    const upTo = Math.max(reached, noneLonger - silence * (1 + odds));
    total += (upTo - reached) * time;
    reached = upTo;
  }
  return reached > 1e-14 ? total / reached : times[0];
}
