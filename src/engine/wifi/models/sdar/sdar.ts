// The iteration and the measures of Panda and Kumar's sections IV and V.
import { fixedPoint } from '../../../numerics/fixed-point.js';
import { dot, sum } from '../../../numerics/matrices.js';
import type { ByMetric } from '../../metrics.js';
import type { Network } from '../../network.js';
import { decouplingDoubts } from '../bianchi/decoupling.js';
import { withDoubts } from '../bianchi/doubts.js';
import { cellOf, flowsOf, meanPayloadBits, type Cell } from '../shared/cell.js';
import { flowMeasurements, NOTHING_DELIVERED, SATURATED, type Missing } from '../shared/flow-results.js';
import type { Solution } from '../shared/solution.js';
import { firstBuffer } from '../unlimited/unlimited.js';
import { slotLaws, type SlotLaw } from './channel-slots.js';
import { poissonTerms, SLOT_KINDS, TaggedChain, type SlotKind, type TaggedSystem } from './tagged-chain.js';

type SlotLengths = Record<SlotKind, number>;

/** The most multiplications in one solution of the chain, and the most numbers that it stores. */
const MAX_WORK = 4e8;
const MAX_ENTRIES = 2e7;
const MAX_ARRIVALS_IN_A_SLOT = 100;
const NOTABLE_DROP = 0.01;

/**
 * All stations must be alike, each saturated or with Poisson arrivals, of one frame size. `unlimited` says that their
 * buffers stand for infinite ones, whose stability is judged elsewhere.
 */
export function solveSdar(network: Network, unlimited = false): Solution {
  const cell = cellOf(network);
  const { rule, queue, frameRate } = cell.contenders[0];
  const stations = sum(cell.groups.map(({ count }) => count));
  const lengths = slotLengthsOf(cell);
  const laws = slotLaws(rule, stations);
  const { servedRate, overflow, attemptRate, values, residual } =
    frameRate < Infinity
      ? unsaturatedMeasures({ stations, buffer: queue.buffer, laws }, lengths, frameRate)
      : saturatedMeasures(laws[stations], lengths, stations);
  const flows = flowsOf(network).map((flow, i) => ({
    name: flow.name,
    stations: cell.groups[i].count,
    meanPayloadBits: meanPayloadBits(flow),
    ...{ offeredRate: frameRate, servedRate, attemptRate, overflow, values },
  }));
  const warnings = [
    ...(unlimited ? [] : stabilityWarnings(laws, lengths, frameRate)),
    ...retryLimitWarnings(values.collision, network.maxAttempts),
  ];
  const doubts = decouplingDoubts([{ contender: cell.contenders[0], collision: values.collision }]);
  return withDoubts({ measurements: flowMeasurements(flows), warnings, residual }, doubts);
}

/** The size limit that a network of identical Poisson stations breaks, as a clause. */
export function sdarSizeLimit(cell: Cell): string | undefined {
  const { queue, frameRate } = cell.contenders[0];
  const stations = sum(cell.groups.map(({ count }) => count));
  const meanArrivals = frameRate * Math.max(...Object.values(slotLengthsOf(cell)));
  if (meanArrivals > MAX_ARRIVALS_IN_A_SLOT) {
    return `it takes at most ${MAX_ARRIVALS_IN_A_SLOT} arrivals at a station during one transmission`;
  }
  const buffer = firstBuffer(queue);
  const entries = (buffer + 1) * stations ** 2 * Math.min(buffer + 1, poissonTerms(meanArrivals).length);
  if (entries <= MAX_ENTRIES && entries * stations <= MAX_WORK) return undefined;
  return `its chain is too large for ${stations} stations with buffers of ${buffer}`;
}

/** Every transmission is followed by one backoff slot: their approximation A.1. */
function slotLengthsOf({ slot, contenders }: Cell): SlotLengths {
  const [{ access }] = contenders[0].accesses(1);
  return { idle: slot, success: slot + access.successTime, collision: slot + access.collisionTime };
}

function meanSlotLength(law: SlotLaw, lengths: SlotLengths): number {
  return sum(SLOT_KINDS.map((kind) => law[kind] * lengths[kind]));
}

/** The other stations are like the tagged one, which gives qₙ: their (8). */
function iterate(system: TaggedSystem): { states: Float64Array; residual: number } {
  const { stations, buffer } = system;
  const chain = new TaggedChain(system);
  // The unknowns are (1 + qₙ)/2, so that a qₙ of 1e-50 need not be found to nine digits.
  return fixedPoint(
    (unknowns) => {
      const states = chain.solve(unknowns.map((x) => Math.max(0, 2 * x - 1)));
      const next = unknowns.map((current, others) => {
        let busy = 0;
        for (let level = 1; level <= buffer; level++) busy += states[level * stations + others];
        // Where n never occurs, qₙ stays as it is; any fixed stand-in would make the iteration flip back and forth.
        return busy > 1e-280 ? (1 + states[stations + others] / busy) / 2 : current;
      });
      return { states, next };
    },
    new Array<number>(stations).fill(1),
    { tolerance: 1e-10, damping: 1 },
  );
}

interface Measures {
  servedRate: number;
  attemptRate: number;
  overflow: number;
  values: { collision: number } & ByMetric<number | Missing>;
}

function saturatedMeasures(law: SlotLaw, lengths: SlotLengths, stations: number): Measures & { residual: number } {
  const time = meanSlotLength(law, lengths);
  const servedRate = law.success / stations / time;
  const accessDelay = servedRate > 0 ? 1 / servedRate : NOTHING_DELIVERED;
  const waits = { delay: SATURATED, queueDelay: SATURATED, accessDelay };
  const values = { ...waits, collision: law.conflict, attempt: law.attempt, queueLength: SATURATED };
  return { servedRate, attemptRate: law.attempt / time, overflow: 0, values, residual: 0 };
}

function unsaturatedMeasures(
  cell: Omit<TaggedSystem, 'arrivals'>,
  lengths: SlotLengths,
  frameRate: number,
): Measures & { residual: number } {
  const arrivals = {
    idle: poissonTerms(frameRate * lengths.idle),
    success: poissonTerms(frameRate * lengths.success),
    collision: poissonTerms(frameRate * lengths.collision),
  };
  const system = { ...cell, arrivals };
  const { states, residual } = iterate(system);
  return { ...measuresOf(system, lengths, states), residual };
}

function measuresOf(
  { stations, buffer, laws, arrivals }: TaggedSystem,
  lengths: SlotLengths,
  states: Float64Array,
): Measures {
  // Per channel slot, at the tagged station. `leftBehind[j]` counts the departures that leave j frames.
  let [time, attempts, collisions, lost] = [0, 0, 0, 0];
  const leftBehind = new Array<number>(buffer).fill(0);
  states.forEach((probability, state) => {
    const level = Math.floor(state / stations);
    const active = (state % stations) + Math.min(level, 1);
    const law = laws[active];
    time += probability * meanSlotLength(law, lengths);
    for (const kind of SLOT_KINDS) {
      arrivals[kind].forEach(
        (share, count) => (lost += probability * law[kind] * share * Math.max(0, level + count - buffer)),
      );
    }
    if (level === 0) return;
    attempts += probability * law.attempt;
    collisions += probability * law.attempt * law.conflict;
    arrivals.success.forEach((share, count) => {
      leftBehind[Math.min(level + count, buffer) - 1] += (probability * law.success * share) / active;
    });
  });
  const served = sum(leftBehind);
  const overflow = lost > 0 ? lost / (served + lost) : 0;
  // Accepted arrivals find what departures leave, and Poisson arrivals see time averages.
  const timeShares = [...leftBehind.map((count) => (served > 0 ? count / (served + lost) : 0)), overflow];
  const queueLength = dot(timeShares, [...timeShares.keys()]);
  const busy = sum(timeShares.slice(1));
  const perFrame = (frames: number): number | Missing => (served > 0 ? (frames * time) / served : NOTHING_DELIVERED);
  return {
    servedRate: served / time,
    attemptRate: attempts / time,
    overflow,
    values: {
      delay: perFrame(queueLength),
      queueDelay: perFrame(Math.max(0, queueLength - busy)),
      accessDelay: perFrame(busy),
      collision: attempts > 0 ? collisions / attempts : 0,
      attempt: attempts,
      queueLength,
    },
  };
}

/** Their Theorem 3.1. */
function stabilityWarnings(laws: readonly SlotLaw[], lengths: SlotLengths, frameRate: number): string[] {
  const stations = laws.length - 1;
  const stableRate = Math.min(...laws.slice(1).map((law) => law.success / meanSlotLength(law, lengths))) / stations;
  if (frameRate < stableRate) return [];
  return [
    `The stability condition fails: unlimited queues are sure to be stable only below ${Number(stableRate.toPrecision(4))} ` +
      `frames a second at each of ${stations} stations, the least saturation throughput of any number of them. ` +
      'Delay and loss here depend on the buffer.',
  ];
}

export function retryLimitWarnings(collision: number, maxAttempts: number): string[] {
  if (collision ** maxAttempts <= NOTABLE_DROP) return [];
  return [
    `The model retries a frame without limit, but here more than ${100 * NOTABLE_DROP}% of frames would be dropped.`,
  ];
}
