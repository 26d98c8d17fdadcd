import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { dot } from './matrices.js';

/** A discrete distribution. */
export interface Nodes {
  values: number[];
  weights: number[];
}

/** A remainder this much smaller than the values themselves is rounding: the distribution has no more points. */
const NEGLIGIBLE = 1e-7;

/**
 * At most `count` points, in rising order, that share their first 2·count − 1 moments with the distribution: its Gauss
 * quadrature, by Lanczos's recurrence and Golub and Welsch's eigenvalue method.
 */
export function gaussNodes({ values, weights }: Nodes, count: number): Nodes {
  const scale = Math.max(...values.map(Math.abs));
  const basis = [weights.map(Math.sqrt)];
  const jacobi = Matrix.zeros(count, count);
  for (let n = 0; ; n++) {
    let next = basis[n].map((entry, i) => entry * values[i]);
    jacobi.set(n, n, dot(next, basis[n]));
    // Twice, since one pass leaves the basis short of orthogonal.
    for (const earlier of [...basis, ...basis]) {
      const overlap = dot(next, earlier);
      next = next.map((entry, i) => entry - overlap * earlier[i]);
    }
    const length = Math.sqrt(dot(next, next));
    if (n === count - 1 || length <= NEGLIGIBLE * scale) break;
    jacobi.set(n, n + 1, length).set(n + 1, n, length);
    basis.push(next.map((entry) => entry / length));
  }
  const last = basis.length - 1;
  const spectrum = new EigenvalueDecomposition(jacobi.subMatrix(0, last, 0, last), { assumeSymmetric: true });
  return { values: spectrum.realEigenvalues, weights: spectrum.eigenvectorMatrix.getRow(0).map((entry) => entry ** 2) };
}

/** The Gauss nodes of the sum of independent draws from a and b. Those of a and b keep all the moments that it needs. */
export function gaussNodesOfSum(a: Nodes, b: Nodes, count: number): Nodes {
  const values = a.values.flatMap((x) => b.values.map((y) => x + y));
  return gaussNodes({ values, weights: a.weights.flatMap((x) => b.weights.map((y) => x * y)) }, count);
}

/** The Gauss nodes of the sum of `copies` independent draws, by doubling. */
export function gaussNodesOfCopies(one: Nodes, copies: number, count: number): Nodes {
  if (copies === 1) return gaussNodes(one, count);
  const half = gaussNodesOfCopies(one, Math.floor(copies / 2), count);
  const even = gaussNodesOfSum(half, half, count);
  return copies % 2 === 0 ? even : gaussNodesOfSum(even, one, count);
}
