import { MatrixSeries } from '../numerics/matrix-series.js';
import { TransientChain } from '../numerics/transient-chain.js';
import { isNegligible, passage, type Truncation } from '../numerics/uniformization.js';
import { remainingMoments } from '../traffic/phase-type.js';
import type { LevelChain } from './level-chain.js';
import type { DiscreteService, Service } from './queue.js';

/** A queue as a chain whose level is the number of frames, and the way from its weights to shares of time. */
export interface QueueChain extends LevelChain {
  /** Whether the levels above 0 are watched only at the starts of services. */
  embedded: boolean;
  /** Takes a weight at level 0 to the time in each arrival phase. */
  idle: MatrixSeries;
  /**
   * Term k of `serving[q]` takes a weight at level n ≥ 1 to the time with n + k frames in each arrival phase, weighted
   * by (remaining service)^q / q!.
   */
  serving: MatrixSeries[];
  /** For phase-type service, `serving[0]` with a column for each pair of arrival phase and stage. */
  stages?: MatrixSeries;
}

/** The least chance of a service without arrivals. Overload would round it to zero, and cut the chain in two. */
const LEAST_FALL = 1e-150;

/**
 * The chain of a queue with arrivals D, with `orders` entries in `serving`. Phase-type service is embedded only when
 * that takes at most `mostTerms` terms; otherwise its stages join the state.
 */
export function queueChain(
  D: MatrixSeries,
  service: Service,
  orders: number,
  truncation: Truncation,
  mostTerms: number,
): QueueChain {
  if (service.kind === 'discrete') return discreteChain(D, service, orders, truncation);
  const { initial, exits } = service;
  const perPhase = (matrix: MatrixSeries): MatrixSeries => MatrixSeries.identity(D.rows).kronecker(matrix);
  const byOrder = Array.from({ length: orders }, (_, q) => perPhase(MatrixSeries.column(remainingMoments(service, q))));
  const arrivals = D.kronecker(MatrixSeries.identity(exits.length));
  const moves = arrivals.plus(perPhase(MatrixSeries.from([service.rates])));
  const ending = perPhase(MatrixSeries.column(exits));
  const starting = perPhase(MatrixSeries.row(initial));
  const stages = timeInStages(moves, starting, ending, truncation, mostTerms);
  if (stages) {
    const serving = byOrder.map((weights) => stages.times(weights));
    return { ...embeddedChain(D, stages.times(ending), serving), stages };
  }
  // At level 0 the stage is the one in which the next service will start.
  return {
    boundary: arrivals,
    repeating: MatrixSeries.concat([ending.times(starting), moves]),
    embedded: false,
    idle: byOrder[0],
    serving: byOrder,
    stages: MatrixSeries.identity(moves.rows),
  };
}

function embeddedChain(D: MatrixSeries, repeating: MatrixSeries, serving: MatrixSeries[]): QueueChain {
  for (let i = 0; i < repeating.area; i += D.rows + 1) repeating.data[i] = Math.max(repeating.data[i], LEAST_FALL);
  return { boundary: D, repeating, embedded: true, idle: MatrixSeries.identity(D.rows), serving };
}

function discreteChain(D: MatrixSeries, service: DiscreteService, orders: number, truncation: Truncation): QueueChain {
  let means = Array.from({ length: orders + 1 }, () => new MatrixSeries(1, D.rows, D.rows));
  service.times.forEach((time, i) => {
    const { end, integrals } = passage(D, time, orders, truncation);
    means = [end, ...integrals].map((series, q) => means[q].plus(series, service.probabilities[i]));
  });
  return embeddedChain(D, means[0], means.slice(1));
}

/** Term k is the time that one service spends in each phase and stage while k frames have arrived. */
function timeInStages(
  moves: MatrixSeries,
  starting: MatrixSeries,
  ending: MatrixSeries,
  { last, tilt }: Truncation,
  mostTerms: number,
): MatrixSeries | undefined {
  if (mostTerms < 1) return undefined;
  const batches = moves.slice(1);
  const exits = ending.rowSums();
  const untilEvent = new TransientChain(moves.toRows(), batches.total().rowSums().add(exits).data);
  const timeIn = (chain: TransientChain, flow: MatrixSeries): MatrixSeries =>
    MatrixSeries.from([flow.toRows().map((row) => chain.timeAfter(row))]);
  const terms: MatrixSeries[] = [];
  // Term j is the chance of a jump from the counts done so far to the j-th of those to come.
  let pending = starting.resized(moves.length);
  while (terms.length < last && !isNegligible(pending.total().norms()[0], terms.length, tilt)) {
    if (terms.length >= mostTerms) return undefined;
    const time = timeIn(untilEvent, pending);
    terms.push(time);
    pending = pending.slice(1).resized(moves.length).add(time.times(batches));
  }
  const untilEnd = new TransientChain(moves.total().toRows(), exits.data);
  return MatrixSeries.concat([...terms, timeIn(untilEnd, pending.total())]);
}
