import { dot, sum } from '../../../numerics/matrices.js';
import { frameRateByPhase, phaseProbabilities, type Bmap } from '../../../traffic/bmap.js';
import type { RefinedCell } from './cell.js';
import { inSequence, merged } from './duration.js';
import { column } from './lattice.js';
import { ServiceMixture, type Service } from './service-mixture.js';
import type { Rivals } from './service.js';
import { StationSolver, type SolvedStation } from './station-queue.js';

/** One station, solved for one mean intensity of its rivals. */
export interface GridPoint extends SolvedStation {
  intensity: number;
  service: Service;
  /** Of the service of one frame: the mean, the squared coefficient of variation, and what an empty queue saves. */
  serviceTime: number;
  serviceScv: number;
  wakeupSaving: number;
}

/** The first points lie this factor apart, over this range around saturation. */
const SPACING = 4;
const LOWEST = 2 ** -4;
const HIGHEST = 2 ** 4;
const MOST_HALVINGS = 10;

/** A station's queue from an empty medium to a full buffer. With no rival there is one point. */
export class IntensityGrid {
  private readonly services: ServiceMixture;
  private readonly solver: StationSolver;
  private readonly buffer: number;
  private readonly frameShares: number[];

  constructor(
    cell: RefinedCell,
    index: number,
    D: Bmap,
    private readonly rivals: Rivals,
  ) {
    this.buffer = cell.contenders[index].queue.buffer;
    this.services = new ServiceMixture(cell, index, rivals);
    this.solver = new StationSolver(D, this.buffer);
    const flows = phaseProbabilities(D).map((share, j) => share * frameRateByPhase(D)[j]);
    this.frameShares = flows.map((flow) => flow / sum(flows));
  }

  coarsest(): GridPoint[] {
    const points = [this.pointAt(0)];
    for (let share = LOWEST; share <= HIGHEST && this.rivals.saturation > 0; share *= SPACING) {
      if (share > 1 && points[points.length - 1].phases.every(({ mean }) => mean > this.buffer - 0.5)) break;
      points.push(this.pointAt(share * this.rivals.saturation));
    }
    return points;
  }

  /** Adds points until the log odds of the buffer's filled share differ by less than `stepAfter` between neighbours. */
  refined(points: readonly GridPoint[], stepAfter: (point: number) => number): GridPoint[] {
    const upTo = (low: GridPoint, high: GridPoint, step: number, halvings: number): GridPoint[] => {
      if (halvings === MOST_HALVINGS || this.distance(low, high) <= step) return [high];
      const middle = this.pointAt(low.intensity > 0 ? Math.sqrt(low.intensity * high.intensity) : high.intensity / 2);
      return [...upTo(low, middle, step, halvings + 1), ...upTo(middle, high, step, halvings + 1)];
    };
    return points.flatMap((point, i) => (i === 0 ? [point] : upTo(points[i - 1], point, stepAfter(i - 1), 0)));
  }

  private distance(low: GridPoint, high: GridPoint): number {
    const filling = (mean: number): number => Math.log((mean + 0.1) / (this.buffer - mean + 0.5));
    const squares = low.phases.map(({ mean }, j) => (filling(high.phases[j].mean) - filling(mean)) ** 2);
    return Math.sqrt(dot(this.frameShares, squares));
  }

  private pointAt(intensity: number): GridPoint {
    const service = this.services.at(intensity);
    const { phases, wakeupAccess } = this.solver.solve(service);
    const { postBackoff, attempts } = service;
    const { mean, variance } = inSequence(postBackoff, merged([...attempts.delivered, attempts.dropped]));
    const wakeupSaving = postBackoff.mean - wakeupAccess;
    return {
      phases,
      wakeupAccess,
      intensity,
      service,
      serviceTime: mean,
      serviceScv: variance / mean ** 2,
      wakeupSaving,
    };
  }
}

/** The whole cell's intensity at each point, for a station in this phase: its rivals' and its own. It never falls. */
export function cellIntensities(grid: readonly GridPoint[], phase: number): Float64Array {
  let highest = 0;
  return column(grid, ({ intensity, service, phases }) => {
    highest = Math.max(highest * (1 + 1e-9), intensity + service.ownIntensity * (1 - phases[phase].lengths[0]));
    return highest;
  });
}
