import { dot, sum } from './matrices.js';
import { meanWithInterval, studentFactor95 } from './student.js';

/** With fewer runs the regression costs more than it saves. */
const FEWEST_RUNS = 10;
/** The share of the remaining variance that a control must explain. */
const LEAST_EXPLAINED = 0.2;

/** What each run gave for a quantity whose true mean is known. */
export interface ControlSample {
  values: readonly number[];
  trueMean: number;
}

/** A centred control, and how far its true mean lies from that of the runs. */
interface Direction {
  x: number[];
  shortfall: number;
}

/**
 * The mean of `values`, by regression on those controls that help and that average to what they should: Law,
 * "Simulation Modeling and Analysis", section 11.4. Nothing where none does. The interval is the jackknife's, because the
 * textbook one is too narrow where the runs with the most load also scatter most.
 */
export function controlledMean(
  values: readonly number[],
  controls: readonly ControlSample[],
): { mean: number; ci95: number } | undefined {
  const n = values.length;
  if (n < FEWEST_RUNS) return undefined;
  const plainMean = sum(values) / n;
  let residuals = values.map((value) => value - plainMean);
  const used: Direction[] = [];
  for (const control of controls) {
    const direction = directionOf(control, used);
    if (!direction) continue;
    const { x } = direction;
    const [xx, xy] = [dot(x, x), dot(x, residuals)];
    if (!(xy ** 2 > LEAST_EXPLAINED * xx * dot(residuals, residuals))) continue;
    residuals = residuals.map((residual, i) => residual - (xy / xx) * x[i]);
    used.push({ x: x.map((each) => each / Math.sqrt(xx)), shortfall: direction.shortfall / Math.sqrt(xx) });
  }
  if (used.length === 0) return undefined;
  const weights = values.map((_, i) => 1 / n + sum(used.map(({ x, shortfall }) => x[i] * shortfall)));
  // What the estimate would lose without each run.
  const losses = residuals.map((residual, i) => {
    const leverage = 1 / n + sum(used.map(({ x }) => x[i] ** 2));
    return (weights[i] * residual) / (1 - leverage);
  });
  const variance = ((n - 1) / n) * Math.max(0, dot(losses, losses) - sum(losses) ** 2 / n);
  const ci95 = studentFactor95(n - 1 - used.length) * Math.sqrt(variance);
  const mean = plainMean + sum(values.map((value, i) => (weights[i] - 1 / n) * (value - plainMean)));
  return Number.isFinite(ci95) ? { mean, ci95 } : undefined;
}

/** The part of a control that the orthonormal ones in `used` do not explain. */
function directionOf({ values, trueMean }: ControlSample, used: Direction[]): Direction | undefined {
  const { mean, ci95 = 0 } = meanWithInterval(values);
  if (!(Math.abs(trueMean - mean) <= 2 * ci95)) return undefined;
  const centred = values.map((value) => value - mean);
  const direction = { x: centred, shortfall: trueMean - mean };
  for (const { x, shortfall } of used) {
    const share = dot(x, centred);
    direction.x = direction.x.map((each, i) => each - share * x[i]);
    direction.shortfall -= share * shortfall;
  }
  return dot(direction.x, direction.x) > 1e-12 * dot(centred, centred) ? direction : undefined;
}
