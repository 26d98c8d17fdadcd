import type { CurveRequests, Measurement } from '../measurement.js';
import { sum } from '../numerics/matrices.js';
import { Averages, transientAverages } from './averages.js';
import type { Chain } from './chain.js';
import { explore, type StateSpace } from './explore.js';
import type { Graph } from './graph.js';
import { classEnds, hittingMeasurements, withStartNoted, type Hit } from './hitting.js';
import { horizonOf } from './simulate.js';
import { solvePassage, type Ends } from './solvers/passage.js';
import { stationaryDistribution, type Stationary } from './solvers/stationary.js';
import { Transient } from './solvers/transient.js';

export interface ChainSolution extends Stationary {
  space: StateSpace;
  measurements: Measurement[];
}

export function solveChain(chain: Chain, curves: CurveRequests = {}): ChainSolution {
  const space = explore(chain);
  const stationary = longRunOf(space);
  const state = space.states.read(0);
  const measure = (averages: Averages, probabilities: Float64Array): Measurement[] => {
    probabilities.forEach((probability, number) => {
      if (probability > 0) averages.add(space.states.read(number, state), probability);
    });
    return averages.measurements();
  };
  const transient = new Transient(space.graph, chain.time === 'discrete', stationary.probabilities);
  const measurements = [
    ...withStartNoted(measure(new Averages(chain, curves), stationary.probabilities), chain, space),
    ...hittingMeasurements(chain, space, curves, (ends) => solveHit(space.graph, ends)),
    ...transientAverages(chain, curves, horizonOf(chain)).flatMap(([time, sums]) => measure(sums, transient.at(time))),
  ];
  return { ...stationary, space, measurements };
}

/** Each closed class weighs as much as the probability of ending in it. */
function longRunOf(space: StateSpace): Stationary {
  const { graph, classes } = space;
  if (classes.length === 1) return stationaryDistribution(space);
  const passage = solvePassage(graph, classEnds(space));
  const probabilities = new Float64Array(graph.size);
  let { residual } = passage;
  classes.forEach((members, i) => {
    const inside = members.length > 1 ? stationaryDistribution(space, members) : undefined;
    for (const state of members) probabilities[state] = passage.shares[i] * (inside?.probabilities[state] ?? 1);
    residual = Math.max(residual, inside?.residual ?? 0);
  });
  return { probabilities, residual };
}

/** The time in a state counts if the passage goes on from there to a hit, which a second passage, from those times, tells. */
function solveHit(graph: Graph, ends: Ends): Hit {
  const { shares, times } = solvePassage(graph, ends);
  const [probability, missed] = shares;
  const total = sum(times);
  if (probability === 0 || missed === 0 || total === 0) return { probability, time: total };
  const onward = solvePassage(
    graph,
    ends,
    times.map((time) => time / total),
  );
  return { probability, time: (total * onward.shares[0]) / probability };
}
