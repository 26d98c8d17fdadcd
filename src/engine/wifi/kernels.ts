// The simulation of any network. A plain cell has the fast kernel, and all others the one that is driven by events.
import type { CurveRequests, RunSettings } from '../measurement.js';
import { ModelError } from '../model-error.js';
import { sum } from '../numerics/matrices.js';
import type { QueuePlan } from './buffer/feed.js';
import type { FloorPlan, Timeline } from './drawings.js';
import { EventSimulation } from './events/event-simulation.js';
import type { NetworkMeasurement } from './metrics.js';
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
  return {
    measurements: measurementsOf(kernel, network, curves),
    warnings: [...(kernel instanceof EventSimulation ? warningsOf(kernel) : []), ...plans.flatMap(growthOf)],
    map: drawn.map ? floorPlanOf(network, seed, { plans, duration }) : undefined,
    timeline: drawn.timeline ? kernel.recordTimeline() : undefined,
  };
}

/** An unlimited buffer that keeps a good part of what arrives, more than chance explains, has no steady state. */
function growthOf({ queue, flows }: QueuePlan): string[] {
  const offered = sum(flows.map(({ tally }) => tally.offered));
  const kept = offered - sum(flows.map(({ tally }) => tally.delivered + tally.dropped + tally.expired));
  if (queue.buffer < Infinity || kept <= Math.max(GROWING_SHARE * offered, 5 * Math.sqrt(offered))) return [];
  return [
    `The unlimited buffer of \`${flows[0].flow.name}\` grows through the run, so its delay depends on the duration.`,
  ];
}

/** They name no distance, so that those of all runs and points are one. */
function warningsOf({ layout }: EventSimulation): string[] {
  return troublesOf(layout).map(
    ({ sender, receiver }) =>
      `In some runs a station of \`${sender}\` is out of reach of its receiver in \`${receiver}\`, and loses most frames.`,
  );
}
