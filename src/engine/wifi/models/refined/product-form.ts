import { sum } from '../../../numerics/matrices.js';
import type { Bmap } from '../../../traffic/bmap.js';
import type { MergedArrivals } from '../shared/feed.js';
import type { RefinedContender } from './cell.js';
import { cellIntensities, type GridPoint } from './intensity-grid.js';
import { between, positionIn } from './lattice.js';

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
}

/** The stations of one class whose sources are in one phase. */
export interface Subclass {
  queueClass: QueueClass;
  /** The class's place among the classes. */
  member: number;
  phase: number;
  /** By grid point: the mean and variance of one station's backlog, and the logarithm of its chance to have none. */
  means: number[];
  variances: number[];
  logEmpty: number[];
  idleShares: number[];
  serviceScvs: number[];
  /** Its place on its grid at each of the cell's intensities. */
  places: number[];
  /** Batches a second: by size, and of any size. */
  batchRates: number[];
  batchRate: number;
  /**
   * By the room that is left, up to the largest batch: the frames accepted in a second, the sum of the squares of those
   * batches, and the frames lost.
   */
  accepted: number[];
  acceptedSquares: number[];
  lost: number[];
}

/** The cell's intensities are all those at which any subclass has a grid point, rising. */
export function subclassesOf(classes: readonly QueueClass[]): Subclass[] {
  const scales = classes.map(({ D, grid }) => D[0].map((_, phase) => cellIntensities(grid, phase)));
  const intensities = Float64Array.from(scales.flat(2)).sort();
  return classes.flatMap((queueClass, member) =>
    scales[member].map((scale, phase) =>
      subclassOf(
        queueClass,
        member,
        phase,
        Array.from(intensities, (each) => positionIn(scale, each)),
      ),
    ),
  );
}

function subclassOf(queueClass: QueueClass, member: number, phase: number, places: number[]): Subclass {
  const { grid, weight, D } = queueClass;
  const batchRates = D.map((Dk, size) => (size === 0 ? 0 : sum(Dk[phase])));
  const byRoom = (value: (size: number, room: number) => number): number[] =>
    D.map((_, room) => batchRates.reduce((total, rate, size) => total + rate * value(size, room), 0));
  const queues = grid.map(({ phases }) => phases[phase]);
  return {
    queueClass,
    member,
    phase,
    means: queues.map(({ mean }) => weight * mean),
    variances: queues.map(({ variance }) => weight ** 2 * variance),
    logEmpty: queues.map(({ lengths }) => Math.log(lengths[0] + 1e-100)),
    idleShares: queues.map(({ idleShare }) => idleShare),
    serviceScvs: grid.map(({ serviceScv }) => serviceScv),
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
  readonly sizes: number[];
  /** By the cell's intensity: the mean and variance of its backlog. */
  private readonly means: number[] = [];
  private readonly variances: number[] = [];

  constructor(
    readonly subclasses: readonly Subclass[],
    phaseShares: readonly number[][],
  ) {
    this.sizes = subclasses.map(
      ({ queueClass, member, phase }) => queueClass.contender.count * phaseShares[member][phase],
    );
    let highest = 0;
    for (let point = 0; point < subclasses[0].places.length; point++) {
      let mean = 0;
      let variance = 0;
      for (let c = 0; c < subclasses.length; c++) {
        const { places, means, variances } = subclasses[c];
        mean += this.sizes[c] * between(means, places[point]);
        variance += this.sizes[c] * between(variances, places[point]);
      }
      this.means.push((highest = Math.max(highest, mean)));
      this.variances.push(variance);
    }
  }

  /** The fractional index of the intensity at which the stations hold this backlog on average. */
  pointOf(backlog: number): number {
    return positionIn(this.means, backlog);
  }

  /** Each subclass's fractional place on its grid. */
  placesAt(point: number): number[] {
    return this.subclasses.map(({ places }) => between(places, point));
  }

  varianceAt(point: number): number {
    return between(this.variances, point);
  }
}
