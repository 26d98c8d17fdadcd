// The tagged queue that holds a given mean content. Those that have been solved are kept.
import type { QueueClass } from './classes.js';
import type { Point } from './shapes.js';
import { TaggedQueue, type Spread } from './tagged-queue.js';

/** Failure probabilities are rounded to this. */
const FAILURE_STEP = 0.01;
/** Two solutions are mixed once their means are within this factor. */
const CLOSE = 1.3;
const MOST_HALVINGS = 9;
const LEAST_GROWTH = 2 ** -8;

const tables = new WeakMap<QueueClass, Map<number, (exponent: number) => Spread>>();

/** By the growth, as a power of 2. */
function tableOf(queueClass: QueueClass, failure: number): (exponent: number) => Spread {
  const ofClass = tables.get(queueClass) ?? new Map<number, (exponent: number) => Spread>();
  tables.set(queueClass, ofClass);
  const key = Math.min(Math.round(failure / FAILURE_STEP), 1 / FAILURE_STEP - 1);
  let table = ofClass.get(key);
  if (table) return table;
  const queue = new TaggedQueue(queueClass, key * FAILURE_STEP);
  const known = new Map<number, Spread>();
  table = (exponent) => {
    let spread = known.get(exponent);
    if (!spread) known.set(exponent, (spread = queue.at(exponent > 0 ? LEAST_GROWTH * 2 ** exponent : 0)));
    return spread;
  };
  ofClass.set(key, table);
  return table;
}

export function spreadOf(queueClass: QueueClass, failure: number, content: number): Spread {
  const table = tableOf(queueClass, failure);
  const { buffer } = queueClass;
  if (content <= table(0).mean) return shrunk(table(0), content);
  let [low, high] = [0, 32];
  for (let step = 0; step < 5 + MOST_HALVINGS; step++) {
    if (step >= 5 && table(high).mean < CLOSE * table(low).mean) {
      if (buffer - table(low).mean < CLOSE * (buffer - table(high).mean) + 0.05 * buffer) break;
    }
    const middle = (low + high) / 2;
    if (2 ** middle * LEAST_GROWTH < 4 * buffer && table(middle).mean < content) low = middle;
    else high = middle;
  }
  const [below, above] = [table(low), table(high)];
  const share = Math.min(1, (content - below.mean) / (above.mean - below.mean || 1));
  const mix = (key: 'served' | 'waiting'): Point[] => [
    ...below[key].map(({ probability, value }) => ({ probability: (1 - share) * probability, value })),
    ...above[key].map(({ probability, value }) => ({ probability: share * probability, value })),
  ];
  return { served: mix('served'), waiting: mix('waiting'), mean: content };
}

/** A content below that of a lone batch means small batches. */
function shrunk({ served, waiting, mean }: Spread, content: number): Spread {
  const scale = (points: Point[]): Point[] =>
    points.map(({ probability, value }) => ({ probability, value: 1 + ((value - 1) * (content - 1)) / (mean - 1) }));
  return { served: scale(served), waiting: scale(waiting), mean: content };
}
