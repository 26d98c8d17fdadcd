import { solveChain, type Chain } from './chain.js';
import type { Lattice } from './lattice.js';
import { overKinds, type Tally } from './tally.js';

const MORE_LOAD = 1.02;

/** The percent by which a class's mean delay grows with one percent more of its own traffic. */
export function elasticityOf({ setting, tally, ceiling }: Chain, lattice: Lattice): number {
  const raised = (rates: number[]): number[] => rates.map((rate) => MORE_LOAD * rate);
  const { levels, burstRates, quietRates } = setting.load;
  const load = {
    ...setting.load,
    levels: levels.map((level) => ({ ...level, batchRates: raised(level.batchRates) })),
    burstRates: raised(burstRates),
    quietRates: raised(quietRates),
  };
  const delayOf = (each: Tally): number => overKinds(each, 'area') / overKinds(each, 'accepted');
  return (
    Math.log(delayOf(solveChain({ ...setting, load }, lattice, ceiling).tally) / delayOf(tally)) / Math.log(MORE_LOAD)
  );
}
