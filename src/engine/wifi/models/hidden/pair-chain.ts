// The backoff stages of two senders that are hidden from each other. They are far from independent: a collision widens
// both windows, and then the one that succeeds first sends a run of frames while the other waits.

/** One of the two. */
export interface Party {
  /** Attempts a second, at the other's stage × stages + its own. */
  rates: number[];
  /** At own stage × stages + the other's, the probability that an attempt is answered, and that the other spoils it. */
  success: number[];
  struck: number[];
  /** The probability that a failure at the last stage resets the window. */
  reset: number;
}

/** The chain moves little from one step of a fixed point to the next, so a few sweeps keep up with it. */
const SWEEPS = 3;
/** Keeps every state within reach. */
const LEAST_FAILURE = 1e-9;

export class PairChain {
  /** Unnormalized, with the first party's stage a and the second's b at a × stages + b. */
  private readonly weights: Float64Array;
  /** The flow that has entered each state since it was last swept. */
  private readonly inflow: Float64Array;

  constructor(private readonly stages: number) {
    this.weights = new Float64Array(stages * stages).fill(1);
    this.inflow = new Float64Array(stages * stages).fill(1);
  }

  /** The law of the other's stage, as party 0 or 1 finds it at its own `stage`. */
  seenBy(party: number, stage: number): number[] {
    const { stages, weights } = this;
    const law: number[] = [];
    let total = 0;
    for (let other = 0; other < stages; other++) {
      total += law[other] = weights[party === 0 ? stage * stages + other : other * stages + stage];
    }
    for (let other = 0; other < stages; other++) law[other] = total > 0 ? law[other] / total : 1 / stages;
    return law;
  }

  /** Gauss–Seidel sweeps. Failures lead to later states, so one sweep follows a whole episode. */
  relax(first: Party, second: Party): void {
    const { stages, weights, inflow } = this;
    const last = stages - 1;
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let a = 0; a < stages; a++) {
        for (let b = 0; b < stages; b++) {
          const state = a * stages + b;
          const rateA = first.rates[b * stages + a];
          const rateB = second.rates[state];
          const winsA = rateA * Math.min(first.success[state], 1 - LEAST_FAILURE);
          const winsB = rateB * Math.min(second.success[b * stages + a], 1 - LEAST_FAILURE);
          // An overlap that spoils both frames moves both.
          const both = Math.min(rateA * first.struck[state], rateB * second.struck[b * stages + a]);
          const failsA = Math.max(0, rateA - winsA - both);
          const failsB = Math.max(0, rateB - winsB - both);
          const nextA = Math.min(a + 1, last);
          const nextB = Math.min(b + 1, last);
          const resetA = a === last ? first.reset : 0;
          const resetB = b === last ? second.reset : 0;
          const leavesA = a > 0 ? winsA + failsA * resetA : 0;
          const leavesB = b > 0 ? winsB + failsB * resetB : 0;
          const out = leavesA + leavesB + failsA * (1 - resetA) + failsB * (1 - resetB) + both;
          const weight = (weights[state] = out > 0 ? inflow[state] / out : 1);
          inflow[state] = 0;
          inflow[b] += weight * leavesA;
          inflow[a * stages] += weight * leavesB;
          inflow[nextA * stages + b] += weight * failsA * (1 - resetA);
          inflow[a * stages + nextB] += weight * failsB * (1 - resetB);
          inflow[nextA * stages + nextB] += weight * both * (1 - resetA) * (1 - resetB);
          inflow[nextB] += weight * both * resetA * (1 - resetB);
          inflow[nextA * stages] += weight * both * (1 - resetA) * resetB;
          inflow[0] += weight * both * resetA * resetB;
        }
      }
    }
  }
}
