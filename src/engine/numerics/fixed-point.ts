import { ModelError } from '../model-error.js';
import { dot } from './matrices.js';

/** One application of a map of the unit cube into itself. It may carry whatever else was computed on the way. */
export interface Iterate {
  next: number[];
}

export interface FixedPointSettings {
  /** The largest relative change that one more application may make. */
  tolerance: number;
  /** The share of the map's own step that is taken when nothing better is known. */
  damping: number;
  /** Changes are relative to at least this, so 1 makes the tolerance absolute. */
  floor?: number;
  /** Leaves out Broyden's method, whose work grows with the square of the unknowns, and limits the plain steps. */
  plainOnly?: number;
}

const ACCELERATED_STEPS = 80;
const PLAIN_STEPS = 1500;
/** Keeps an extrapolation from leaping over a fixed point into the basin of another. */
const LONGEST_STEP = 0.1;

/**
 * The fixed point that iteration from `start` leads to, with the map's last result. Broyden's method speeds the
 * iteration up; should it wander, plain iteration takes over with ever more damping.
 */
export function fixedPoint<T extends Iterate>(
  map: (x: number[]) => T,
  start: number[],
  { tolerance, damping, floor, plainOnly }: FixedPointSettings,
): T & { residual: number } {
  const strategies = [1, 0.2, 0.02].map((share): [Stepper, number] => [
    plainSteps(share * damping),
    plainOnly ?? PLAIN_STEPS,
  ]);
  if (!plainOnly) strategies.unshift([broydenSteps(start.length, damping), ACCELERATED_STEPS]);
  let residual = Infinity;
  for (const [stepFrom, limit] of strategies) {
    let x = start;
    for (let count = 0; count < limit; count++) {
      const result = map(x);
      residual = relativeDistance(x, result.next, floor);
      if (residual <= tolerance) return Object.assign(result, { residual });
      const change = result.next.map((value, i) => value - x[i]);
      const step = stepFrom(x, change);
      x = x.map((value, i) => Math.min(1, Math.max(0, value + step[i])));
    }
  }
  throw new ModelError(`The fixed-point iteration did not converge: its residual is ${residual.toPrecision(2)}.`);
}

/** The largest difference between entries of two non-negative vectors, relative to the larger entry. */
export function relativeDistance(a: readonly number[], b: readonly number[], floor = 0): number {
  return a.reduce(
    (largest, x, i) => Math.max(largest, x === b[i] ? 0 : Math.abs(x - b[i]) / Math.max(x, b[i], floor)),
    0,
  );
}

type Stepper = (x: number[], change: number[]) => number[];

function plainSteps(damping: number): Stepper {
  return (_, change) => change.map((value) => damping * value);
}

function broydenSteps(size: number, damping: number): Stepper {
  const scaledIdentity = (scale: number): number[][] =>
    Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => (i === j ? scale : 0)));
  // Estimates the inverse of I − J, where J is the map's Jacobian.
  let inverse = scaledIdentity(damping);
  let stride = damping;
  let previous: { x: number[]; change: number[] } | undefined;
  return (x, change) => {
    if (previous) updateInverse(inverse, difference(x, previous.x), difference(previous.change, change));
    previous = { x, change };
    let step = inverse.map((row) => dot(row, change));
    if (dot(step, change) > 0) stride = damping;
    else {
      // The secant points back to an unstable point, or to none: follow the map, with a growing stride.
      stride *= 2;
      inverse = scaledIdentity(damping);
      step = change.map((value) => stride * value);
    }
    const shrink = Math.max(LONGEST_STEP, damping * largest(change)) / largest(step);
    return shrink < 1 ? step.map((value) => value * shrink) : step;
  };
}

/** Broyden's rank-one update, after which `inverse` takes `effect` to `cause`. */
function updateInverse(inverse: number[][], cause: number[], effect: number[]): void {
  const predicted = inverse.map((row) => dot(row, effect));
  const scale = dot(cause, predicted);
  if (scale === 0) return;
  const weights = cause.map((_, j) => inverse.reduce((total, row, i) => total + cause[i] * row[j], 0) / scale);
  inverse.forEach((row, i) => weights.forEach((weight, j) => (row[j] += (cause[i] - predicted[i]) * weight)));
}

function difference(a: number[], b: number[]): number[] {
  return a.map((value, i) => value - b[i]);
}

function largest(values: number[]): number {
  return Math.max(...values.map(Math.abs));
}
