import { probabilitiesFromLogs } from '../../numerics/log-space.js';

/** A node of a product-form network. `demand` is its mean service time × its relative rate of visits. */
export interface Centre {
  demand: number;
  servers: number;
}

/** Terms this far below the largest, in natural logarithms, do not reach the last digit of a sum. */
const NEGLIGIBLE = 45;

/** The logarithms of a centre's weights f(0) … f(customers), where f(n) = f(n − 1) × demand / min(n, servers). */
export function logWeights({ demand, servers }: Centre, customers: number): Float64Array {
  const logs = new Float64Array(customers + 1);
  for (let n = 1; n <= customers; n++) logs[n] = logs[n - 1] + Math.log(demand / Math.min(n, servers));
  return logs;
}

/**
 * The distribution of the customers at each centre of a closed network, by Buzen's convolution in logarithms. The rest
 * of the network, as a centre sees it, joins those before it with those after it, so nothing is subtracted.
 */
export function closedDistributions(centres: Centre[], customers: number): Float64Array[] {
  const weights = centres.map((centre) => logWeights(centre, customers));
  const nothing = logWeights({ demand: 0, servers: 1 }, customers);
  const after = [nothing];
  for (let i = centres.length - 1; i > 0; i--) after.unshift(convolveLogs(weights[i], after[0]));
  let before = nothing;
  return weights.map((own, i) => {
    const rest = convolveLogs(before, after[i]);
    before = convolveLogs(before, own);
    return probabilitiesFromLogs(own.map((log, n) => log + rest[customers - n]));
  });
}

function convolveLogs(a: Float64Array, b: Float64Array): Float64Array {
  return a.map((_, n) => {
    let highest = -Infinity;
    for (let k = 0; k <= n; k++) if (a[k] + b[n - k] > highest) highest = a[k] + b[n - k];
    let total = 0;
    for (let k = 0; k <= n; k++) {
      const log = a[k] + b[n - k] - highest;
      if (log > -NEGLIGIBLE) total += Math.exp(log);
    }
    return highest + Math.log(total);
  });
}
