// The summed frame rate of a class's modulated sources, lumped into one small birth-death chain.
import { gaussNodesOfCopies, gaussNodesOfSum } from '../../../numerics/gauss-nodes.js';
import { dot, sum } from '../../../numerics/matrices.js';
import { relaxingChain } from '../../../numerics/relaxing-chain.js';
import type { QueueClass } from './classes.js';

export interface LoadLevel {
  probability: number;
  /** The batches a second that each kind of queue gets, all its queues together. */
  batchRates: number[];
  /** The rates of a change to the next level. */
  up: number;
  down: number;
}

export interface Load {
  levels: LoadLevel[];
  /** For each kind, the batch rate of a queue as its own arrivals see it: the peak rate of an on/off source. */
  burstRates: number[];
  /** The least that wakes an empty queue: the batches of its slowest phase, and the bursts that begin. */
  quietRates: number[];
  /** The bursts that begin in a second at a quiet queue, and the time for which a source keeps its rate. */
  beginRates: number[];
  memory: number;
}

/**
 * The levels are the Gauss quadrature of the summed rate, and relax at the time scale that keeps the sources' limiting
 * index of dispersion. The chain holds a level for a whole step, and so sees its variance for `step` / 2 too long,
 * which is taken off that time scale, and for fast levels off their spread.
 */
export function loadOf({ kinds }: QueueClass, mostLevels: number, step: number): Load {
  const parts = kinds.map(({ count, stream }) =>
    stream.modulations.filter(({ covarianceArea }) => covarianceArea > 0).map((each) => ({ ...each, count })),
  );
  const totalOf = (key: 'variance' | 'covarianceArea'): number[] =>
    parts.map((list) => sum(list.map((each) => each.count * each.copies * each[key])));
  const variances = totalOf('variance');
  const means = kinds.map(({ count, stream }) => count * stream.batchRate);
  const variance = sum(variances);
  const usual = kinds.map(({ stream }) => stream.batchRate);
  if (variance === 0)
    return {
      levels: [{ probability: 1, batchRates: means, up: 0, down: 0 }],
      burstRates: usual,
      quietRates: usual,
      beginRates: usual,
      memory: 0,
    };
  const sourceMemory = sum(totalOf('covarianceArea')) / variance;
  const memory = Math.max(sourceMemory - step / 2, sourceMemory / 2);
  const { values, weights } = parts
    .flat()
    .map(({ rates, copies, count }) => gaussNodesOfCopies(rates, copies * count, mostLevels))
    .reduce((a, b) => gaussNodesOfSum(a, b, mostLevels));
  const mean = dot(values, weights);
  const shrink = Math.sqrt(sourceMemory / (memory + step / 2));
  const burstRates = kinds.map(
    ({ count, stream }, k) =>
      usual[k] * (1 + (variances[k] && (shrink * variances[k]) / (count * stream.frameRate ** 2))),
  );
  const switching = relaxingChain({ values, weights }, memory);
  const levels = values.map((value, i) => ({
    probability: weights[i],
    batchRates: kinds.map(({ stream }, k) =>
      Math.max(0, means[k] + (shrink * (value - mean) * variances[k]) / (variance * stream.batches.mean)),
    ),
    up: switching[i][i + 1] ?? 0,
    down: switching[i][i - 1] ?? 0,
  }));
  const beginRates = kinds.map(({ stream }, k) => (variances[k] > 0 ? stream.batchRate / (burstRates[k] * memory) : 0));
  const quietRates = kinds.map(({ stream }, k) => {
    const lull = sum(
      parts[k].map(({ rates, copies }) => copies * (dot(rates.values, rates.weights) - Math.min(...rates.values))),
    );
    return Math.min(stream.batchRate, stream.batchRate - (shrink * lull) / stream.batches.mean + beginRates[k]);
  });
  return { levels, burstRates, quietRates, beginRates, memory };
}
