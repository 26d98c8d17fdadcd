import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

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
  const size = values.length;
  // The orthonormal basis, one vector after another, with room for the next.
  const basis = new Float64Array((count + 1) * size);
  let scale = 0;
  for (let i = 0; i < size; i++) {
    basis[i] = Math.sqrt(weights[i]);
    scale = Math.max(scale, Math.abs(values[i]));
  }
  const jacobi = Matrix.zeros(count, count);
  let last = 0;
  for (; ; last++) {
    const next = (last + 1) * size;
    for (let i = 0; i < size; i++) basis[next + i] = basis[next - size + i] * values[i];
    jacobi.set(last, last, overlap(basis, next, next - size, size));
    // Twice, since one pass leaves the basis short of orthogonal.
    for (let pass = 0; pass < 2; pass++) {
      for (let earlier = 0; earlier < next; earlier += size) {
        const shared = overlap(basis, next, earlier, size);
        for (let i = 0; i < size; i++) basis[next + i] -= shared * basis[earlier + i];
      }
    }
    const length = Math.sqrt(overlap(basis, next, next, size));
    if (last === count - 1 || length <= NEGLIGIBLE * scale) break;
    jacobi.set(last, last + 1, length).set(last + 1, last, length);
    for (let i = 0; i < size; i++) basis[next + i] /= length;
  }
  const spectrum = new EigenvalueDecomposition(jacobi.subMatrix(0, last, 0, last), { assumeSymmetric: true });
  return { values: spectrum.realEigenvalues, weights: spectrum.eigenvectorMatrix.getRow(0).map((entry) => entry ** 2) };
}

function overlap(vectors: Float64Array, a: number, b: number, size: number): number {
  let total = 0;
  for (let i = 0; i < size; i++) total += vectors[a + i] * vectors[b + i];
  return total;
}

/** The Gauss nodes of the sum of independent draws from a and b. Those of a and b keep all the moments that it needs. */
export function gaussNodesOfSum(a: Nodes, b: Nodes, count: number): Nodes {
  const both: Nodes = { values: [], weights: [] };
  for (let i = 0; i < a.values.length; i++) {
    for (let j = 0; j < b.values.length; j++) {
      both.values.push(a.values[i] + b.values[j]);
      both.weights.push(a.weights[i] * b.weights[j]);
    }
  }
  return gaussNodes(both, count);
}

/** The Gauss nodes of the sum of `copies` independent draws, by doubling. */
export function gaussNodesOfCopies(one: Nodes, copies: number, count: number): Nodes {
  if (copies === 1) return gaussNodes(one, count);
  const half = gaussNodesOfCopies(one, Math.floor(copies / 2), count);
  const even = gaussNodesOfSum(half, half, count);
  return copies % 2 === 0 ? even : gaussNodesOfSum(even, one, count);
}
