import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { dot } from './matrices.js';

export interface LeastSquaresSettings {
  iterations: number;
  /** The search ends when a step lowers the sum of squares by less than this share. */
  tolerance: number;
  /** No coordinate moves further in one step. */
  longestStep: number;
}

const DIFFERENCE = 1e-4;
const MOST_DAMPING = 1e6;

/** A local minimum of the sum of squared residuals, by Levenberg's method. The coordinates must be of like scale. */
export function leastSquares(
  residualsAt: (point: number[]) => number[],
  start: number[],
  { iterations, tolerance, longestStep }: LeastSquaresSettings,
): number[] {
  let point = start;
  let residuals = residualsAt(point);
  let damping = 0.1;
  for (let iteration = 0; iteration < iterations && point.length > 0; iteration++) {
    const cost = dot(residuals, residuals);
    const slopes = point.map((x, i) =>
      residualsAt(point.with(i, x + DIFFERENCE)).map((moved, k) => (moved - residuals[k]) / DIFFERENCE),
    );
    const curvature = new Matrix(slopes.map((a) => slopes.map((b) => dot(a, b))));
    const descent = Matrix.columnVector(slopes.map((slope) => -dot(slope, residuals)));
    for (; damping < MOST_DAMPING; damping *= 5) {
      const factors = new CholeskyDecomposition(Matrix.eye(point.length).mul(damping).add(curvature));
      if (!factors.isPositiveDefinite()) continue;
      const step = factors.solve(descent).getColumn(0);
      const shrink = Math.min(1, longestStep / Math.max(...step.map(Math.abs)));
      const next = point.map((x, i) => x + shrink * step[i]);
      const nextResiduals = residualsAt(next);
      if (!(dot(nextResiduals, nextResiduals) < cost)) continue;
      [point, residuals] = [next, nextResiduals];
      break;
    }
    if (!(dot(residuals, residuals) < (1 - tolerance) * cost)) break;
    damping /= 5;
  }
  return point;
}
