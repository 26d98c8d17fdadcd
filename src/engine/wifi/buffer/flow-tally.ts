import { LogHistogram } from '../../numerics/log-histogram.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';

/** What a run counts of one flow. Times are in seconds, and summed over the stations. */
export class FlowTally {
  offered = 0;
  offeredBits = REAL_ZERO;
  overflowed = 0;
  delivered = 0;
  deliveredBits = REAL_ZERO;
  dropped = 0;
  expired = 0;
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
