import { ModelError } from '../model-error.js';

/** Weights are brought back to 1 when they pass this, which leaves room for one more step of 1e200. */
const RESCALE_ABOVE = 1e100;

/**
 * A Markov chain whose jumps go at most `down` states down and `up` states up. It is solved by Grassmann, Taksar and
 * Heyman's elimination inside the band, in time size × down × up. Nothing is subtracted, so tiny probabilities keep
 * their digits.
 */
export class BandedChain {
  private readonly rates: Float64Array;
  /** The rate from i to j is at `i * stride + down + j`. */
  private readonly stride: number;

  /** `zeros` gives the memory, for a caller that solves many chains. */
  constructor(
    private readonly size: number,
    private readonly down: number,
    private readonly up: number,
    zeros = (length: number): Float64Array => new Float64Array(length),
  ) {
    this.stride = down + up;
    this.rates = zeros(size * (this.stride + 1));
  }

  /** Adds a rate, or a probability in discrete time. Jumps from a state to itself have no effect. */
  add(from: number, to: number, rate: number): void {
    this.rates[from * this.stride + this.down + to] += rate;
  }

  /** The stationary vector. State 0 must be reachable from every state. The rates are used up. */
  solve(): Float64Array {
    for (let state = this.size - 1; state > 0; state--) this.eliminate(state);
    return this.substitute();
  }

  private eliminate(state: number): void {
    const { rates, stride, down, up } = this;
    const pivot = state * stride + down;
    let lowest = Math.max(0, state - down);
    while (lowest < state && rates[pivot + lowest] === 0) lowest++;
    let leaving = 0;
    for (let to = lowest; to < state; to++) leaving += rates[pivot + to];
    if (!(leaving > 0)) throw new ModelError(`The chain is reducible: state ${state + 1} never leads to state 1.`);
    // Two rows at a time read the pivot's only once.
    let held = -1;
    for (let from = Math.max(0, state - up); from < state; from++) {
      const row = from * stride + down;
      if (rates[row + state] === 0) continue;
      const share = (rates[row + state] /= leaving);
      if (held < 0) {
        held = row;
        continue;
      }
      const heldShare = rates[held + state];
      for (let to = lowest; to < state; to++) {
        const rate = rates[pivot + to];
        rates[held + to] += heldShare * rate;
        rates[row + to] += share * rate;
      }
      held = -1;
    }
    if (held >= 0) for (let to = lowest; to < state; to++) rates[held + to] += rates[held + state] * rates[pivot + to];
  }

  private substitute(): Float64Array {
    const { rates, stride, size, down, up } = this;
    const weights = new Float64Array(size);
    let firstNonzero = 0;
    let total = (weights[0] = 1);
    for (let state = 1; state < size; state++) {
      let weight = 0;
      for (let from = Math.max(0, state - up); from < state; from++) {
        weight += weights[from] * rates[from * stride + down + state];
      }
      weights[state] = weight;
      total += weight;
      if (total > RESCALE_ABOVE) {
        // A weight underflows after four rescalings, so they take linear time in all.
        for (let earlier = firstNonzero; earlier <= state; earlier++) weights[earlier] /= total;
        while (weights[firstNonzero] === 0) firstNonzero++;
        total = 1;
      }
    }
    for (let state = 0; state < size; state++) weights[state] /= total;
    return weights;
  }
}
