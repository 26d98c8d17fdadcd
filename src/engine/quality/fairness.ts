import { sum } from '../numerics/matrices.js';
import type { Maybe } from './metrics.js';

/** Jain's index. `counts` says how many stations have each throughput. */
export function jainIndex(throughputs: readonly number[], counts = throughputs.map(() => 1)): Maybe<number> {
  const moment = (order: number): number => sum(throughputs.map((value, i) => counts[i] * value ** order));
  return moment(1) > 0 ? Math.min(1, moment(1) ** 2 / (moment(0) * moment(2))) : { note: 'No frame is delivered.' };
}
