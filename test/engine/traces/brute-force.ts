import { Matrix } from 'ml-matrix';
import type { Bmap } from '../../../src/engine/traffic/bmap.js';

/** By Taylor's series, scaled and squared. */
export function exponential(A: Matrix): Matrix {
  const halvings = Math.max(0, Math.ceil(Math.log2(A.norm())) + 1);
  let [total, term] = [Matrix.eye(A.rows), Matrix.eye(A.rows)];
  for (let k = 1; k < 16; k++) total = total.add((term = term.mmul(A).div(k * 2 ** halvings)));
  for (let i = 0; i < halvings; i++) total = total.mmul(total);
  return total;
}

function logProduct(start: Matrix, matrices: Matrix[]) {
  let vector = start.div(start.sum());
  return matrices.reduce((total, matrix) => {
    const mass = (vector = vector.mmul(matrix)).sum();
    vector.div(mass);
    return total + Math.log(mass);
  }, 0);
}

function parts(D: Bmap) {
  const matrices = D.map((Dk) => new Matrix(Dk));
  const arrivals = matrices.slice(1).reduce((a, b) => Matrix.add(a, b));
  let limit = exponential(Matrix.add(matrices[0], arrivals));
  for (let i = 0; i < 30; i++) limit = limit.mmul(limit);
  return { matrices, arrivals, pi: limit.getRowVector(0) };
}

/** log φ·Π exp(D0·t)·Dk·e, with φ the stationary phase after an arrival. */
export function gapLogLikelihood(D: Bmap, gaps: ArrayLike<number>, batches: ArrayLike<number>) {
  const { matrices, arrivals, pi } = parts(D);
  const steps = Array.from(gaps, (gap, i) => exponential(Matrix.mul(matrices[0], gap)).mmul(matrices[batches[i]]));
  return logProduct(pi.mmul(arrivals), steps);
}

/** From the chain of (frames so far, phase), written out in full. */
export function countLogLikelihood(D: Bmap, counts: number[], interval: number) {
  const { matrices, pi } = parts(D);
  const [m, levels] = [D[0].length, Math.max(...counts) + 1];
  const chain = Matrix.zeros(levels * m, levels * m);
  for (let level = 0; level < levels; level++) {
    matrices.slice(0, levels - level).forEach((Dk, k) => chain.setSubMatrix(Dk, level * m, (level + k) * m));
  }
  const after = exponential(chain.mul(interval));
  return logProduct(
    pi,
    counts.map((count) => after.subMatrix(0, m - 1, count * m, count * m + m - 1)),
  );
}
