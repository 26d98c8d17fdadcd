import type { Splittable } from './splittable.js';

const PROGRESS_BINS = 129;
const DRIVE_BINS = 25;
const BINS = PROGRESS_BINS * DRIVE_BINS;

function binAmong(bins: number, share: number): number {
  return share > 0 ? (share < 1 ? (share * (bins - 1) + 1e-9) | 0 : bins - 1) : 0;
}

/**
 * RESTART's importance function. A state's level is the number of halvings in the probability of being at least as far,
 * in both progress and drive, so each level is reached from the one below about every second time. Levels decide only
 * the work and the variance: the estimate is unbiased with any.
 */
export class Thresholds {
  private readonly levels: Uint8Array;
  /** The tail probability of each bin, as a sum over the pilot runs, each weighted by its effort in that bin. */
  private readonly tails: Float64Array;
  private readonly efforts: Float64Array;

  constructor(private readonly routes: number) {
    this.levels = new Uint8Array(routes * BINS);
    this.tails = new Float64Array(routes * BINS);
    this.efforts = new Float64Array(routes * BINS);
  }

  newOccupancy(): Float64Array {
    return new Float64Array(this.routes * BINS);
  }

  /** The level of the simulation's state. Its bin on each route goes into `bins`. */
  locate({ progress, drive }: Splittable, bins: Int32Array): number {
    let level = 0;
    for (let route = 0; route < this.routes; route++) {
      const bin =
        route * BINS + binAmong(PROGRESS_BINS, progress[route]) * DRIVE_BINS + binAmong(DRIVE_BINS, drive[route]);
      bins[route] = bin;
      if (this.levels[bin] > level) level = this.levels[bin];
    }
    return level;
  }

  /** Takes in the share of time in each bin, from a run with the present levels. */
  learn(occupancy: Float64Array): void {
    const tail = new Float64Array(DRIVE_BINS);
    for (let row = occupancy.length - DRIVE_BINS; row >= 0; row -= DRIVE_BINS) {
      if ((row + DRIVE_BINS) % BINS === 0) tail.fill(0);
      for (let drive = DRIVE_BINS - 1, inRow = 0; drive >= 0; drive--) {
        const bin = row + drive;
        tail[drive] += inRow += occupancy[bin];
        this.tails[bin] += 2 ** this.levels[bin] * tail[drive];
        this.efforts[bin] += 2 ** this.levels[bin];
      }
    }
  }

  /** Sets the levels from what has been learnt, up to `top`. What was never seen lies one level above what was. */
  place(top: number): void {
    const seen = new Float64Array(this.levels.length);
    for (let bin = 0; bin < seen.length; bin++) {
      const below = Math.max(
        bin % DRIVE_BINS > 0 ? seen[bin - 1] : 0,
        bin % BINS >= DRIVE_BINS ? seen[bin - DRIVE_BINS] : 0,
      );
      const isSeen = this.tails[bin] > 0;
      seen[bin] = isSeen ? Math.max(below, Math.floor(-Math.log2(this.tails[bin] / this.efforts[bin]))) : below;
      this.levels[bin] = Math.min(top, seen[bin] + (isSeen ? 0 : 1));
    }
  }
}
