// The simulation of any network. A plain cell has the fast kernel, and all others the one that is driven by events.
import { TOTAL, type CurveRequests, type RunSettings } from '../measurement.js';
import { ModelError } from '../model-error.js';
import { sum } from '../numerics/matrices.js';
import type { QueuePlan } from './buffer/feed.js';
import { measuredSwing } from './buffer/load-meter.js';
import type { FloorPlan, Timeline } from './drawings.js';
import { EventSimulation } from './events/event-simulation.js';
import type { NetworkMeasurement } from './metrics.js';
import { ENDLESS_GROWTH } from './models/shared/fill-time.js';
import type { Network } from './network.js';
import { createCell } from './simulator/create-cell.js';
import { simulatorObjection } from './simulator/limits.js';
import { measurementsOf } from './simulator/measurements.js';
import { floorPlanOf } from './space/floor-plan.js';
import { troublesOf } from './space/reach.js';
import { isPlainCell } from './topology.js';

const GROWING_SHARE = 0.01;

export interface RunOutcome {
  measurements: NetworkMeasurement[];
  warnings: string[];
  /** The few milliseconds that follow the run. */
  timeline?: Timeline;
  map?: FloorPlan;
}

/** One run. A map shows run 0. */
export function playNetwork(
  network: Network,
  settings: RunSettings,
  curves: CurveRequests = {},
  drawn: { timeline?: boolean; map?: boolean } = {},
): RunOutcome {
  const objection = simulatorObjection(network);
  if (objection) throw new ModelError(`The simulator cannot play this network: ${objection}.`);
  const { warmup, duration, seed } = settings;
  // The map's colours need each source followed, as `fairness` does.
  const followed = drawn.map ? { fairness: [], ...curves } : curves;
  const kernel = isPlainCell(network)
    ? createCell(network, settings, followed)
    : new EventSimulation(network, settings, followed);
  kernel.measure(warmup);
  kernel.measure(duration);
  const plans = kernel.groups.flatMap((group) => group.plans);
  const measurements = measurementsOf(kernel, network, curves);
  const meters = plans.flatMap(({ meter }) => meter ?? []);
  const offered = measurements.find(({ subject, metric }) => subject === TOTAL && metric === 'offered');
  if (offered && meters.length > 0) offered.swing = measuredSwing(network, meters, settings);
  return {
    measurements,
    warnings: [
      ...(kernel instanceof EventSimulation ? warningsOf(kernel) : []),
      ...(plans.some(grows) ? [ENDLESS_GROWTH] : []),
    ],
    map: drawn.map ? floorPlanOf(network, seed, { plans, duration }) : undefined,
    timeline: drawn.timeline ? kernel.recordTimeline() : undefined,
  };
}

/** An unlimited buffer that keeps a good part of what arrives, more than chance explains, has no steady state. */
function grows({ queue, flows }: QueuePlan): boolean {
  const offered = sum(flows.map(({ tally }) => tally.offered));
  const kept = offered - sum(flows.map(({ tally }) => tally.delivered + tally.dropped + tally.expired));
  return queue.buffer === Infinity && kept > Math.max(GROWING_SHARE * offered, 5 * Math.sqrt(offered));
}

/** They name no distance, so that those of all runs and points are one. */
function warningsOf({ layout }: EventSimulation): string[] {
  return troublesOf(layout).map(
    ({ sender, receiver }) =>
      `In some runs a station of \`${sender}\` is out of reach of its receiver in \`${receiver}\`, and loses most frames.`,
  );
}
