import type { Network } from '../../network.js';
import { isPlainCell } from '../../topology.js';
import { cellOf } from './cell.js';
import type { QueueState } from './channel.js';
import type { Occupancy } from './contention.js';
import { solveEquilibrium } from './equilibrium.js';
import { meanDepartures, meanTime, servicesOf } from './service.js';

/**
 * The offered load over the cell's capacity for that mix of traffic, or nothing when a flow is saturated. The capacity
 * is reached when all flows, scaled alike, keep one queue always busy. For identical stations it is Bianchi's throughput.
 */
export function loadFactor(network: Network): number | undefined {
  return isPlainCell(network) ? loadAsOneCell(network) : undefined;
}

/** The same for any network, as if all of its senders took turns on one channel. */
export function loadAsOneCell(network: Network): number | undefined {
  const cell = cellOf(network);
  if (cell.contenders.some(({ frameRate }) => frameRate === Infinity)) return undefined;
  if (cell.contenders.every(({ frameRate }) => frameRate === 0)) return 0;
  const factorOf = (queues: QueueState[]): number => Math.max(...queues.map(loadAtFullAccesses));
  const { channel } = solveEquilibrium(
    cell,
    ({ queues }) => {
      const factor = factorOf(queues);
      return queues.map((state) => fluidOccupancy(state, state.contender.frameRate / factor));
    },
    'saturated',
    1e-5,
  );
  return factorOf(channel.queues);
}

function loadAtFullAccesses({ contender, view }: QueueState): number {
  const services = servicesOf(contender, contender.largestTake, view);
  return (contender.frameRate * meanTime(services)) / meanDepartures(services);
}

/** A queue that sends single frames while that keeps up with `frameRate`, and beyond that as many as it must. */
function fluidOccupancy({ contender, services, take }: QueueState, frameRate: number): Occupancy {
  const needed = (take * frameRate * meanTime(services)) / meanDepartures(services);
  return { busy: Math.min(1, needed), take: Math.min(Math.max(1, needed), contender.largestTake) };
}
