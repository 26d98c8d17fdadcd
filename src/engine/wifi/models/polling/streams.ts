// The traffic of one queue, as batches that come at random or periodically, at a rate that may change slowly.
import { Matrix, solve } from 'ml-matrix';
import type { Nodes } from '../../../numerics/gauss-nodes.js';
import { dot, sum, sumOfRows } from '../../../numerics/matrices.js';
import { bmapFromMmpp, frameRateByPhase, phaseProbabilities, type Bmap } from '../../../traffic/bmap.js';
import { framesPerPicture, meanBatch } from '../../../traffic/pictures.js';
import { meanFrameRate, type Source } from '../../../traffic/source.js';
import type { Flow } from '../../network.js';
import { meanPayloadBits } from '../shared/cell.js';
import { limitedMoments, type Moments } from './shapes.js';

/** What feeds one station's queue, or one receiver's share of an access point's. */
export interface Stream {
  flows: Flow[];
  /** Each flow's share of the frames. */
  flowShares: number[];
  frameRate: number;
  batchRate: number;
  periodic: boolean;
  batches: BatchSizes;
  meanBits: number;
  modulations: Modulation[];
}

/** The slow changes in the frame rate of some like sources. */
export interface Modulation {
  copies: number;
  rates: Nodes;
  variance: number;
  /** The integral of the rate's autocovariance over positive lags. Negative for traffic smoother than Poisson. */
  covarianceArea: number;
}

/** Fills any buffer within an interframe space. */
const SATURATED_RATE = 1e10;

export class BatchSizes {
  readonly mean: number;
  readonly variance: number;
  /** E[min(size, room)] and the mean of its square, by room. */
  private readonly first = [0];
  private readonly second = [0];

  /** `shares` are the probabilities of 1, 2, … frames. */
  constructor(readonly shares: readonly number[]) {
    let atLeast = 1;
    shares.forEach((share, k) => {
      this.first.push(this.first[k] + atLeast);
      this.second.push(this.second[k] + (2 * k + 1) * atLeast);
      atLeast = Math.max(0, atLeast - share);
    });
    this.mean = this.first[shares.length];
    this.variance = Math.max(0, this.second[shares.length] - this.mean ** 2);
  }

  /** Of the frames of one batch that fit. */
  within(room: number): Moments {
    if (room >= this.shares.length) return this;
    const whole = Math.floor(room);
    const at = (table: number[]): number => table[whole] + (room - whole) * (table[whole + 1] - table[whole]);
    const mean = at(this.first);
    return { mean, variance: Math.max(0, at(this.second) - mean * mean) };
  }
}

/** The rate that its own frames see, over its mean rate: for an on/off source, its peak over its mean. */
export function burstinessOf({ modulations, frameRate }: Stream): number {
  return 1 + (sum(modulations.map(({ copies, variance }) => copies * variance)) / frameRate ** 2 || 0);
}

/** What one queue takes in: the chance of any batch, and the moments of the frames that fit if there is one. */
export interface Intake extends Moments {
  any: number;
}

const NO_INTAKE: Intake = { any: 0, mean: 0, variance: 0 };

/** `expected` is the mean number of batches. Periodic ones number the whole number below it, or that above. */
export function intakeOf({ periodic, batches }: Stream, expected: number, room: number): Intake {
  if (!(expected > 1e-12) || room <= 0) return NO_INTAKE;
  const any = periodic ? Math.min(1, expected) : -Math.expm1(-expected);
  const one = periodic ? Math.max(0, Math.min(expected, 2 - expected)) : expected * (1 - any);
  const single = batches.within(room);
  const several = any - one;
  if (several < 1e-7) return { any, mean: single.mean, variance: single.variance };
  const fraction = expected % 1;
  const count = (expected - one) / several;
  const square = expected ** 2 + (periodic ? fraction * (1 - fraction) : expected);
  const countVariance = Math.max(0, (square - one) / several - count * count);
  const frames = { mean: count * batches.mean, variance: count * batches.variance + countVariance * batches.mean ** 2 };
  const fitting = limitedMoments(frames, 2, room);
  const share = one / any;
  return {
    any,
    mean: share * single.mean + (1 - share) * fitting.mean,
    variance:
      share * single.variance +
      (1 - share) * fitting.variance +
      share * (1 - share) * (fitting.mean - single.mean) ** 2,
  };
}

/** The flows merged, each with `copiesOf` it. Several periodic sources in one stream count as random. */
export function streamOf(flows: Flow[], copiesOf: (flow: Flow) => number): Stream {
  const rates = flows.map((flow) => copiesOf(flow) * Math.min(SATURATED_RATE, meanFrameRate(flow.source)));
  const frameRate = sum(rates);
  const flowShares = rates.map((rate) => (frameRate > 0 ? rate / frameRate : 1 / flows.length));
  const sizes = flows.map(({ source }) => batchSharesOf(source));
  const weights = sizes.map((shares, i) => flowShares[i] / meanBatch(shares));
  const shares: number[] = [];
  sizes.forEach((each, i) =>
    each.forEach((share, k) => (shares[k] = (shares[k] ?? 0) + (share * weights[i]) / sum(weights))),
  );
  const meanBits = dot(flowShares, flows.map(meanPayloadBits));
  const [{ source }] = flows;
  return {
    flows,
    flowShares,
    frameRate,
    batchRate: frameRate * sum(weights),
    periodic: flows.length === 1 && copiesOf(flows[0]) === 1 && (source.kind === 'cbr' || source.kind === 'pictures'),
    batches: new BatchSizes(shares),
    meanBits,
    modulations: flows.flatMap((flow) => modulationsOf(flow.source, copiesOf(flow))),
  };
}

function batchSharesOf(source: Source): number[] {
  if (source.kind === 'pictures') return framesPerPicture(source);
  if (source.kind === 'cbr') return source.batch ?? [1];
  if (source.kind !== 'bmap') return [1];
  const phases = phaseProbabilities(source.D);
  const rates = source.D.slice(1).map((Dk) => dot(phases, Dk.map(sum)));
  const total = sum(rates);
  return total > 0 ? rates.map((rate) => rate / total) : [1];
}

function modulationsOf(source: Source, copies: number): Modulation[] {
  const D = modulatingProcessOf(source);
  if (!D || D[0].length === 1) return [];
  const weights = phaseProbabilities(D);
  const values = frameRateByPhase(D);
  const mean = dot(weights, values);
  const deviations = values.map((rate) => rate - mean);
  const variance = sum(deviations.map((deviation, j) => weights[j] * deviation ** 2));
  if (variance <= (1e-6 * mean) ** 2) return [];
  // What a start in each phase brings in excess of the mean: (eπ − D)⁻¹ times the deviations.
  const shifted = sumOfRows(D).map((row) => row.map((rate, j) => weights[j] - rate));
  const excess = solve(shifted, Matrix.columnVector(deviations)).getColumn(0);
  const covarianceArea = sum(D.map((Dk, k) => k * sum(Dk.map((row, i) => weights[i] * dot(row, excess)))));
  return [{ copies, rates: { values, weights }, variance, covarianceArea }];
}

function modulatingProcessOf(source: Source): Bmap | undefined {
  if (source.kind === 'bmap') return source.D;
  if (source.kind !== 'pictures' || !source.levels) return undefined;
  const rate = meanFrameRate(source);
  return bmapFromMmpp(
    source.levels.switching,
    source.levels.scales.map((scale) => scale * rate),
  );
}
