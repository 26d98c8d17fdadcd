/** Terms below this share of the largest are left out. */
const NEGLIGIBLE = 1e-25;

/** The Poisson probabilities of `first`, `first` + 1, … that matter, spreading out from the mode as Fox and Glynn do. */
export function poissonWindow(mean: number): { first: number; weights: Float64Array } {
  const mode = Math.floor(mean);
  const terms = [1];
  for (let k = mode; k > 0 && terms[terms.length - 1] > NEGLIGIBLE; k--)
    terms.push((terms[terms.length - 1] * k) / mean);
  const first = mode - terms.length + 1;
  terms.reverse();
  for (let k = mode + 1; terms[terms.length - 1] > NEGLIGIBLE; k++) terms.push((terms[terms.length - 1] * mean) / k);
  const total = terms.reduce((a, b) => a + b);
  return { first, weights: Float64Array.from(terms, (term) => term / total) };
}
