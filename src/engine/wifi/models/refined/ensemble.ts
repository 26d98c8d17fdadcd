import { sum } from '../../../numerics/matrices.js';
import type { Bmap } from '../../../traffic/bmap.js';
import type { Feed } from '../feed.js';
import type { Contender } from './cell.js';
import { cellIntensities, type Rung } from './ladder.js';
import { positionIn, valueAt } from './lattice.js';

/** A contender that is not saturated, and so has a share in the cell's backlog. */
export interface Holder {
  /** Its place among the cell's contenders. */
  index: number;
  contender: Contender;
  feed: Feed;
  D: Bmap;
  /** The units of backlog that one of its frames counts for. */
  weight: number;
  ladder: Rung[];
}

/** The stations of one holder whose sources are in one phase. */
export interface Cohort {
  holder: Holder;
  /** The holder's place among the holders. */
  member: number;
  phase: number;
  /** By point of the ensemble: where they stand on the ladder, and the mean and variance of one's backlog. */
  rungs: number[];
  means: number[];
  variances: number[];
  /** Batches a second: by size, and of any size. */
  batchRates: number[];
  wakeupRate: number;
  /** By queue length: the frames accepted in a second, the sum of the squares of those batches, and the frames lost. */
  accepted: Float64Array;
  acceptedSquares: Float64Array;
  lost: Float64Array;
}

/** The cohorts, on one list of points: the rising intensities of the whole cell at which any of them has a rung. */
export function cohortsOf(holders: readonly Holder[]): Cohort[] {
  const scales = holders.map(({ contender, ladder, D }) => D[0].map((_, j) => cellIntensities(contender, ladder, j)));
  const points = scales.flat(2).sort((a, b) => a - b);
  return holders.flatMap((holder, member) =>
    scales[member].map((scale, phase): Cohort => {
      const { ladder, weight, D, contender } = holder;
      const rungs = points.map((point) => positionIn(scale, point));
      const batchRates = D.map((Dk, size) => (size === 0 ? 0 : sum(Dk[phase])));
      const { buffer } = contender.queue;
      const byLength = (value: (size: number, room: number) => number): Float64Array =>
        new Float64Array(buffer + 1).map((_, k) =>
          batchRates.reduce((total, rate, size) => total + rate * value(size, buffer - k), 0),
        );
      return {
        holder,
        member,
        phase,
        rungs,
        means: rungs.map((rung) => weight * valueAt(ladder, rung, ({ phases }) => phases[phase].mean)),
        variances: rungs.map((rung) => weight ** 2 * valueAt(ladder, rung, ({ phases }) => phases[phase].variance)),
        batchRates,
        wakeupRate: sum(batchRates),
        accepted: byLength(Math.min),
        acceptedSquares: byLength((size, room) => Math.min(size, room) ** 2),
        lost: byLength((size, room) => Math.max(0, size - room)),
      };
    }),
  );
}

/** The cell at one load level as independent stations, for each intensity of contention. */
export class Ensemble {
  /** The mean number of stations in each cohort. */
  readonly sizes: number[];
  private readonly means: number[];
  private readonly variances: number[];

  constructor(
    readonly cohorts: readonly Cohort[],
    phaseShares: readonly number[][],
  ) {
    this.sizes = cohorts.map(({ holder, member, phase }) => holder.contender.count * phaseShares[member][phase]);
    const total = (read: (cohort: Cohort) => number[]): number[] =>
      cohorts[0].rungs.map((_, point) =>
        cohorts.reduce((all, cohort, c) => all + this.sizes[c] * read(cohort)[point], 0),
      );
    let highest = 0;
    this.means = total(({ means }) => means).map((mean) => (highest = Math.max(highest, mean)));
    this.variances = total(({ variances }) => variances);
  }

  /** The fractional point at which the stations hold this backlog on average. */
  pointOf(backlog: number): number {
    return positionIn(this.means, backlog);
  }

  varianceAt(point: number): number {
    return between(this.variances, point);
  }
}

export function between(values: readonly number[], position: number): number {
  const below = Math.floor(position);
  const share = position - below;
  return share === 0 ? values[below] : values[below] + share * (values[below + 1] - values[below]);
}
