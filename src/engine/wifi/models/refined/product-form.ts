import { sum } from '../../../numerics/matrices.js';
import type { Bmap } from '../../../traffic/bmap.js';
import type { MergedArrivals } from '../shared/feed.js';
import type { RefinedContender } from './cell.js';
import { cellIntensities, type GridPoint } from './intensity-grid.js';
import { between, column, positionIn } from './lattice.js';

/** A contender that is not saturated, and so has a share in the cell's backlog. */
export interface QueueClass {
  /** Its place among the cell's contenders. */
  index: number;
  contender: RefinedContender;
  feed: MergedArrivals;
  D: Bmap;
  /** The units of backlog that one of its frames counts for. */
  weight: number;
  grid: GridPoint[];
  /** Two columns of the grid. */
  intensities: Float64Array;
  serviceScvs: Float64Array;
}

export function withGrid(
  { index, contender, feed, D, weight }: Omit<QueueClass, GridPart>,
  grid: GridPoint[],
): QueueClass {
  const intensities = column(grid, ({ intensity }) => intensity);
  const serviceScvs = column(grid, ({ serviceScv }) => serviceScv);
  return { index, contender, feed, D, weight, grid, intensities, serviceScvs };
}

type GridPart = 'grid' | 'intensities' | 'serviceScvs';

/** The stations of one class whose sources are in one phase. */
export interface Subclass {
  /** The class's place among the classes, and its stations, their buffer and the weight of their frames. */
  member: number;
  count: number;
  buffer: number;
  weight: number;
  phase: number;
  /** By grid point: one station's queue lengths, its backlog's mean and variance, and the log of its chance to have none. */
  lengths: Float64Array[];
  means: Float64Array;
  variances: Float64Array;
  logEmpty: Float64Array;
  idleShares: Float64Array;
  /** Its place on its grid at each of the cell's intensities. */
  places: Float64Array;
  /** Batches a second: by size, and of any size. */
  batchRates: Float64Array;
  batchRate: number;
  /**
   * By the room that is left, up to the largest batch: the frames accepted in a second, the sum of the squares of those
   * batches, and the frames lost.
   */
  accepted: Float64Array;
  acceptedSquares: Float64Array;
  lost: Float64Array;
}

/** The cell's intensities are all those at which any subclass has a grid point, rising. */
export function subclassesOf(classes: readonly QueueClass[]): Subclass[] {
  const scales = classes.map(({ D, grid }) => D[0].map((_, phase) => cellIntensities(grid, phase)));
  const intensities = Float64Array.from(scales.flat().flatMap((scale) => [...scale])).sort();
  return classes.flatMap((queueClass, member) =>
    scales[member].map((scale, phase) =>
      subclassOf(
        queueClass,
        member,
        phase,
        intensities.map((each) => positionIn(scale, each)),
      ),
    ),
  );
}

function subclassOf(queueClass: QueueClass, member: number, phase: number, places: Float64Array): Subclass {
  const { grid, weight, D, contender } = queueClass;
  const batchRates = column(D, (Dk) => sum(Dk[phase])).fill(0, 0, 1);
  const byRoom = (value: (size: number, room: number) => number): Float64Array => {
    const totals = new Float64Array(D.length);
    for (let room = 0; room < D.length; room++)
      for (let size = 1; size < D.length; size++) totals[room] += batchRates[size] * value(size, room);
    return totals;
  };
  const queues = grid.map(({ phases }) => phases[phase]);
  return {
    member,
    count: contender.count,
    buffer: contender.queue.buffer,
    weight,
    phase,
    lengths: Array.from(queues, ({ lengths }) => lengths),
    means: column(queues, ({ mean }) => weight * mean),
    variances: column(queues, ({ variance }) => weight ** 2 * variance),
    logEmpty: column(queues, ({ lengths }) => Math.log(lengths[0] + 1e-100)),
    idleShares: column(queues, ({ idleShare }) => idleShare),
    places,
    batchRates,
    batchRate: sum(batchRates),
    accepted: byRoom(Math.min),
    acceptedSquares: byRoom((size, room) => Math.min(size, room) ** 2),
    lost: byRoom((size, room) => Math.max(0, size - room)),
  };
}

/** The cell at one load level as independent stations, from an empty medium to full buffers. */
export class ProductForm {
  /** The mean number of stations in each subclass. */
  readonly sizes: Float64Array;
  /** By the cell's intensity: the mean and variance of its backlog. */
  private readonly means: Float64Array;
  private readonly variances: Float64Array;
  private readonly places: Float64Array;

  constructor(
    readonly subclasses: readonly Subclass[],
    phaseShares: readonly number[][],
  ) {
    const sizes = (this.sizes = column(subclasses, ({ count, member, phase }) => count * phaseShares[member][phase]));
    this.places = new Float64Array(subclasses.length);
    this.means = new Float64Array(subclasses[0].places.length);
    this.variances = new Float64Array(this.means.length);
    for (let c = 0; c < subclasses.length; c++) {
      const { places, means, variances } = subclasses[c];
      for (let point = 0; point < places.length; point++) {
        this.means[point] += sizes[c] * between(means, places[point]);
        this.variances[point] += sizes[c] * between(variances, places[point]);
      }
    }
    for (let point = 1; point < this.means.length; point++)
      this.means[point] = Math.max(this.means[point], this.means[point - 1]);
  }

  /** Each subclass's fractional place on its grid when the stations hold this backlog on average, until the next call. */
  placesAt(backlog: number): Float64Array {
    const { subclasses, places } = this;
    const point = positionIn(this.means, backlog);
    for (let c = 0; c < places.length; c++) places[c] = between(subclasses[c].places, point);
    return places;
  }

  /** Of the backlog, at the intensity at which this is its mean. */
  varianceAt(backlog: number): number {
    return between(this.variances, positionIn(this.means, backlog));
  }
}
