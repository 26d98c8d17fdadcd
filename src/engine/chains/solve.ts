import type { CurveRequests, Measurement } from '../measurement.js';
import { Averages, transientAverages } from './averages.js';
import type { Chain } from './chain.js';
import { explore, type StateSpace } from './explore.js';
import { horizonOf } from './simulate.js';
import { stationaryDistribution, type Stationary } from './solvers/stationary.js';
import { Transient } from './solvers/transient.js';

export interface ChainSolution extends Stationary {
  space: StateSpace;
  measurements: Measurement[];
}

export function solveChain(chain: Chain, curves: CurveRequests = {}): ChainSolution {
  const space = explore(chain);
  const stationary = stationaryDistribution(space);
  const state = space.states.read(0);
  const measure = (averages: Averages, probabilities: Float64Array): Measurement[] => {
    probabilities.forEach((probability, number) => {
      if (probability > 0) averages.add(space.states.read(number, state), probability);
    });
    return averages.measurements();
  };
  const transient = new Transient(space.graph, chain.time === 'discrete', stationary.probabilities);
  const measurements = [
    ...measure(new Averages(chain, curves), stationary.probabilities),
    ...transientAverages(chain, curves, horizonOf(chain)).flatMap(([time, sums]) => measure(sums, transient.at(time))),
  ];
  return { ...stationary, space, measurements };
}
