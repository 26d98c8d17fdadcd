import { dot } from '../../../numerics/matrices.js';
import { phaseProbabilities, type Bmap } from '../../../traffic/bmap.js';
import { nearestExchange, type RefinedCell, type RefinedContender } from './cell.js';
import { inSequence, merged } from './duration.js';
import { ServiceTimes, type Rivals } from './service.js';
import { StationSolver, type SolvedStation } from './station-queue.js';

/** One station, solved for one steady intensity of its rivals. */
export interface Rung extends SolvedStation {
  intensity: number;
  service: ServiceTimes;
  /** Of the service of one frame: the mean, the squared coefficient of variation, and what an empty queue saves. */
  serviceTime: number;
  serviceScv: number;
  wakeupSaving: number;
}

/** The first rungs double the intensity, over this range around saturation. */
const LOWEST = 2 ** -6;
const HIGHEST = 2 ** 4;
const MOST_HALVINGS = 9;

/**
 * A station's queue from an empty medium to a full buffer. Rungs are added until the log odds of the buffer's filled
 * share differ by less than `widestStep` between neighbours. With no rival there is one rung.
 */
export function ladderOf(
  cell: RefinedCell,
  contender: RefinedContender,
  D: Bmap,
  rivals: Rivals,
  widestStep: number,
): Rung[] {
  const solver = new StationSolver(contender, D);
  const { buffer } = contender.queue;
  const rungAt = (intensity: number): Rung => {
    const service = new ServiceTimes(cell, contender, rivals, intensity);
    const queue = solver.solve(service);
    const backoff = service.firstBackoff();
    const { delivered, dropped } = service.attempts(contender.exchanges[0]);
    const { mean, variance } = inSequence(backoff, merged([...delivered, dropped]));
    const wakeupSaving = backoff.mean - queue.wakeupAccess;
    return { ...queue, intensity, service, serviceTime: mean, serviceScv: variance / mean ** 2, wakeupSaving };
  };
  const filling = (mean: number): number => Math.log((mean + 0.1) / (buffer - mean + 0.5));
  const shares = phaseProbabilities(D);
  const isWide = (low: Rung, high: Rung): boolean =>
    dot(
      shares,
      low.phases.map(({ mean }, j) => (filling(high.phases[j].mean) - filling(mean)) ** 2),
    ) >
    widestStep ** 2;
  const upTo = (low: Rung, high: Rung, halvings: number): Rung[] => {
    if (halvings === MOST_HALVINGS || !isWide(low, high)) return [high];
    const middle = rungAt((low.intensity + high.intensity) / 2);
    return [...upTo(low, middle, halvings + 1), ...upTo(middle, high, halvings + 1)];
  };

  const ladder = [rungAt(0)];
  for (let share = LOWEST; share <= HIGHEST && rivals.saturation > 0; share *= 2) {
    const top = ladder[ladder.length - 1];
    if (share > 1 && top.phases.every(({ mean }) => mean > buffer - 0.5)) break;
    ladder.push(...upTo(top, rungAt(share * rivals.saturation), 0));
  }
  return ladder;
}

/** The whole cell's intensity at each rung, for a station in this phase: its rivals' and its own. It never falls. */
export function cellIntensities(contender: RefinedContender, ladder: readonly Rung[], phase: number): number[] {
  let highest = 0;
  return ladder.map(({ intensity, service, phases }) => {
    const { services, burst } = phases[phase];
    highest = Math.max(
      highest * (1 + 1e-9),
      intensity + service.ownIntensity(services, nearestExchange(contender, burst)),
    );
    return highest;
  });
}
