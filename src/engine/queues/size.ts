import { sum, sumOfRows } from '../numerics/matrices.js';
import { frameRateByPhase, type Bmap } from '../traffic/bmap.js';
import { finiteSizeObjection } from './finite-buffer.js';
import { stageCount, type Service } from './queue.js';

/** Arrival phases × service stages. */
const MOST_STATES_A_LEVEL = 2000;
const MOST_UNLIMITED_PHASES = 256;
/** Frames² × phases³, the multiplications in one product of two series. */
const MOST_SERIES_WORK = 2e9;

/** Why the queue is too large to solve, as a clause. It is quick, so the solvers may still meet a limit on their way. */
export function sizeObjection(D: Bmap, service: Service, buffer: number): string | undefined {
  const phases = D[0].length;
  const stages = stageCount(service);
  if (phases * stages > MOST_STATES_A_LEVEL) {
    return `${phases} phases × ${stages} stages of service exceed the size limit of ${MOST_STATES_A_LEVEL}`;
  }
  if (buffer === Infinity && phases > MOST_UNLIMITED_PHASES) {
    return `an unlimited buffer may have ${MOST_UNLIMITED_PHASES} phases, and this one has ${phases}`;
  }
  const burst = service.kind === 'discrete' ? framesInBurst(D, Math.max(...service.times)) : 0;
  const frames = Math.min(Math.ceil(Math.max(burst, D.length - 1)), buffer);
  if ((service.kind === 'discrete' || buffer === Infinity) && frames ** 2 * phases ** 3 > MOST_SERIES_WORK) {
    const most = Math.floor(Math.sqrt(MOST_SERIES_WORK / phases ** 3));
    return `${frames} frames may arrive during one service, and the size limit with ${phases} phases is ${most}`;
  }
  return buffer < Infinity ? finiteSizeObjection(phases, frames + 1, buffer) : undefined;
}

/** The frames that the busiest phase brings within a time, if it lasts: a stay of fifty means is still counted. */
function framesInBurst(D: Bmap, time: number): number {
  const leaving = sumOfRows(D).map((row, phase) => sum(row.with(phase, 0)));
  return Math.max(...frameRateByPhase(D).map((rate, phase) => rate * Math.min(time, 50 / leaving[phase])));
}
