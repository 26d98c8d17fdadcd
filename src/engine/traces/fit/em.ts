import { dot, sum } from '../../numerics/matrices.js';
import { rateCount, type Candidate, type Expectations } from './family.js';
import { Likelihood } from './likelihood.js';
import type { Observations } from './observations.js';

/** Plain steps come first: far from a maximum they are the longer ones. */
const PLAIN_STEPS = 4;
const REMEMBERED_STEPS = 20;
/** Converged: this many iterations together raised the log-likelihood by less than the tolerance. */
const WINDOW = 8;
/** No parameter falls below this share of its starting value, so the chain stays irreducible. */
const FLOOR = 1e-14;

export interface Climb {
  candidate: Candidate;
  /** The log-likelihood at the start and after each iteration. It never falls. */
  history: number[];
  converged: boolean;
  /** How often the sample is expected to have used each parameter. */
  uses: Float64Array;
}

export interface ClimbLimits {
  iterations: number;
  tolerance: number;
}

/** A candidate with its E-step. Steps are taken in the square roots of the parameters, where zero is no boundary. */
interface Point extends Expectations {
  roots: Float64Array;
  candidate: Candidate;
  value: number;
  gradient: Float64Array;
}

/**
 * Expectation–maximization, accelerated by a quasi-Newton method that starts from the EM step (L-BFGS, with the
 * complete-data information as its first Hessian). A step is taken only if it raises the likelihood.
 */
export function climb(
  start: Candidate,
  observations: Observations,
  limits: ClimbLimits,
  onProgress?: (fraction: number) => void,
): Climb {
  const surface = new Surface(start, observations);
  let point = surface.above(-Infinity, start.parameters.map(Math.sqrt));
  if (!point) return { candidate: start, history: [-Infinity], converged: false, uses: start.parameters.map(() => 1) };
  const history = [point.value];
  let steps: Step[] = [];
  let converged = false;
  while (!converged && history.length <= limits.iterations) {
    let next: Point | undefined;
    if (history.length > PLAIN_STEPS && steps.length > 0) next = surface.along(point, quasiNewtonStep(point, steps), 3);
    if (!next && history.length > PLAIN_STEPS) steps = [];
    next ??= surface.along(point, emStep(point), 6);
    if (next) {
      steps = [...steps, ...stepBetween(point, next)].slice(-REMEMBERED_STEPS);
      history.push((point = next).value);
    }
    converged = !next || point.value - history[history.length - 1 - WINDOW] < limits.tolerance;
    onProgress?.(history.length / (limits.iterations + 1));
  }
  const { candidate, gain } = point;
  return { candidate, history, converged, uses: candidate.parameters.map((value, i) => value * gain[i]) };
}

class Surface {
  private readonly likelihood: Likelihood;

  constructor(
    private readonly start: Candidate,
    observations: Observations,
  ) {
    this.likelihood = new Likelihood(observations, start.phases);
  }

  /** The first point along a step, shortened up to `tries` times, that is higher than `from`. */
  along(from: Point, step: Float64Array, tries: number): Point | undefined {
    for (let shortened = 0; shortened < tries; shortened++) {
      const roots = from.roots.map((root, i) => root + step[i] / 4 ** shortened);
      const point = this.above(from.value, roots);
      if (point) return point;
    }
    return undefined;
  }

  /** The point at `unbounded`, if its log-likelihood is above `level`. */
  above(level: number, unbounded: Float64Array): Point | undefined {
    if (!Number.isFinite(sum(unbounded))) return undefined;
    const rates = rateCount(this.start);
    const highest = Math.sqrt(this.likelihood.observations.fastestRate);
    const roots = unbounded.map((root, i) => (i < rates ? Math.max(-highest, Math.min(root, highest)) : root));
    const parameters = roots.map((root, i) => Math.max(root * root, FLOOR * this.start.parameters[i]));
    const candidate = { ...this.start, parameters };
    const { value, expectations } = this.likelihood.at(candidate);
    if (!(value > level)) return undefined;
    const { gain, exposure } = expectations();
    const gradient = roots.map((root, i) => {
      const slope = gain[i] - exposure[i];
      return slope > 0 && i < rates && Math.abs(root) === highest ? 0 : 2 * root * slope;
    });
    return Number.isFinite(sum(gradient)) ? { roots, candidate, value, gain, exposure, gradient } : undefined;
  }
}

function emStep({ roots, gain, exposure }: Point): Float64Array {
  return roots.map((root, i) => (exposure[i] > 0 ? root * (Math.sqrt(gain[i] / exposure[i]) - 1) : 0));
}

/** A past move, and the fall in the gradient that it brought. */
interface Step {
  move: Float64Array;
  fall: Float64Array;
  curvature: number;
}

/** Nothing where the surface is not concave along the move. */
function stepBetween(from: Point, to: Point): Step[] {
  const move = to.roots.map((root, i) => root - from.roots[i]);
  const fall = from.gradient.map((slope, i) => slope - to.gradient[i]);
  const curvature = dot(move, fall);
  return curvature > 0 ? [{ move, fall, curvature }] : [];
}

/** Nocedal's two-loop recursion. */
function quasiNewtonStep({ gradient, exposure }: Point, steps: readonly Step[]): Float64Array {
  const step = gradient.slice();
  const addMultiple = (factor: number, vector: Float64Array): void => {
    for (let i = 0; i < step.length; i++) step[i] += factor * vector[i];
  };
  const precondition = (vector: Float64Array): Float64Array =>
    vector.map((value, i) => (exposure[i] > 0 ? value / (4 * exposure[i]) : 0));
  const shares = steps.toReversed().map(({ move, fall, curvature }) => {
    const share = dot(move, step) / curvature;
    addMultiple(-share, fall);
    return share;
  });
  const last = steps[steps.length - 1];
  const stretch = last.curvature / dot(last.fall, precondition(last.fall));
  step.set(precondition(step).map((value) => value * stretch));
  steps.forEach(({ move, fall, curvature }, k) =>
    addMultiple(shares[steps.length - 1 - k] - dot(fall, step) / curvature, move),
  );
  return step;
}
