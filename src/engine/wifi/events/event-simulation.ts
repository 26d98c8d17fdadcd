import type { CurveRequests, RunSettings } from '../../measurement.js';
import { sum } from '../../numerics/matrices.js';
import { FlowTally } from '../buffer/flow-tally.js';
import type { Timeline } from '../drawings.js';
import type { Network } from '../network.js';
import type { AirtimeTally, MeasuredGroup } from '../simulator/measurements.js';
import type { Layout } from '../space/layout.js';
import { Assembly } from './assembly.js';
import type { CellAirtime } from './cell-airtime.js';
import type { Radio } from './radio.js';
import { MeteredTally } from './radio-meter.js';
import { Recorder } from './recorder.js';

const LONGEST_TIMELINE_MS = 50;

/** A network in motion, in which each radio has its own view of the medium. */
export class EventSimulation {
  readonly groups: MeasuredGroup[];
  readonly layout: Layout;
  /** The mean over all cells, and over those of each link that has any. */
  tally: AirtimeTally = meanOf([], 0);
  linkTallies: [name: string, tally: AirtimeTally][] = [];
  private readonly parts: Assembly;
  private readonly radios: Radio[];

  constructor(
    private readonly network: Network,
    settings: RunSettings,
    curves: CurveRequests = {},
  ) {
    const parts = (this.parts = new Assembly(network, settings, curves));
    this.groups = parts.groups;
    this.layout = parts.layout;
    this.radios = parts.islands.flatMap(({ links }) => links).flatMap(({ sites }) => sites.map(({ radio }) => radio));
    for (const queue of parts.queues) queue.review();
    for (const poll of parts.polls) poll.fire();
  }

  /** Runs on for `duration`. The tallies cover just that. */
  measure(duration: number): void {
    const { islands, queues, cells } = this.parts;
    for (const { radio, plans } of this.groups) {
      Object.assign(radio, new MeteredTally());
      for (const { tally } of plans.flatMap(({ flows }) => flows)) Object.assign(tally, new FlowTally());
    }
    for (const cell of cells) cell.clear();
    for (const { buffer } of queues) buffer.bookAges(-1);
    for (const { clock } of islands) clock.runUntil(clock.now + duration);
    for (const queue of queues) {
      queue.review();
      queue.buffer.bookAges(1);
    }
    for (const { meter } of this.radios) meter.book();
    for (const cell of cells) cell.close();
    this.tally = meanOf(cells, duration);
    this.linkTallies = (this.network.links ?? []).map(({ name }, link) => [
      name,
      meanOf(
        cells.filter((cell) => cell.link === link),
        duration,
      ),
    ]);
  }

  /** Runs on for some transmissions, and draws them. The tallies are spoiled. */
  recordTimeline(): Timeline {
    const { parts, layout } = this;
    const clocks = parts.islands.map(({ clock }) => clock);
    const byNode = layout.nodes.map((node) => parts.radiosOf(node));
    const recorder = new Recorder(byNode.flat(), (radio) => byNode.find((radios) => radios.includes(radio)) ?? []);
    for (const { medium } of this.radios) medium.recorder = recorder;
    const start = Math.min(...clocks.map(({ timers }) => timers.earliestTime));
    for (let ms = 1; ms <= LONGEST_TIMELINE_MS && start < Infinity && !recorder.isFull; ms++)
      for (const clock of clocks) clock.runUntil(start + ms / 1000);
    return recorder.timeline();
  }
}

/** A link that nobody sends on is idle. */
function meanOf(cells: CellAirtime[], elapsed: number): AirtimeTally {
  const mean = (value: (cell: CellAirtime) => number): number =>
    cells.length > 0 ? sum(cells.map(value)) / cells.length : 0;
  return {
    elapsed,
    onAir: 0,
    accesses: mean(({ tally }) => tally.accesses),
    success: mean(({ tally }) => tally.success),
    failure: mean(({ tally }) => tally.failure),
    backoff: mean(({ tally }) => tally.backoff),
    idle: cells.length > 0 ? mean(({ tally }) => tally.idle) : elapsed,
    payload: mean(({ payload, tally }) => Math.min(payload, tally.success)),
    spoiled: mean(({ spoiled, payload, tally }) => Math.min(spoiled, Math.max(0, tally.success - payload))),
  };
}
