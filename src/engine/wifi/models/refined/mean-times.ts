/**
 * The mean times in each state of a small transient chain, from each state: what `TransientChain.inverse` gives, but in
 * place and on flat arrays, as it is wanted thousands of times in a solution. `matrix` starts as the rates off the
 * diagonal, and `exits` is used up. False if some state never leads to an exit.
 */
export function invertTransient(matrix: Float64Array, exits: Float64Array): boolean {
  const m = exits.length;
  // Gauss and Jordan's elimination, with each pivot found as a sum, so that nothing is subtracted.
  for (let n = 0; n < m; n++) {
    const pivot = n * m;
    let leaving = exits[n];
    for (let j = n + 1; j < m; j++) leaving += matrix[pivot + j];
    if (!(leaving > 0)) return false;
    matrix[pivot + n] = 1;
    for (let j = 0; j < m; j++) matrix[pivot + j] /= leaving;
    exits[n] /= leaving;
    for (let i = 0; i < m; i++) {
      if (i === n) continue;
      const share = matrix[i * m + n];
      matrix[i * m + n] = 0;
      for (let j = 0; j < m; j++) matrix[i * m + j] += share * matrix[pivot + j];
      exits[i] += share * exits[n];
    }
  }
  return true;
}
