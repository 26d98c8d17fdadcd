import { dot, sum, sumOfRows } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { TransientChain } from '../numerics/transient-chain.js';
import { RewardFlow } from '../numerics/uniformization.js';
import { balanced, frameRateByPhase, phaseProbabilities, type Bmap } from './bmap.js';
import type { TrafficStatistics } from './statistics.js';

/** The exact statistics of a stationary BMAP that has arrivals. */
export class BmapStatistics implements TrafficStatistics {
  readonly rate: number;
  readonly batchRate: number;
  readonly batchSizes: number[];
  readonly scv: number;

  private readonly phases: number[];
  private readonly batchRates: number[];
  /** The phase process between two batches. */
  private readonly gap: TransientChain;
  /** The distribution of the phase just after a batch. */
  private readonly afterBatch: number[];
  /** π·Σ k·Dk: the frames a second that leave the process in each phase. */
  private readonly afterFrame: number[];
  /** Each phase's frame rate less the mean. Working with this keeps the square of the mean out of every variance. */
  private readonly excessRates: number[];
  /** The powers 1, 2, 4, … of the matrix that takes the phase from one batch to the next. */
  private readonly batchSteps: MatrixSeries[] = [];
  private survival?: RewardFlow;
  private excess?: RewardFlow;

  constructor(private readonly D: Bmap) {
    this.phases = phaseProbabilities(D);
    const flows = MatrixSeries.row(this.phases).times(MatrixSeries.from(D));
    const sizes = [0, ...flows.slice(1).rowSums().data];
    this.batchRate = sum(sizes);
    this.batchSizes = sizes.map((rate) => rate / this.batchRate);
    this.afterBatch = [...flows.total((k) => (k > 0 ? 1 / this.batchRate : 0)).data];
    this.afterFrame = [...flows.total((k) => k).data];
    this.rate = sum(this.afterFrame);
    this.excessRates = frameRateByPhase(D).map((rate) => rate - this.rate);
    this.batchRates = sumOfRows(D.slice(1)).map(sum);
    this.gap = new TransientChain(D[0], this.batchRates);
    this.scv = this.gapMoment(2) * this.batchRate ** 2 - 1;
  }

  gapMoment(order: number): number {
    let moments = this.phases.map(() => 1);
    for (let k = 1; k <= order; k++) moments = this.gap.rewardFrom(moments.map((moment) => k * moment));
    return dot(this.afterBatch, moments);
  }

  gapTail(time: number): number {
    if (time <= 0) return 1;
    if (!this.survival) {
      const untilBatch = [...this.D[0].map((row, i) => [...row, this.batchRates[i]]), [...this.phases, 0].fill(0)];
      const waiting = MatrixSeries.column([...this.phases.map(() => 1), 0]);
      this.survival = new RewardFlow(MatrixSeries.from([untilBatch]), waiting, 0);
    }
    return dot(this.afterBatch, this.survival.at(time).end.data);
  }

  /** φ(−D0)⁻¹ P^lag (−D0)⁻¹e, centred, where φ(−D0)⁻¹ is π times the mean gap. */
  autocorrelation(lag: number): number {
    const gaps = this.gap.rewardFrom(this.phases.map(() => this.batchRate));
    let excess = MatrixSeries.column(gaps.map((gap) => gap - 1));
    for (let k = 0, rest = lag; rest > 0; k++, rest = Math.floor(rest / 2)) {
      this.batchSteps[k] ??=
        k === 0 ? this.batchStep() : this.batchSteps[k - 1].times(this.batchSteps[k - 1]).normalize();
      if (rest % 2 === 1) excess = this.batchSteps[k].times(excess);
    }
    return dot(this.phases, excess.data) / this.scv;
  }

  /** Var N(t) = t·πΣk²Dk·e + 2·πΣkDk ∫ (t − u) exp(Du) du · (ΣkDk·e − λe). */
  idc(window: number): number {
    this.excess ??= new RewardFlow(
      MatrixSeries.from(balanced([sumOfRows(this.D)])),
      MatrixSeries.column(this.excessRates),
      2,
    );
    return this.dispersion(this.excess.at(window).integrals[1].scaled(1 / window).data);
  }

  /** The limit for long windows. It solves Poisson's equation from the likeliest phase, which is soonest reached. */
  idcLimit(): number {
    const likeliest = this.phases.indexOf(Math.max(...this.phases));
    const others = <T>(values: T[]): T[] => values.filter((_, phase) => phase !== likeliest);
    const rates = others(sumOfRows(this.D));
    const untilLikeliest = new TransientChain(
      rates.map(others),
      rates.map((row) => row[likeliest]),
    );
    return this.dispersion(untilLikeliest.rewardFrom(others(this.excessRates)).toSpliced(likeliest, 0, 0));
  }

  /** From the surplus of frames that follows each phase. A constant may be added to it. */
  private dispersion(surplus: ArrayLike<number>): number {
    const squares = sum(this.batchSizes.map((share, k) => share * k * k)) * this.batchRate;
    return (squares + 2 * dot(this.afterFrame, surplus)) / this.rate - 2 * dot(this.phases, surplus);
  }

  private batchStep(): MatrixSeries {
    return MatrixSeries.from([this.gap.inverse()]).times(MatrixSeries.from(this.D.slice(1)).total());
  }
}
