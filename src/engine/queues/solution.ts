import type { Estimate } from '../numerics/laplace-inversion.js';

/** The means of a queue in the long run. Lengths and delays include service, and delays are of accepted frames. */
export interface QueueMeans {
  queueLength: number;
  queueLengthMoment2: number;
  departureLength: number;
  departureLengthMoment2: number;
  delay: number;
  delayMoment2?: number;
  wait: number;
  waitMoment2?: number;
  virtualWait: number;
  virtualWaitMoment2?: number;
  loss: number;
  utilization: number;
  /** The limit of P(length > n + 1) / P(length > n) in an unlimited buffer. */
  tailDecay?: number;
}

/** A value, or the reason why there is none. */
export type CurvePoint = number | { note: string };

/** Lengths are whole numbers, and times positive. */
export interface QueueCurves {
  lengthDistribution(length: number): CurvePoint;
  departureDistribution(length: number): CurvePoint;
  lengthTail(length: number): CurvePoint;
  lengthAsymptote?(length: number): CurvePoint;
  delayTail(time: number): CurvePoint;
}

export interface QueueSolution {
  means: QueueMeans;
  curves: QueueCurves;
  /** The relative gap between the work that is accepted and the time that the server is busy. */
  residual: number;
}

/** The relative error from which an inverted transform is not reported. */
const WORST_INVERSION = 0.01;

export function invertedPoint({ value, error }: Estimate): CurvePoint {
  if (error <= WORST_INVERSION * value || error < 1e-290) return Math.min(Math.max(value, 0), 1);
  return { note: `The tail is lost in the error of its transform's inversion, about ${error.toPrecision(1)}.` };
}

/** Σ n^order · values[n]. */
export function moment(values: Float64Array, order: number): number {
  return values.reduce((total, value, n) => total + value * n ** order, 0);
}

/** From the distributions of the length at any time and at departures. */
export function lengthMoments(
  levels: Float64Array,
  departures: Float64Array,
): Pick<QueueMeans, `${'queue' | 'departure'}Length${'' | 'Moment2'}`> {
  return {
    queueLength: moment(levels, 1),
    queueLengthMoment2: moment(levels, 2),
    departureLength: moment(departures, 1),
    departureLengthMoment2: moment(departures, 2),
  };
}
