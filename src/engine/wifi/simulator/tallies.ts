import { LogHistogram } from '../../numerics/log-histogram.js';

// What a run counts. Times are in seconds, and summed over the stations.

export class FlowTally {
  offered = 0;
  offeredBits = 0;
  overflowed = 0;
  delivered = 0;
  deliveredBits = 0;
  dropped = 0;
  /** Of the MPDUs that were lost from aggregates of which others arrived. */
  spoiledBits = 0;
  /** Transmissions headed by one of its frames, those that collided, and the frames that all of them held. */
  attempts = 0;
  collisions = 0;
  framesSent = 0;
  /** Over the delivered frames. */
  delay = 0;
  accessDelay = 0;
  delays = new LogHistogram();
  /** With `delay`, the integral of the number of frames in the buffer. */
  otherStay = 0;
}

/** The radios of one group. */
export class RadioTally {
  /** In exchanges that were answered: their time, and the parts of it spent sending and receiving. */
  success = 0;
  successSent = 0;
  successReceived = 0;
  /** From the start of a failed attempt to its timeout. */
  failure = 0;
  failureSent = 0;
  failureReceived = 0;
  failureOverheard = 0;
  /** With no frame in any queue. */
  empty = 0;
  emptyOverheard = 0;
}

export class ChannelTally {
  elapsed = 0;
  onAir = 0;
  /** Busy periods, each of which is one slot to a waiting station. */
  accesses = 0;
  /** These four add up to `elapsed`. The first two include the interframe space that follows. */
  success = 0;
  failure = 0;
  backoff = 0;
  idle = 0;
}
