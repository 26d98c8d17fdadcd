import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Medium } from './medium.js';
import type { StationQueue } from './station-queue.js';
import type { RadioTally } from './tallies.js';

/** One radio and its queues, the highest priority first. */
export class Station {
  readonly queues: StationQueue[] = [];
  private backloggedQueues = 0;
  private emptySince = REAL_ZERO;
  private onAirWhenEmptied = REAL_ZERO;

  constructor(
    readonly name: string,
    readonly radio: RadioTally,
    private readonly medium: Medium,
  ) {}

  highestDue(): StationQueue {
    let index = 0;
    while (!this.queues[index].isDue) index++;
    return this.queues[index];
  }

  queueFilled(): void {
    this.bookEmptyTime();
    this.backloggedQueues++;
  }

  queueEmptied(): void {
    this.backloggedQueues--;
    this.emptySince = this.medium.now;
    this.onAirWhenEmptied = this.medium.onAir;
  }

  /** Brings the tally up to now. */
  bookEmptyTime(): void {
    const { now, onAir } = this.medium;
    // A frame is dropped ahead of its timeout, so a queue may have been emptied in the future.
    if (this.backloggedQueues > 0 || now < this.emptySince) return;
    this.radio.empty += now - this.emptySince;
    this.radio.emptyOverheard += onAir - this.onAirWhenEmptied;
    this.emptySince = now;
    this.onAirWhenEmptied = onAir;
  }
}
