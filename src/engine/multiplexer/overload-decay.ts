import { ModelError } from '../model-error.js';
import { bisect } from '../numerics/bisection.js';
import { dot } from '../numerics/matrices.js';
import type { OnOffSources, SlottedLoad } from './multiplexer.js';

const MAX_STATES = 2_000_000;
const MAX_STEPS = 5000;
const STEPS_BETWEEN_CHECKS = 20;
const TOLERANCE = 1e-10;

/**
 * The rate at which the probability of staying in overload decays, which Baiocchi and others match: the smallest
 * eigenvalue of −Q on the overload states. Q is reversible, so Lanczos's method applies to its symmetric form.
 */
export function overloadDecayRate(load: SlottedLoad, supported: number[]): number {
  const width = load.voice.count + 1;
  const size = width * supported.length;
  if (size > MAX_STATES) {
    throw new ModelError(
      `The asymptotic match takes up to ${MAX_STATES} states of the sources, and these have ${size}.`,
    );
  }
  const multiply = overloadOperator(load, supported);
  let previous: Float64Array = new Float64Array(size);
  let current: Float64Array = new Float64Array(size);
  supported.forEach((most, level) => current.fill(1, level * width + most + 1, (level + 1) * width));
  const diagonal: number[] = [];
  const squares: number[] = [];
  let estimate = Infinity;
  for (let step = 1; step <= MAX_STEPS; step++) {
    const square = dot(current, current);
    const norm = Math.sqrt(square);
    // Nothing is left once the steps have spanned all the states.
    if (step > 1 && norm < TOLERANCE * diagonal[0]) return smallestEigenvalue(diagonal, squares);
    for (let i = 0; i < size; i++) current[i] /= norm;
    const next = multiply(current);
    const projection = dot(next, current);
    for (let i = 0; i < size; i++) next[i] -= projection * current[i] + norm * previous[i];
    diagonal.push(projection);
    squares.push(step > 1 ? square : 0);
    [previous, current] = [current, next];
    if (step % STEPS_BETWEEN_CHECKS > 0) continue;
    const before = estimate;
    estimate = smallestEigenvalue(diagonal, squares);
    if (before - estimate < TOLERANCE * estimate) return estimate;
  }
  throw new ModelError(`The asymptotic match did not converge in ${MAX_STEPS} steps.`);
}

/** A birth–death chain's rates out of each state, and the geometric means of the rates between n − 1 and n. */
function symmetricForm({ count, turnOn, turnOff }: OnOffSources): { exits: Float64Array; links: Float64Array } {
  return {
    exits: Float64Array.from({ length: count + 1 }, (_, n) => (count - n) * turnOn + n * turnOff),
    links: Float64Array.from({ length: count + 1 }, (_, n) => Math.sqrt((count - n + 1) * turnOn * n * turnOff)),
  };
}

/** Multiplies a vector over all (level, calls) that is zero on the underload states. */
function overloadOperator({ voice, video }: SlottedLoad, supported: number[]): (x: Float64Array) => Float64Array {
  const [levels, calls] = [video, voice].map(symmetricForm);
  const width = voice.count + 1;
  return (x) => {
    const product = new Float64Array(x.length);
    supported.forEach((most, i) => {
      for (let j = most + 1; j < width; j++) {
        const at = i * width + j;
        let value = (levels.exits[i] + calls.exits[j]) * x[at];
        if (j > 0) value -= calls.links[j] * x[at - 1];
        if (j < voice.count) value -= calls.links[j + 1] * x[at + 1];
        if (i > 0) value -= levels.links[i] * x[at - width];
        if (i < video.count) value -= levels.links[i + 1] * x[at + width];
        product[at] = value;
      }
    });
    return product;
  };
}

/** Of a positive definite tridiagonal matrix, given the squares left of its diagonal: bisection on Sturm's pivots. */
function smallestEigenvalue(diagonal: number[], squares: number[]): number {
  const isBelow = (shift: number): boolean => {
    let pivot = 1;
    for (let i = 0; i < diagonal.length && pivot > 0; i++) pivot = diagonal[i] - shift - squares[i] / pivot;
    return pivot > 0;
  };
  return bisect(isBelow, { low: 0, high: diagonal[0] }, { halvings: 80 }).high;
}
