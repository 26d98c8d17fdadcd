// The simulator of one cell, for splitting: it is played in short steps, and saved and restored as it stands.
import type { RunSettings } from '../measurement.js';
import { AliasTable } from '../numerics/alias-table.js';
import { LogHistogram } from '../numerics/log-histogram.js';
import { sum } from '../numerics/matrices.js';
import { Random } from '../numerics/random.js';
import type { ArrivalSampler } from '../traffic/arrival-sampler.js';
import { phaseRates } from '../traffic/phase-rates.js';
import { Exits } from '../traffic/sampler.js';
import { largestBatch, meanFrameRate } from '../traffic/source.js';
import { drawRate } from '../traffic/time-scales.js';
import { FlowPlan, FrameKind, QueuePlan } from '../wifi/buffer/feed.js';
import { FlowTally } from '../wifi/buffer/flow-tally.js';
import { meanBitsOf } from '../wifi/flow-sizes.js';
import type { Flow, Network, StationGroup } from '../wifi/network.js';
import { airtimesOf } from '../wifi/phy/airtime.js';
import { CellSimulation } from '../wifi/simulator/cell-simulation.js';
import type { StationQueue } from '../wifi/simulator/station-queue.js';
import { StateKeeper, type Snapshot } from './snapshot.js';
import { driveScale, type RareEvent, type RareProblem, type Splittable } from './splittable.js';

/** A step brings the busiest queue about this share of its buffer. */
const STEP_SHARE = 1 / 24;
/** It lasts at most this share of a deadline. Shorter steps split at the rise of nearly every frame's age, to no gain. */
const DEADLINE_SHARE = 1 / 6;

/** In the order of a problem's `rates`. */
export function flowsWithStations({ groups }: Network): { flow: Flow; group: StationGroup }[] {
  return groups.flatMap((group) => group.queues.flatMap(({ flows }) => flows.map((flow) => ({ flow, group }))));
}

export function rareInCell(network: Network, event: RareEvent): RareProblem {
  const deadline = event.metric === 'deadlineMiss' ? event.at : Infinity;
  const step = stepOf(network, deadline);
  const stepped = withLookahead(network, step);
  return {
    rates: flowsWithStations(network).map(({ flow, group }) => group.count * arrivalRate(flow)),
    start: (seed, run) => new SplittableCell(stepped, { seed, run, duration: 0, warmup: 0 }, step, deadline),
  };
}

function arrivalRate({ source, count }: Flow): number {
  return source.kind === 'saturated' ? 0 : count * meanFrameRate(source);
}

function stepOf({ groups }: Network, deadline: number): number {
  const steps = groups.flatMap(({ queues }) =>
    queues.flatMap(({ buffer, flows }) => [
      (STEP_SHARE * Math.max(buffer, 12)) / sum(flows.map(arrivalRate)),
      ...flows.map(({ lifetime = Infinity }) => DEADLINE_SHARE * Math.min(deadline, lifetime)),
      ...flows.map(({ source }) => (source.kind === 'saturated' ? Infinity : 4 / drawRate(source))),
    ]),
  );
  return Math.min(...steps);
}

/** Copies of a state would otherwise share all that their sources had drawn ahead, such as the end of a long silence. */
function withLookahead(network: Network, lookahead: number): Network {
  const flowOf = (flow: Flow): Flow =>
    flow.source.kind === 'bmap' ? { ...flow, source: { ...flow.source, lookahead } } : flow;
  const groups = network.groups.map((group) => ({
    ...group,
    queues: group.queues.map((queue) => ({ ...queue, flows: queue.flows.map(flowOf) })),
  }));
  return { ...network, groups };
}

class LateFrames extends LogHistogram {
  late = 0;

  constructor(private readonly deadline: number) {
    super();
  }

  override add(delay: number): void {
    if (delay > this.deadline) this.late++;
  }
}

/** One way to the event, over the like queues of a group. */
interface Route {
  queues: StationQueue[];
  progressOf(queue: StationQueue, now: number): number;
}

/** Fixed data, running totals and random streams, which a restored state must not take back. */
const OUTSIDE = new Set<unknown>([Object, QueuePlan, FlowPlan, FrameKind, Exits, AliasTable, FlowTally, Random]);

class SplittableCell implements Splittable<{ now: number; cell: Snapshot }> {
  now = 0;
  readonly progress: Float64Array;
  readonly drive: Float64Array;
  private readonly cell: CellSimulation;
  private readonly routes: Route[];
  private readonly keeper: StateKeeper;
  private readonly flows: { tally: FlowTally; delays: LateFrames; counted: number }[];
  /** Each Markovian source, with the airtime that it offers in each phase. */
  private readonly sources: { sampler: ArrivalSampler; loads: number[] }[] = [];
  private readonly driveOf: (load: number) => number;

  constructor(
    network: Network,
    settings: RunSettings,
    private readonly span: number,
    deadline: number,
  ) {
    const cell = (this.cell = new CellSimulation(network, settings));
    // An aggregate that is answered may still have lost an MPDU.
    cell.pausesAfter = network.groups.some(({ errors, aggregation }) => errors && aggregation)
      ? 'transmission'
      : 'failure';
    const plans = cell.groups.flatMap((group) => group.plans);
    // The plans' lists of kinds of frames only grow.
    const kinds = new Set<object>(plans.map((plan) => plan.kinds));
    this.keeper = new StateKeeper(cell, (object) => OUTSIDE.has(object.constructor) || kinds.has(object));
    this.flows = plans.flatMap(({ flows }) =>
      flows.map(({ tally }) => ({ tally, delays: (tally.delays = new LateFrames(deadline)), counted: 0 })),
    );
    this.routes = plans.flatMap((plan) => {
      const queues = cell.queues.filter(({ buffer }) => buffer.plan === plan);
      return plan.saturated ? [] : progressesOf(plan, deadline).map((progressOf) => ({ queues, progressOf }));
    });
    this.progress = new Float64Array(this.routes.length);
    this.drive = new Float64Array(this.routes.length);
    this.driveOf = this.findSources();
  }

  step(weight: number, hits: Float64Array): void {
    const now = (this.now = this.cell.advance(this.span));
    this.flows.forEach((flow, i) => {
      const events = flow.tally.overflowed + flow.tally.dropped + flow.tally.expired + flow.delays.late;
      hits[i] += weight * (events - flow.counted);
      flow.counted = events;
    });
    let load = 0;
    for (const { sampler, loads } of this.sources) load += loads[sampler.phaseNow ?? 0];
    this.drive.fill(this.driveOf(load));
    this.routes.forEach(({ queues, progressOf }, route) => {
      let most = 0;
      for (const queue of queues) if (queue.backlogged) most = Math.max(most, progressOf(queue, now));
      this.progress[route] = most;
    });
  }

  save(): { now: number; cell: Snapshot } {
    return { now: this.now, cell: this.keeper.save() };
  }

  restore({ now, cell }: { now: number; cell: Snapshot }): void {
    this.now = now;
    this.keeper.restore(cell);
  }

  private findSources(): (load: number) => number {
    const total = { mean: 0, variance: 0, peak: 0 };
    this.cell.feeds.forEach(({ streams }, place) => {
      const { queue, group } = this.cell.queues[place].buffer.plan;
      const flows = queue.flows.flatMap((flow) => new Array<Flow>(flow.count).fill(flow));
      flows.forEach(({ source, payloads }, i) => {
        if (source.kind !== 'bmap') return;
        const { data, ack } = airtimesOf(group.phy, meanBitsOf(payloads));
        const airtime = group.aggregation ? meanBitsOf(payloads) / group.phy.dataRate : data + ack + queue.aifs;
        const { rates, mean, variance } = phaseRates(source.D);
        this.sources.push({ sampler: streams[i].arrivals, loads: rates.map((rate) => rate * airtime) });
        total.mean += mean * airtime;
        total.variance += variance * airtime ** 2;
        total.peak += Math.max(...rates) * airtime;
      });
    });
    return driveScale(total.mean, total.variance, total.peak);
  }
}

/** A frame is lost or late through a long queue, through its own age, or through failed attempts. */
function progressesOf({ queue, network, lifetime }: QueuePlan, deadline: number): Route['progressOf'][] {
  const limit = Math.min(deadline, lifetime);
  const batch = Math.max(...queue.flows.map(({ source }) => largestBatch(source)));
  const longest = Math.min(queue.buffer, 4 * (batch + limit * sum(queue.flows.map(arrivalRate))));
  const byLength: Route['progressOf'] = ({ buffer }) => buffer.length / longest;
  const byAge: Route['progressOf'] = ({ buffer }, now) => (now - buffer.oldestArrival()) / limit;
  const byFailures: Route['progressOf'] = ({ buffer }) => buffer.mostFailures() / Math.min(network.maxAttempts, 16);
  return [...(longest < Infinity ? [byLength] : []), ...(limit < Infinity ? [byAge] : []), byFailures];
}
