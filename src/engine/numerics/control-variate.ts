import { dot, sum } from './matrices.js';
import { meanWithInterval, studentFactor95 } from './student.js';

/** With fewer runs the regression costs more than it saves. */
const FEWEST_RUNS = 10;
/** The share of the variance that the control must explain. */
const LEAST_EXPLAINED = 0.2;

/**
 * The mean of `values`, by regression on a control whose true mean is known: Law, "Simulation Modeling and Analysis",
 * section 11.4. Nothing where the control does not help, or does not average to what it should.
 */
export function controlledMean(
  values: readonly number[],
  controls: readonly number[],
  trueMean: number,
): { mean: number; ci95: number } | undefined {
  const n = values.length;
  if (n < FEWEST_RUNS) return undefined;
  const [mean, control] = [sum(values) / n, meanWithInterval(controls)];
  const [y, x] = [values.map((value) => value - mean), controls.map((value) => value - control.mean)];
  const [xx, xy, yy] = [dot(x, x), dot(x, y), dot(y, y)];
  const offset = control.mean - trueMean;
  if (!(xy ** 2 > LEAST_EXPLAINED * xx * yy) || Math.abs(offset) > 2 * (control.ci95 ?? 0)) return undefined;
  const residualVariance = Math.max(0, yy - xy ** 2 / xx) / (n - 2);
  const ci95 = studentFactor95(n - 2) * Math.sqrt(residualVariance * (1 / n + offset ** 2 / xx));
  return { mean: mean - (xy / xx) * offset, ci95 };
}
