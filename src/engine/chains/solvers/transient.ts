import { ModelError } from '../../model-error.js';
import { diagonalRows } from '../../numerics/matrices.js';
import { MatrixSeries } from '../../numerics/matrix-series.js';
import { poissonWindow } from '../../numerics/poisson.js';
import { passage } from '../../numerics/uniformization.js';
import { exitRates, type Graph } from '../graph.js';

/** The most multiplications that one chain's transient may take. */
const MAX_WORK = 5e9;
/** A distribution this close to the stationary one, in total, stays so for good. */
const SETTLED = 1e-10;
const STEPS_BETWEEN_CHECKS = 32;
/** A chain this small, with this many steps to go, is cheaper to carry forward by squaring its matrix. */
const DENSE = { states: 64, steps: 20_000 };

/** Carries the distribution forward from state 0: by powers in discrete time, and else by Jensen's uniformization. */
export class Transient {
  private current: Float64Array;
  private time = 0;
  private steps = 0;
  private settled = false;
  /** Steps in a unit of time. */
  private readonly pace: number;
  private readonly staying: Float64Array;

  constructor(
    private readonly graph: Graph,
    private readonly discrete: boolean,
    private readonly stationary: Float64Array,
  ) {
    const exits = exitRates(graph);
    // The margin leaves every state a loop, so that the uniformized chain is aperiodic and settles.
    this.pace = discrete ? 1 : 1.02 * exits.reduce((a, b) => Math.max(a, b)) || 1;
    this.staying = exits.map((exit) => Math.max(1 - exit / this.pace, 0));
    this.current = new Float64Array(graph.size).fill(1, 0, 1);
  }

  /** The distribution at a time, which must not lie before the last one asked for. */
  at(time: number): Float64Array {
    const steps = (time - this.time) * this.pace;
    if (this.discrete) this.skip(Math.floor(time) - Math.floor(this.time));
    else if (this.graph.size <= DENSE.states && steps > DENSE.steps) this.leap(time - this.time);
    else this.uniformize(steps);
    this.time = time;
    return this.settled ? this.stationary : this.current;
  }

  private leap(span: number): void {
    const { starts, targets, rates } = this.graph;
    const generator = diagonalRows([...exitRates(this.graph)].map((exit) => -exit));
    generator.forEach((row, from) => {
      for (let edge = starts[from]; edge < starts[from + 1]; edge++) row[targets[edge]] += rates[edge];
    });
    const { end } = passage(MatrixSeries.from([generator]), span, 0, { last: 0, tilt: 0 });
    this.current = MatrixSeries.row(this.current).times(end).data;
  }

  private uniformize(meanSteps: number): void {
    if (meanSteps > MAX_WORK) return this.skip(Infinity);
    const { first, weights } = poissonWindow(meanSteps);
    this.skip(first);
    if (this.settled) return;
    const mixture = new Float64Array(this.graph.size);
    for (const weight of weights) {
      const { current } = this;
      for (let state = 0; state < mixture.length; state++) mixture[state] += weight * current[state];
      this.step();
    }
    this.current = mixture;
  }

  private skip(count: number): void {
    for (let done = 0; done < count && !this.settled; done++) {
      if (done % STEPS_BETWEEN_CHECKS === 0) this.settled = this.distanceLeft() < SETTLED;
      this.step();
    }
  }

  private distanceLeft(): number {
    return this.current.reduce((total, p, state) => total + Math.abs(p - this.stationary[state]), 0);
  }

  private step(): void {
    const { size, starts, targets, rates } = this.graph;
    // A step of a tiny chain costs about as much as 100 multiplications.
    if (++this.steps * (size + targets.length + 100) > MAX_WORK) {
      throw new ModelError(`The transient has not settled after ${this.steps} steps. Choose a shorter \`horizon\`.`);
    }
    const { current, staying, pace } = this;
    const next = new Float64Array(size);
    for (let from = 0; from < size; from++) {
      // Denormal numbers would slow the loop many times over.
      if (current[from] < 1e-250) continue;
      next[from] += current[from] * staying[from];
      const share = current[from] / pace;
      for (let edge = starts[from]; edge < starts[from + 1]; edge++) next[targets[edge]] += share * rates[edge];
    }
    this.current = next;
  }
}
