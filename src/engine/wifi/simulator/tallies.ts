import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { QueuePlan } from '../buffer/feed.js';
import { FlowTally } from '../buffer/flow-tally.js';
import type { StationGroup } from '../network.js';

// What a run counts. Times are in seconds, and summed over the stations.

/** The radios of one group. */
export class RadioTally {
  /** In exchanges that were answered: their time, and the parts of it spent sending and receiving. */
  success = REAL_ZERO;
  successSent = REAL_ZERO;
  successReceived = REAL_ZERO;
  /** From the start of a failed attempt to its timeout. */
  failure = REAL_ZERO;
  failureSent = REAL_ZERO;
  failureReceived = REAL_ZERO;
  failureOverheard = REAL_ZERO;
  /** With no frame in any queue. */
  empty = REAL_ZERO;
  emptyOverheard = REAL_ZERO;
}

export class ChannelTally {
  elapsed = REAL_ZERO;
  onAir = REAL_ZERO;
  /** Busy periods, each of which is one slot to a waiting station. */
  accesses = 0;
  /** These four add up to `elapsed`. The first two include the interframe space that follows. */
  success = REAL_ZERO;
  failure = REAL_ZERO;
  backoff = REAL_ZERO;
  idle = REAL_ZERO;
}

export interface GroupTallies {
  group: StationGroup;
  radio: RadioTally;
  plans: QueuePlan[];
}

export function clearTallies(cell: { tally: ChannelTally; groups: GroupTallies[] }): void {
  Object.assign(cell.tally, new ChannelTally());
  for (const { radio, plans } of cell.groups) {
    Object.assign(radio, new RadioTally());
    for (const { tally } of plans.flatMap(({ flows }) => flows)) Object.assign(tally, new FlowTally());
  }
}
