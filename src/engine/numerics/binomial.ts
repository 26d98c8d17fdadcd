/** P(0) … P(n) for n trials. The terms spread out from the mode, so none overflows and only negligible ones vanish. */
export function binomialProbabilities(n: number, p: number): Float64Array {
  const terms = new Float64Array(n + 1);
  const mode = Math.min(Math.floor((n + 1) * p), n);
  const odds = p / (1 - p);
  let total = (terms[mode] = 1);
  for (let k = mode; k < n && terms[k] > 0; k++) total += terms[k + 1] = (terms[k] * odds * (n - k)) / (k + 1);
  for (let k = mode; k > 0 && terms[k] > 0; k--) total += terms[k - 1] = (terms[k] * k) / (odds * (n - k + 1));
  for (let k = 0; k <= n; k++) terms[k] /= total;
  return terms;
}
