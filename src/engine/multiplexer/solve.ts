import type { CurveRequests, Measurement } from '../measurement.js';
import { ModelError } from '../model-error.js';
import { sum } from '../numerics/matrices.js';
import { finiteSizeObjection } from '../queues/finite-buffer.js';
import { backlogFromLevels } from './backlog.js';
import { solveContinuous } from './continuous.js';
import { solveDiscrete } from './discrete.js';
import { backlogMeasurements, unstableMeasurements } from './measurements.js';
import { exactModel, exactPhases, type Modulated } from './modulated.js';
import { multiStateModel } from './multi-state.js';
import { inSlots, isStable, offeredRate, type Multiplexer, type SlottedLoad } from './multiplexer.js';
import { twoStateModel, type BulkSize, type OverloadTime } from './two-state.js';
import { NARROW_PHASES, wideLevelsWork } from './wide-levels.js';

/** Multiplications: about half a minute. */
const MAX_WORK = 7e10;
/** Stored numbers: 400 MB. */
const MAX_ENTRIES = 5e7;
/** About the most cells of voice and video that come in one slot, short of a negligible probability. */
const STREAM_TERMS = 35;
/** Cyclic reduction takes about this many products of two whole series. */
const UNLIMITED_PRODUCTS = 20;
/** The estimates of work hold up to this many cells and switches in a slot. */
const MAX_EVENTS = 100;
const MAX_RESIDUAL = 1e-6;

export interface MultiplexerSolution {
  measurements: Measurement[];
  /** The relative gap between the cells accepted and the cells sent. */
  residual?: number;
  warnings?: string[];
}

export function solveExact(multiplexer: Multiplexer, curves: CurveRequests = {}): MultiplexerSolution {
  return solve(multiplexer, exactModel, curves);
}

export function solveTwoState(
  multiplexer: Multiplexer,
  overloadTime: OverloadTime = 'bound',
  curves: CurveRequests = {},
  bulkSize: BulkSize = 'maximum',
): MultiplexerSolution {
  if (bulkSize !== 'maximum' && multiplexer.time === 'continuous') {
    throw new ModelError('`bulkSize` needs `time = discrete`: in continuous time the cells are a Poisson stream.');
  }
  return solve(multiplexer, (load) => twoStateModel(load, overloadTime, bulkSize), curves);
}

export function solveMultiState(
  multiplexer: Multiplexer,
  curves: CurveRequests = {},
  rates?: number,
): MultiplexerSolution {
  return solve(multiplexer, (load) => multiStateModel(load, rates), curves);
}

function solve(
  multiplexer: Multiplexer,
  modelOf: (load: SlottedLoad) => Modulated,
  curves: CurveRequests,
): MultiplexerSolution {
  const load = inSlots(multiplexer);
  const offered = offeredRate(load);
  if (offered === 0)
    return { measurements: backlogMeasurements(multiplexer, backlogFromLevels(Float64Array.of(1), 0), curves) };
  if (!isStable(load)) return { measurements: unstableMeasurements(multiplexer, curves) };
  const backlog = (load.time === 'discrete' ? solveDiscrete : solveContinuous)(modelOf(load), load);
  const residual = Math.abs((offered * (1 - backlog.means.loss)) / backlog.means.utilization - 1);
  if (!(residual < MAX_RESIDUAL)) {
    throw new ModelError('The chain could not be solved: its probabilities span too many orders of magnitude.');
  }
  return { measurements: backlogMeasurements(multiplexer, backlog, curves), residual };
}

/** Why a chain of this many phases is too large, as a clause; nothing if it fits. */
export function sizeObjection({ time, buffer, data }: Multiplexer, phases: number): string | undefined {
  const terms = Math.min((data.rate > 0 ? data.sizes.length : 0) + STREAM_TERMS, buffer + 1);
  const count = (value: number): string => value.toLocaleString('en-US');
  if (buffer === Infinity) {
    const fits = UNLIMITED_PRODUCTS * terms ** 2 * (phases + 2) ** 3 <= MAX_WORK;
    const size = `${count(phases)} phases, with jumps of up to ${count(terms)} cells,`;
    return fits ? undefined : `its ${size} are too many for an unlimited buffer`;
  }
  if (phases <= NARROW_PHASES) return finiteSizeObjection(phases, terms, buffer);
  const excess = Math.max(
    wideLevelsWork(phases, time === 'discrete' ? 8 : phases, terms, buffer) / MAX_WORK,
    ((2 * buffer + 6 * terms) * phases ** 2) / MAX_ENTRIES,
  );
  if (excess <= 1) return undefined;
  const size = `${count(phases * (buffer + 1))} states (${count(phases)} phases × ${count(buffer + 1)} levels)`;
  return `its chain has ${size}, which would take ${count(Number(excess.toPrecision(2)))} times the limit on time or memory`;
}

export function exactObjection(multiplexer: Multiplexer): string | undefined {
  const objection = sizeObjection(multiplexer, exactPhases(multiplexer));
  if (objection) return objection;
  const { voice, video } = inSlots(multiplexer);
  const switches = sum([voice, video].map(({ count, turnOn, turnOff }) => count * Math.max(turnOn, turnOff)));
  if (multiplexer.time === 'discrete' && switches > 1)
    return 'it lets one source switch in a slot, and here more would';
  const events = switches + voice.count * voice.rate + video.count * video.rate;
  return events > MAX_EVENTS ? `its sources can send or switch over ${MAX_EVENTS} times in a slot` : undefined;
}
