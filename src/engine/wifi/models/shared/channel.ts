import type { Cell, Contender } from './cell.js';
import { solveContention, type Contention, type Occupancy } from './contention.js';
import { servicesOf, type MeanService } from './service.js';
import { Slots, type ChannelView } from './slots.js';

/** The state of the channel, for given occupancies of the queues. */
export interface Channel {
  cell: Cell;
  slots: Slots;
  queues: QueueState[];
  residual: number;
}

export interface QueueState extends Occupancy {
  contender: Contender;
  contention: Contention;
  view: ChannelView;
  services: MeanService[];
}

/** `near`, a channel under similar occupancies, shortens the search. */
export function solveChannel(cell: Cell, occupancies: readonly Occupancy[], near?: Channel): Channel {
  const guess = near?.queues.map(({ contention }) => contention.collision);
  const solution = solveContention(cell, occupancies, guess);
  const slots = new Slots(cell, solution.queues);
  const queues = cell.contenders.map((contender, i) => {
    const { busy, take } = occupancies[i];
    const view = slots.seenBy(i);
    return { busy, take, contender, contention: solution.queues[i], view, services: servicesOf(contender, take, view) };
  });
  return { cell, slots, queues, residual: solution.residual };
}

export function saturatedOccupancy({ largestTake }: Contender): Occupancy {
  return { busy: 1, take: largestTake };
}
