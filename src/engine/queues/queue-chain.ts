import { ModelError } from '../model-error.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { TransientChain } from '../numerics/transient-chain.js';
import { isNegligible, passage, type Truncation } from '../numerics/uniformization.js';
import { remainingMoments } from '../traffic/phase-type.js';
import type { LevelChain } from './level-chain.js';
import type { DiscreteService, PhaseTypeService, Service } from './queue.js';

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
  /** For phase-type service, `serving[0]` with a column for each pair of stage and arrival phase. */
  stages?: MatrixSeries;
}

/** The numbers that one series may hold. */
const MOST_ENTRIES = 1e7;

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
  const space = new StageSpace(D, service);
  const byOrder = Array.from({ length: orders }, (_, q) =>
    space.byStage(MatrixSeries.column(remainingMoments(service, q))),
  );
  const stages = space.timeByArrivals(truncation, mostTerms);
  if (stages) {
    const serving = byOrder.map((weights) => stages.times(weights));
    return { ...embeddedChain(D, stages.times(space.ending), serving), stages };
  }
  const states = space.ending.rows;
  if (states ** 2 * D.length > MOST_ENTRIES) {
    throw new ModelError(
      `The queue is too large to solve: ${states} states to a level, with batches of up to ${D.length - 1} frames.`,
    );
  }
  // At level 0 the stage is the one in which the next service will start.
  return {
    boundary: space.byPhase(D),
    repeating: MatrixSeries.concat([space.ending.times(space.starting), space.moves(D)]),
    embedded: false,
    idle: byOrder[0],
    serving: byOrder,
    stages: MatrixSeries.identity(states),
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

/** The pairs of a service's stage and an arrival phase, numbered stage by stage. */
class StageSpace {
  /** From a phase, to the pair in which a service starts. */
  readonly starting: MatrixSeries;
  /** From a pair, the rates at which a service ends in each phase. */
  readonly ending: MatrixSeries;

  constructor(
    private readonly D: MatrixSeries,
    private readonly service: PhaseTypeService,
  ) {
    this.starting = this.byStage(MatrixSeries.row(service.initial));
    this.ending = this.byStage(MatrixSeries.column(service.exits));
  }

  byStage(matrix: MatrixSeries): MatrixSeries {
    return matrix.kronecker(MatrixSeries.identity(this.D.rows));
  }

  byPhase(series: MatrixSeries): MatrixSeries {
    return MatrixSeries.identity(this.service.exits.length).kronecker(series);
  }

  /** The changes of stage, and these changes of phase. */
  moves(phaseMoves: MatrixSeries): MatrixSeries {
    return this.byPhase(phaseMoves).add(this.byStage(MatrixSeries.from([this.service.rates])));
  }

  /** Term k is the time that a service spends in each pair while k frames have arrived; nothing past `mostTerms`. */
  timeByArrivals({ last, tilt }: Truncation, mostTerms: number): MatrixSeries | undefined {
    if (mostTerms < 1) return undefined;
    const { D } = this;
    const batches = D.slice(1);
    const exits = this.ending.rowSums();
    const untilEvent = this.sojourn(D.term(0), this.byPhase(batches.total()).rowSums().add(exits));
    const terms: MatrixSeries[] = [];
    // Term j is the chance of a jump from the counts done so far to the j-th of those to come.
    let pending = this.starting.resized(D.length);
    while (terms.length < last && !isNegligible(pending.total().norms()[0], terms.length, tilt)) {
      if (terms.length >= mostTerms || terms.length * pending.area > MOST_ENTRIES) return undefined;
      const time = untilEvent(pending.term(0));
      terms.push(time);
      pending = pending.slice(1).resized(D.length).add(time.reshaped(D.rows).times(batches));
    }
    return MatrixSeries.concat([...terms, this.sojourn(D.total(), exits)(pending.total())]);
  }

  /** From the rows of a matrix of starts, the times in each pair until one of the exits is taken. */
  private sojourn(phaseMoves: MatrixSeries, exits: MatrixSeries): (starts: MatrixSeries) => MatrixSeries {
    const chain = new TransientChain(this.moves(phaseMoves).toRows(), exits.data);
    return (starts) => MatrixSeries.from([starts.toRows().map((row) => chain.timeAfter(row))]);
  }
}
