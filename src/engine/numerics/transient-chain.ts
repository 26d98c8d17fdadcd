import type { Rows } from './matrices.js';

/**
 * Solves with −T, for a chain that moves at the off-diagonal `rates` and leaves at the rates `exits`; (−T)⁻¹ holds
 * the mean times spent in each state. The diagonal is implied, so the factorization never subtracts and small entries
 * keep their digits (Alfa, Xue and Ye's form of the Grassmann, Taksar and Heyman elimination).
 */
export class TransientChain {
  /** Whether the chain leaves from every state. An exit may be negative, a growth; this then tells if decay wins. */
  readonly decays: boolean;
  private readonly factors: Float64Array[];

  constructor(rates: Rows, exits: ArrayLike<number>) {
    const factors = (this.factors = rates.map((row) => Float64Array.from(row)));
    const leaving = Float64Array.from(exits);
    for (let n = 0; n < factors.length; n++) {
      const pivot = factors[n];
      pivot[n] = leaving[n];
      for (let j = n + 1; j < factors.length; j++) pivot[n] += pivot[j];
      for (let i = n + 1; i < factors.length; i++) {
        const row = factors[i];
        if (row[n] === 0) continue;
        const share = (row[n] /= pivot[n]);
        leaving[i] += share * leaving[n];
        for (let j = n + 1; j < factors.length; j++) row[j] += share * pivot[j];
      }
    }
    this.decays = factors.every((row, n) => row[n] > 0);
  }

  /** (−T)⁻¹·column: what is earned until leaving, from each state, at these rates of reward. */
  rewardFrom(column: ArrayLike<number>): number[] {
    const x = Array.from(column);
    this.factors.forEach((row, i) => {
      for (let j = 0; j < i; j++) x[i] += row[j] * x[j];
    });
    for (let i = x.length - 1; i >= 0; i--) {
      const row = this.factors[i];
      for (let j = i + 1; j < x.length; j++) x[i] += row[j] * x[j];
      x[i] /= row[i];
    }
    return x;
  }

  /** row·(−T)⁻¹: the time spent in each state, after a start drawn from `row`. */
  timeAfter(row: ArrayLike<number>): number[] {
    const x = Array.from(row);
    this.factors.forEach((factor, i) => {
      x[i] /= factor[i];
      for (let j = i + 1; j < x.length; j++) x[j] += x[i] * factor[j];
    });
    for (let i = x.length - 1; i > 0; i--) {
      const factor = this.factors[i];
      for (let j = 0; j < i; j++) x[j] += x[i] * factor[j];
    }
    return x;
  }

  inverse(): Rows {
    return this.factors.map((row, i) => this.timeAfter(row.map((_, j) => +(i === j))));
  }
}
