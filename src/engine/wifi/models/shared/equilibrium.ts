import { fixedPoint } from '../../../numerics/fixed-point.js';
import type { Cell } from './cell.js';
import { solveChannel, type Channel } from './channel.js';
import type { Occupancy } from './contention.js';

export type Start = 'idle' | 'saturated';

export interface Equilibrium<Q extends Occupancy> {
  channel: Channel;
  /** What `queuesUnder` made of that channel. */
  buffers: Q[];
  residual: number;
}

/** The fixed point between the channel and the queues: busier queues slow the channel, which keeps them busier. */
export function solveEquilibrium<Q extends Occupancy>(
  cell: Cell,
  queuesUnder: (channel: Channel) => Q[],
  start: Start,
  tolerance = 1e-9,
): Equilibrium<Q> {
  const { contenders } = cell;
  // The unknowns lie in the unit cube: each queue's `busy`, then its `take` as a share of the largest.
  const pack = (occupancies: Occupancy[]): number[] =>
    occupancies.flatMap(({ busy, take }, i) => [busy, take / contenders[i].largestTake]);
  const unpack = (x: number[]): Occupancy[] =>
    contenders.map(({ largestTake }, i) => ({ busy: x[2 * i], take: Math.max(1, x[2 * i + 1] * largestTake) }));
  const first = contenders.map(({ frameRate, largestTake }) =>
    start === 'saturated' || frameRate === Infinity ? { busy: 1, take: largestTake } : { busy: 0, take: 1 },
  );
  let latest: Channel | undefined;
  const { channel, buffers, residual } = fixedPoint(
    (x) => {
      const channel = (latest = solveChannel(cell, unpack(x), latest));
      const buffers = queuesUnder(channel);
      return { channel, buffers, next: pack(buffers) };
    },
    pack(first),
    { tolerance, damping: 1 },
  );
  return { channel, buffers, residual: Math.max(residual, channel.residual) };
}
