import { dot, sum } from '../../../numerics/matrices.js';
import { phaseProbabilities } from '../../../traffic/bmap.js';
import type { BacklogChain } from './backlog-chain.js';
import { directWeightsOf, framesByPoint, gridWeightsOf, type GridWeights, type Shrinkage } from './mixture.js';
import type { QueueClass } from './product-form.js';
import { ratio } from './ratio.js';

/** How far a class's mean queue depends on what the model knows least well. */
export interface Sensitivity {
  /** The mean queue itself, and the class's share of the backlog. */
  frames: number;
  share: number;
  /** The share by which it grows on a medium that is 1% slower. */
  toCapacity: number;
  /** The factor between its values when the stations follow the backlog at once, and when they see only its mean. */
  toTimeScale: number;
  /** Its value over that on an empty medium. */
  toRivals: number;
  /** Its value at the intensity with which the others send, over that at the intensity that fits the backlog. */
  toIntensity: number;
}

const SLOWING = 0.01;

/** By class. `shrinkages` are by level. */
export function sensitivitiesOf(
  classes: readonly QueueClass[],
  chain: BacklogChain,
  shrinkages: readonly Shrinkage[],
  gridWeights: readonly GridWeights[],
): Sensitivity[] {
  const { levels } = chain;
  const framesAt = (member: number, weights: GridWeights): number => sum(framesByPoint(classes[member], weights));
  const frames = gridWeights.map((weights, member) => framesAt(member, weights));
  const units = classes.map(({ contender, weight }, member) => contender.count * weight * frames[member]);
  const [usual, slower] = [0, SLOWING].map((share) => chain.framesWhenSlowedBy(share));
  const unvarying = shrinkages.map(({ mean, deviation }) => ({ mean, deviation, reliability: 0 }));
  return gridWeightsOf(classes, levels, unvarying).map((weights, member) => {
    const { contender, D, grid } = classes[member];
    const steady = framesAt(member, weights);
    const factor = ratio(usual[member], contender.count * steady) || 1;
    const alone = dot(
      phaseProbabilities(D),
      grid[0].phases.map(({ mean }) => mean),
    );
    const direct = classes.length > 1 && directWeightsOf(classes[member], member, levels, shrinkages);
    return {
      frames: frames[member],
      share: ratio(units[member], sum(units)),
      toCapacity: ratio(slower[member], usual[member]) - 1,
      toTimeScale: Math.max(factor, 1 / factor),
      toRivals: ratio(steady, alone),
      toIntensity: direct ? ratio(framesAt(member, direct), frames[member]) : 1,
    };
  });
}
