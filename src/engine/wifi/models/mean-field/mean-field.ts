// Najjari, "Performance Modeling and Analysis of Wireless Local Area Networks with Bursty Traffic", chapters 4 and 5.
import { TOTAL } from '../../../measurement.js';
import { relativeDistance } from '../../../numerics/fixed-point.js';
import type { NetworkMeasurement } from '../../metrics.js';
import type { Network } from '../../network.js';
import { contestedIn, decouplingDoubts } from '../bianchi/decoupling.js';
import { withDoubts } from '../bianchi/doubts.js';
import { cellOf } from '../shared/cell.js';
import { airtimeMeasurements, airtimeOf, flowResultsOf, isStarved } from '../shared/channel-results.js';
import type { Channel, QueueState } from '../shared/channel.js';
import { energyOf } from '../shared/energy.js';
import { solveEquilibrium, type Equilibrium, type Start } from '../shared/equilibrium.js';
import { feedOf, flowsInBuffer, type MergedArrivals, type FlowInBuffer } from '../shared/feed.js';
import { flowMeasurements, NOTHING_DELIVERED, SATURATED, type FlowResult } from '../shared/flow-results.js';
import { solveBuffer, serviceTimeOf, type SolvedBuffer } from './buffer.js';
import { accessDelayOf, meanLeadOf, meanTime, servicesOf } from '../shared/service.js';
import type { Solution, Variant } from '../shared/solution.js';

export interface MeanFieldOptions {
  /** The original gives a dropped frame the service time of a delivered one. */
  variant?: Variant;
  /** Where the iteration starts, which matters when there are two fixed points. */
  start?: Start;
}

/** Fixed points closer than this are one. At a fold the iteration itself stops about √(1e-9) from its limit. */
const SAME_POINT = 1e-3;
const NOTABLE_SHORTFALL = 0.03;

/** Every flow must be Markovian or saturated. */
export function solveMeanField(network: Network, options: MeanFieldOptions = {}): Solution {
  const { variant = 'original', start = 'idle' } = options;
  const cell = cellOf(network);
  const feeds = cell.contenders.map(({ queue }) => feedOf(queue));
  const solveFrom = (from: Start, tolerance?: number): Equilibrium<SolvedBuffer> =>
    solveEquilibrium(
      cell,
      ({ queues }) => queues.map((state, i) => solveBuffer(state, feeds[i], variant)),
      from,
      tolerance,
    );
  const otherStart = start === 'idle' ? 'saturated' : 'idle';
  const found = solveFrom(start);
  const other = solveFrom(otherStart, 1e-7);
  const busy = ({ buffers }: Equilibrium<SolvedBuffer>): number[] => buffers.map((buffer) => buffer.busy);

  const warnings = variant === 'original' ? droppedFrameWarnings(found.channel) : [];
  if (relativeDistance(busy(found), busy(other)) > SAME_POINT) {
    warnings.push(secondPointWarning(measurementsOf(network, other, feeds, variant), otherStart));
  }
  const measurements = measurementsOf(network, found, feeds, variant);
  return withDoubts({ measurements, warnings, residual: found.residual }, decouplingDoubts(contestedIn(found.channel)));
}

function measurementsOf(
  network: Network,
  { channel, buffers }: Equilibrium<SolvedBuffer>,
  feeds: (MergedArrivals | undefined)[],
  variant: Variant,
): NetworkMeasurement[] {
  const inBuffer = buffers.map(({ solution }, i) => solution && feeds[i] && flowsInBuffer(feeds[i], solution));
  const ratesByFlow = channel.queues.map(({ contender }, i) =>
    contender.flowShares.map((share, flow) => inBuffer[i]?.[flow].acceptedRate ?? share * buffers[i].servedRate),
  );
  const flows = flowResultsOf(channel, ratesByFlow).flatMap((results, i) => {
    const state = channel.queues[i];
    const energy = state.contender.group.queues.length === 1 ? energyValues(network, state, buffers[i], variant) : {};
    return results.map((result, flow) => {
      const arrivals = inBuffer[i]?.[flow];
      const queueing = arrivals ? queueValues(state, buffers[i], arrivals, result) : SATURATED_QUEUE;
      return { ...result, overflow: arrivals?.overflow, values: { ...result.values, ...queueing, ...energy } };
    });
  });
  const servedRates = buffers.map(({ servedRate }) => servedRate);
  return [...flowMeasurements(flows), ...airtimeMeasurements(airtimeOf(channel, servedRates))];
}

function energyValues(
  network: Network,
  state: QueueState,
  buffer: SolvedBuffer,
  variant: Variant,
): FlowResult['values'] {
  const energy = energyOf(
    { ...state, busy: buffer.busy },
    buffer.serviceTime,
    network.phy.slot,
    network.power,
    variant,
  );
  if (buffer.servedRate > 0 && !isStarved(state)) return energy;
  return Object.fromEntries(Object.keys(energy).map((metric) => [metric, NOTHING_DELIVERED]));
}

const SATURATED_QUEUE = { queueDelay: SATURATED, queueLength: SATURATED };

function queueValues(
  { contender, view, services }: QueueState,
  { servedRate, serviceTime, takeOfFrames = 1, solution }: SolvedBuffer,
  { acceptedRate, relativeWait }: FlowInBuffer,
  { values: { accessDelay } }: FlowResult,
): FlowResult['values'] {
  if (!solution || acceptedRate === 0)
    return { delay: NOTHING_DELIVERED, queueDelay: NOTHING_DELIVERED, queueLength: 0 };
  // Little's law gives the stay of all frames, dropped ones too. The frames of a TXOP share its service time.
  const headTime = (serviceTime * accessDelayOf(services)) / serviceTimeOf(services, 'original');
  const wait = relativeWait * Math.max(0, solution.queueLength / servedRate - headTime);
  const queueLength = acceptedRate * (wait + headTime);
  if (typeof accessDelay !== 'number') return { delay: accessDelay, queueDelay: accessDelay, queueLength };
  const lead = meanLeadOf(servicesOf(contender, takeOfFrames, view));
  const delay = wait + accessDelay - lead;
  return { delay, accessDelay: Math.min(accessDelay, delay), queueDelay: Math.max(0, wait - lead), queueLength };
}

function droppedFrameWarnings({ queues }: Channel): string[] {
  const shortfalls = queues.map(({ services }) => 1 - serviceTimeOf(services, 'original') / meanTime(services));
  if (Math.max(...shortfalls) <= NOTABLE_SHORTFALL) return [];
  return [
    'The published model gives a dropped frame the service time of a delivered one. So many frames are dropped here ' +
      `that this shortens the mean service time by more than ${100 * NOTABLE_SHORTFALL}%. ` +
      'Use `meanField { variant = corrected }`.',
  ];
}

function secondPointWarning(measurements: NetworkMeasurement[], start: Start): string {
  const totals = measurements.filter(({ subject }) => subject === TOTAL);
  const shown = [
    { metric: 'throughput', scale: 1e-6, unit: ' Mb/s' },
    { metric: 'delay', scale: 1e3, unit: ' ms' },
    { metric: 'loss', scale: 100, unit: '%' },
  ].flatMap(({ metric, scale, unit }) => {
    const value = totals.find((measurement) => measurement.metric === metric)?.value;
    return typeof value === 'number' ? [`${metric} ${Number((value * scale).toPrecision(3))}${unit}`] : [];
  });
  return (
    `There is a second fixed point, with total ${shown.join(', ')}. The real cell may swing between the two. ` +
    `\`meanField { start = ${start} }\` gives the other in full.`
  );
}
