/** A dense matrix as plain data, so that it can be hashed and sent to a worker. Use ml-matrix for algebra. */
export type Rows = number[][];

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function diagonalRows(diagonal: readonly number[]): Rows {
  return diagonal.map((value, i) => diagonal.map((_, j) => (i === j ? value : 0)));
}

export function scaleRows(rows: Rows, factor: number): Rows {
  return rows.map((row) => row.map((value) => value * factor));
}

/** The entrywise sum of one or more matrices of one shape. */
export function sumOfRows(matrices: readonly Rows[]): Rows {
  return matrices.reduce((total, next) => total.map((row, i) => row.map((value, j) => value + next[i][j])));
}
