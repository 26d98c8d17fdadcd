import type { TransmitBuffer } from '../buffer/transmit-buffer.js';
import { BackoffEntity, type Grid } from './backoff-entity.js';
import type { Station } from './station.js';

/** One access category of a station: a backoff, and the buffer that it contends for. */
export class StationQueue extends BackoffEntity<StationQueue> {
  readonly txopLimit: number;

  constructor(
    readonly buffer: TransmitBuffer,
    readonly station: Station,
    /** Its place among the cell's queues. */
    readonly id: number,
    grid: Grid<StationQueue>,
  ) {
    super(buffer.plan.queue, grid);
    this.txopLimit = buffer.plan.queue.txopLimit;
  }
}
