import { ModelError } from '../../engine/model-error.js';

/** Part `index` of `count`, counted from 1. */
export interface Shard {
  index: number;
  count: number;
}

export const MAX_SHARDS = 100_000;

export function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count };
  throw new ModelError(
    `--shard takes i/n with i from 1 to n, such as 2/8, and n at most ${MAX_SHARDS}; "${text}" is not that.`,
  );
}

export function formatShard({ index, count }: Shard): string {
  return `${index}/${count}`;
}

/** Points are dealt out in turn, because neighbours in a sweep cost about the same. */
export function shardOf(study: number, point: number, count: number): number {
  return ((study + point) % count) + 1;
}
