import { ModelError } from '../model-error.js';
import { sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import type { Truncation } from '../numerics/uniformization.js';
import type { Bmap } from '../traffic/bmap.js';
import { tailDecay } from './decay.js';
import { finiteDelayTail, lateFrames } from './delay-tail.js';
import { finiteLevelsSize, solveFiniteLevels } from './level-chain.js';
import { Occupancy, sumBeyond } from './occupancy.js';
import { queueChain } from './queue-chain.js';
import { serviceMoment, stageCount, type Service } from './queue.js';
import { invertedPoint, lengthMoments, moment, type CurvePoint, type QueueSolution } from './solution.js';

/** The numbers that the elimination may store: 400 MB. */
const MOST_ENTRIES = 5e7;
/** Its multiplications: some twenty seconds. */
const MOST_WORK = 2e10;

/** Why a chain of this size is not solved, as a clause; nothing if it is. */
export function finiteSizeObjection(phases: number, terms: number, buffer: number): string | undefined {
  const size = finiteLevelsSize(phases, terms, buffer);
  const excess = Math.max(size / MOST_ENTRIES, (2 * size * phases) / MOST_WORK);
  if (excess <= 1) return undefined;
  const states = ((buffer + 1) * phases).toLocaleString('en-US');
  const jump = Math.min(terms - 1, buffer).toLocaleString('en-US');
  return `its ${states} states (${phases} to a level), with jumps of up to ${jump} frames, are ${excess.toPrecision(2)} times the size limit`;
}

/** BMAP/G/1/K at any load, in time linear in K. Nothing is subtracted, so a tiny loss keeps its digits. */
export function solveFiniteBuffer(bmap: Bmap, service: Service, buffer: number): QueueSolution {
  const D = MatrixSeries.from(bmap);
  const truncation = { last: buffer - 1, tilt: tailDecay(bmap, service).perFrame };
  const stages = stageCount(service);
  const chain = queueChain(D, service, 1, truncation, (D.length + 1) * (stages ** 3 - 1));
  const terms = Math.max(D.length, chain.repeating.length - 1);
  const objection = finiteSizeObjection(chain.repeating.rows, terms, buffer);
  if (objection) throw new ModelError(`The queue is too large to solve: ${objection}.`);
  const weights = solveFiniteLevels(chain, buffer, chain.embedded ? buffer - 1 : buffer);
  const occupancy = new Occupancy(D, chain, weights.term(0), weights.slice(1));

  const { levels, arrivals } = occupancy;
  const accepted = sum(arrivals.subarray(0, buffer));
  const departures = arrivals.subarray(0, buffer).map((rate) => rate / accepted);
  const mean = serviceMoment(service, 1);
  const wait = moment(levels.subarray(1), 1) / accepted;
  const utilization = Math.min(sumBeyond(levels, 0), 1);
  return {
    means: {
      ...lengthMoments(levels, departures),
      delay: wait + mean,
      wait,
      // Brumelle's formula.
      virtualWait: accepted * (mean * wait + serviceMoment(service, 2) / 2),
      loss: arrivals[buffer] / (accepted + arrivals[buffer]),
      utilization,
    },
    curves: {
      lengthDistribution: (length) => levels[length] ?? 0,
      departureDistribution: (length) => departures[length] ?? 0,
      lengthTail: (length) => Math.min(sumBeyond(levels, length), 1),
      delayTail: delayTailOf(D, service, occupancy, truncation, accepted),
    },
    residual: Math.abs((accepted * mean) / utilization - 1),
  };
}

function delayTailOf(
  D: MatrixSeries,
  service: Service,
  occupancy: Occupancy,
  truncation: Truncation,
  accepted: number,
): (time: number) => CurvePoint {
  const { stages } = occupancy.chain;
  if (service.kind === 'phaseType' && stages) {
    let tail: ReturnType<typeof finiteDelayTail> | undefined;
    return (time) => invertedPoint((tail ??= finiteDelayTail(D, service, occupancy, stages))(time));
  }
  if (service.kind === 'discrete' && service.times.length === 1) {
    const late = lateFrames(D, service.times[0], truncation);
    return (time) => Math.min(late(occupancy, time) / accepted, 1);
  }
  return () => ({ note: 'With empirical service and a finite buffer, only the simulation gives the delay tail.' });
}
