import { LogHistogram } from '../../numerics/log-histogram.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';

// What a run counts. Times are in seconds, and summed over the stations.

export class FlowTally {
  offered = 0;
  offeredBits = REAL_ZERO;
  overflowed = 0;
  delivered = 0;
  deliveredBits = REAL_ZERO;
  dropped = 0;
  /** Of the MPDUs that were lost from aggregates of which others arrived. */
  spoiledBits = REAL_ZERO;
  /** Transmissions headed by one of its frames, those that collided, and the frames that all of them held. */
  attempts = 0;
  collisions = 0;
  framesSent = 0;
  /** Over the delivered frames. */
  delay = REAL_ZERO;
  accessDelay = REAL_ZERO;
  delays = new LogHistogram();
  /** With `delay`, the integral of the number of frames in the buffer. */
  otherStay = REAL_ZERO;
}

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
