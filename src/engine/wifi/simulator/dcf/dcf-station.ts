import { REAL_ZERO } from '../../../numerics/real-zero.js';
import type { Feed, QueuePlan } from '../../buffer/feed.js';
import type { Medium } from '../medium.js';
import type { RadioTally } from '../tallies.js';
import { FrameLine, type Flag, type Foresight } from './frame-line.js';

/** Stations, linked by `follower`. */
export type StationList = DcfStation | undefined;

/** A line of frames with its backoff and its radio, in one object. The fields are those of `BackoffEntity` and `Station`. */
export class DcfStation extends FrameLine {
  window = 0;
  failures = 0;
  backlogged: Flag = 0;
  offGrid: Flag = 0;
  expiry = REAL_ZERO;
  counter = 0;
  resume = REAL_ZERO;
  timeout = REAL_ZERO;
  start = REAL_ZERO;
  follower: DcfStation | undefined = undefined;
  emptySince = REAL_ZERO;
  onAirWhenEmptied = REAL_ZERO;
  readonly cwMin: number;
  readonly cwMax: number;

  constructor(
    readonly name: string,
    readonly id: number,
    readonly radio: RadioTally,
    plan: QueuePlan,
    feed: Feed,
    foresight: Foresight,
  ) {
    super(plan, feed, foresight);
    this.window = this.cwMin = plan.queue.cwMin | 0;
    this.cwMax = plan.queue.cwMax | 0;
  }

  /** Brings the radio's tally up to the medium's `now`. The buffer must have been empty until then. */
  bookEmptyTime({ now, onAir }: Medium): void {
    // A frame is dropped ahead of its timeout, so the buffer may have been emptied in the future.
    if (now < this.emptySince) return;
    this.radio.empty += now - this.emptySince;
    this.radio.emptyOverheard += onAir - this.onAirWhenEmptied;
    this.emptySince = now;
    this.onAirWhenEmptied = onAir;
  }
}
