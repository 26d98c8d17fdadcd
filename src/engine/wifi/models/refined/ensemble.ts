import { sum } from '../../../numerics/matrices.js';
import type { Bmap } from '../../../traffic/bmap.js';
import type { MergedArrivals } from '../shared/feed.js';
import type { RefinedContender } from './cell.js';
import { cellIntensities, type Rung } from './ladder.js';
import { between, positionIn, valueAt } from './lattice.js';

/** A contender that is not saturated, and so has a share in the cell's backlog. */
export interface Holder {
  /** Its place among the cell's contenders. */
  index: number;
  contender: RefinedContender;
  feed: MergedArrivals;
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
  /** By rung: the mean and variance of one station's backlog. */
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

/** What the ensembles of all load levels have in common. */
export interface Cohorts {
  holders: Holder[];
  cohorts: Cohort[];
  /** Each cohort's fractional rung, at each point: the rising intensities of the cell at which any cohort has a rung. */
  rungs: number[][];
}

export function cohortsOf(holders: Holder[]): Cohorts {
  const cohorts = holders.flatMap((holder, member) => holder.D[0].map((_, phase) => cohortOf(holder, member, phase)));
  const scales = cohorts.map(({ holder, phase }) => cellIntensities(holder.contender, holder.ladder, phase));
  const points = scales.flat().sort((a, b) => a - b);
  return { holders, cohorts, rungs: points.map((point) => scales.map((scale) => positionIn(scale, point))) };
}

function cohortOf(holder: Holder, member: number, phase: number): Cohort {
  const { ladder, weight, D, contender } = holder;
  const { buffer } = contender.queue;
  const batchRates = D.map((Dk, size) => (size === 0 ? 0 : sum(Dk[phase])));
  const byLength = (value: (size: number, room: number) => number): Float64Array =>
    new Float64Array(buffer + 1).map((_, k) =>
      batchRates.reduce((total, rate, size) => total + rate * value(size, buffer - k), 0),
    );
  return {
    holder,
    member,
    phase,
    means: ladder.map(({ phases }) => weight * phases[phase].mean),
    variances: ladder.map(({ phases }) => weight ** 2 * phases[phase].variance),
    batchRates,
    wakeupRate: sum(batchRates),
    accepted: byLength(Math.min),
    acceptedSquares: byLength((size, room) => Math.min(size, room) ** 2),
    lost: byLength((size, room) => Math.max(0, size - room)),
  };
}

/** The cell at one load level as independent stations, from an empty medium to full buffers. */
export class Ensemble {
  readonly cohorts: readonly Cohort[];
  /** The mean number of stations in each cohort. */
  readonly sizes: number[];
  /** By point: each cohort's fractional rung, and the mean and variance of the cell's backlog. */
  private readonly rungs: number[][];
  private readonly means: number[];
  private readonly variances: number[];

  constructor({ cohorts, rungs }: Cohorts, phaseShares: readonly number[][]) {
    this.cohorts = cohorts;
    this.sizes = cohorts.map(({ holder, member, phase }) => holder.contender.count * phaseShares[member][phase]);
    this.rungs = rungs;
    let highest = 0;
    this.means = this.rungs.map(
      (each) =>
        (highest = Math.max(
          highest,
          this.total(each, ({ means }) => means),
        )),
    );
    this.variances = this.rungs.map((each) => this.total(each, ({ variances }) => variances));
  }

  /** The fractional point at which the stations hold this backlog on average. */
  pointOf(backlog: number): number {
    return positionIn(this.means, backlog);
  }

  rungsAt(point: number): number[] {
    return this.cohorts.map((_, c) => valueAt(this.rungs, point, (rungs) => rungs[c]));
  }

  varianceAt(point: number): number {
    return between(this.variances, point);
  }

  private total(rungs: readonly number[], read: (cohort: Cohort) => number[]): number {
    return this.cohorts.reduce((total, cohort, c) => total + this.sizes[c] * between(read(cohort), rungs[c]), 0);
  }
}
