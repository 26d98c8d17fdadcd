import { ModelError } from '../../model-error.js';
import { reversed, type Graph } from '../graph.js';
import { aggregate, type Aggregation } from './aggregation.js';
import { AndersonMixer } from './anderson.js';
import { solveDirectly } from './direct.js';

const COARSEST = 16;
/** Keeps every flow above the range where doubles lose digits and speed. */
const FLOOR = 1e-200;
/** Probabilities above this converge in relative terms, and the others are returned as 0. */
const NEGLIGIBLE = 1e-30;
const TOLERANCE = 1e-11;
const MAX_CYCLES = 1000;
const MIXING_DEPTH = 10;
/** The cycles at which the groups are chosen afresh, as the flows become better known. */
const REGROUP = [2, 5, 10, 20, 50, 100, 200, 400];
/** Damping makes Gauss–Seidel converge on periodic chains too. */
const RELAXATION = 0.95;

/**
 * The stationary vector of a large irreducible chain, by Horton and Leutenegger's multilevel aggregation. Gauss–Seidel
 * sweeps balance neighbours, and ever smaller lumped chains move probability over long distances and slow transitions.
 */
export function solveIteratively(graph: Graph): Float64Array {
  const top = new Level(reversed(graph));
  const { x } = top;
  x.fill(1 / graph.size);
  top.updateExits();
  let logs: Float64Array = x.map(Math.log);
  let mixer = new AndersonMixer(MIXING_DEPTH);
  let change = Infinity;
  for (let cycle = 0; cycle < MAX_CYCLES; cycle++) {
    if (REGROUP.includes(cycle)) {
      top.forgetGroups();
      mixer = new AndersonMixer(MIXING_DEPTH);
    }
    top.cycle();
    normalize(x);
    // Mixing logarithms keeps the probabilities positive.
    const image = x.map(Math.log);
    const residual = image.map((log, i) => ((log - logs[i]) * x[i]) / (x[i] + NEGLIGIBLE));
    change = residual.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
    if (change < TOLERANCE) return x.map((p) => (p > NEGLIGIBLE ? p : 0));
    // Far from the answer a cycle is not linear, and its history would mislead.
    if (change > 1) mixer = new AndersonMixer(MIXING_DEPTH);
    logs = mixer.mix(image, residual).map((log, i) => Math.min(Math.max(log, image[i] - 1), image[i] + 1));
    for (let i = 0; i < x.length; i++) x[i] = Math.exp(logs[i]);
  }
  throw new ModelError(
    `The chain's distribution did not converge in ${MAX_CYCLES} cycles: it still changes by ${change.toPrecision(2)}.`,
  );
}

function normalize(x: Float64Array): void {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i];
  for (let i = 0; i < x.length; i++) x[i] = Math.max(x[i] / total, FLOOR);
}

class Level {
  readonly x: Float64Array;
  private readonly exits: Float64Array;
  private below?: Aggregation & { level: Level };

  constructor(private readonly incoming: Graph) {
    this.x = new Float64Array(incoming.size);
    this.exits = new Float64Array(incoming.size);
  }

  updateExits(): void {
    const { targets, rates } = this.incoming;
    this.exits.fill(0);
    for (let edge = 0; edge < targets.length; edge++) this.exits[targets[edge]] += rates[edge];
  }

  forgetGroups(): void {
    this.below = undefined;
  }

  /** Improves `x` by one W-cycle. */
  cycle(): void {
    const { x } = this;
    if (x.length <= COARSEST) return x.set(solveDirectly(reversed(this.incoming)));
    this.sweep(0, 1);
    if (!this.below) {
      const aggregation = aggregate(this.incoming, x);
      this.below = { ...aggregation, level: new Level(aggregation.coarse) };
    }
    const { groupOf, level } = this.below;
    this.restrict(this.below);
    level.cycle();
    if (level.x.length > COARSEST) level.cycle();
    for (let state = 0; state < x.length; state++) x[state] = Math.max(x[state] * level.x[groupOf[state]], FLOOR);
    this.sweep(x.length - 1, -1);
  }

  /** Hands each group's probability and rates down, and leaves in `x` each state's share of its group. */
  private restrict({ groupOf, coarse, coarseEdges, level }: Aggregation & { level: Level }): void {
    const { x } = this;
    const { targets, rates } = this.incoming;
    level.x.fill(0);
    for (let state = 0; state < x.length; state++) level.x[groupOf[state]] += x[state];
    for (let state = 0; state < x.length; state++) x[state] /= level.x[groupOf[state]];
    coarse.rates.fill(0);
    for (let edge = 0; edge < targets.length; edge++) {
      if (coarseEdges[edge] >= 0) coarse.rates[coarseEdges[edge]] += x[targets[edge]] * rates[edge];
    }
    level.updateExits();
  }

  private sweep(first: number, step: number): void {
    const { x, exits } = this;
    const { size, starts, targets, rates } = this.incoming;
    for (let state = first; state >= 0 && state < size; state += step) {
      let inflow = 0;
      for (let edge = starts[state]; edge < starts[state + 1]; edge++) inflow += x[targets[edge]] * rates[edge];
      x[state] = Math.max((1 - RELAXATION) * x[state] + (RELAXATION * inflow) / exits[state], FLOOR);
    }
  }
}
