import { Matrix, solve } from 'ml-matrix';
import { ModelError } from '../model-error.js';
import { sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { cyclicReduction, jumpsBetweenLevels } from './cyclic-reduction.js';

// Multiplications: a fraction of a second, and about half a minute.
const LITTLE_WORK = 3e8;
const MOST_WORK = 5e10;

const USUAL_NEWTON_STEPS = 40;
const MOST_NEWTON_STEPS = 120;
const POLISHING_STEPS = 4;

/**
 * G[i][j] is the chance that a recurrent chain of M/G/1 type, from phase i, first falls by a level into phase j.
 * Term k of `repeating` changes the level by k − 1, and holds rates or probabilities.
 *
 * Cyclic reduction costs the square of the longest jump, and Newton's method the sixth power of the phases. The first
 * keeps more digits, so it is given as much work as the second would take.
 */
export function firstPassageMatrix(repeating: MatrixSeries): MatrixSeries {
  const { rows: phases, length } = repeating;
  const newtonWork = USUAL_NEWTON_STEPS * (length * (phases + 2) ** 4 + phases ** 6);
  const G = cyclicReduction(repeating, Math.min(Math.max(newtonWork, LITTLE_WORK), MOST_WORK));
  if (G) return G;
  if (newtonWork <= MOST_WORK) return newtonsMethod(jumpsBetweenLevels(repeating));
  throw new ModelError(
    `The unlimited buffer is too large to solve: ${phases} states to a level, with jumps of up to ${length - 2} frames. ` +
      'Give a finite buffer, or simulate.',
  );
}

/** Term k is Σ Mj·G^(j − k) over j ≥ k: Horner's rule, with all its partial sums. */
export function afterFalling(series: MatrixSeries, G: MatrixSeries): MatrixSeries {
  const result = series.resized(series.length);
  for (let k = series.length - 2; k >= 0; k--) result.addProduct(k, result, k + 1, G, 0);
  return result;
}

/**
 * Solves G = Σ Ak·Gᵏ. From zero the iterates rise to G (Latouche). The last steps hold the rows to a sum of 1, which
 * takes away the direction in which the equation is close to singular under heavy load.
 */
export function newtonsMethod(A: MatrixSeries): MatrixSeries {
  let G = A.term(0).scaled(0);
  for (let step = 0, missing = Infinity; step < MOST_NEWTON_STEPS; step++) {
    G = newtonStep(A, G, false);
    const stillMissing = G.rows - sum(G.data);
    if (stillMissing < 1e-12 || stillMissing >= missing) break;
    missing = stillMissing;
  }
  for (let step = 0; step < POLISHING_STEPS; step++) G = newtonStep(A, G, true);
  // One plain step gives back the tiny entries that rounding has made zero.
  return afterFalling(A, G).term(0).normalize();
}

/** The step Δ solves Δ − Σ Hk·Δ·G^(k − 1) = H0 − G, where Hk are Horner's partial sums. */
function newtonStep(A: MatrixSeries, G: MatrixSeries, keepsRowSums: boolean): MatrixSeries {
  const { rows: phases, area } = G;
  const partial = afterFalling(A, G);
  const powers = [MatrixSeries.identity(phases)];
  while (powers.length < A.length - 1) powers.push(powers[powers.length - 1].times(G));
  // Entry (i, a), (b, j) is Σ Hk[i][a]·G^(k − 1)[b][j].
  const products = new MatrixSeries(1, area, area);
  const [left, right] = [partial.slice(1).reshaped(1), MatrixSeries.concat(powers).reshaped(area)];
  for (let k = 0; k < powers.length; k++) products.addProduct(0, left, k, right, k);
  const rowOf = (entry: number): number => Math.floor(entry / phases);
  const slopes = Matrix.eye(area);
  products.data.forEach((product, at) => {
    const [ia, bj] = [Math.floor(at / area), at % area];
    const [ij, ab] = [rowOf(ia) * phases + (bj % phases), (ia % phases) * phases + rowOf(bj)];
    slopes.set(ij, ab, slopes.get(ij, ab) - product);
  });
  const residuals = [...partial.term(0).plus(G, -1).data];
  if (keepsRowSums) {
    G.toRows().forEach((row, i) => {
      const largest = i * phases + row.indexOf(Math.max(...row));
      slopes.setRow(
        largest,
        residuals.map((_, entry) => +(rowOf(entry) === i)),
      );
      residuals[largest] = 1 - sum(row);
    });
  }
  const step = solve(slopes, Matrix.columnVector(residuals)).to1DArray();
  return new MatrixSeries(
    1,
    phases,
    phases,
    G.data.map((value, entry) => Math.max(value + step[entry], 0)),
  );
}
