// Panda and Kumar's model-based simulation, section VI: real queues, with their attempt law in place of the backoff.
import { TOTAL, type CurveRequests, type RunSettings } from '../../../measurement.js';
import { drawGeometric } from '../../../numerics/discrete-draws.js';
import { Random } from '../../../numerics/random.js';
import { Tournament } from '../../../numerics/tournament.js';
import { FlowTally } from '../../buffer/flow-tally.js';
import { PlainBuffer } from '../../buffer/plain-buffer.js';
import type { NetworkMeasurement } from '../../metrics.js';
import type { Network } from '../../network.js';
import { Feed, QueuePlan } from '../../buffer/feed.js';
import { measurementsOf } from '../../simulator/measurements.js';
import { ChannelTally, RadioTally, type GroupTallies } from '../../simulator/tallies.js';
import type { Access } from '../shared/access.js';
import { loadFactor } from '../shared/capacity.js';
import { cellOf } from '../shared/cell.js';
import { slotLaws, type SlotLaw } from './channel-slots.js';
import { retryLimitWarnings } from './sdar.js';

/** The model has no radios, no retry limit and no backoff to tell from idle time. */
const NOT_MODELLED = /^(energy|airtime|retryDrop)/;

/** Each station must have one queue that sends one frame at a time, and all must share one backoff rule. */
export function simulateSdar(
  network: Network,
  settings: RunSettings,
  curves: CurveRequests = {},
): { measurements: NetworkMeasurement[]; warnings: string[] } {
  const cell = new SlottedSimulation(network, settings, curves);
  cell.measure(settings.warmup);
  cell.measure(settings.duration);
  const all = measurementsOf(cell, network, curves);
  const collision = all.find(({ subject, metric }) => subject === TOTAL && metric === 'collision')?.value ?? 0;
  return {
    measurements: all.filter(({ metric }) => !NOT_MODELLED.test(metric)),
    warnings: [...instabilityWarnings(network), ...retryLimitWarnings(collision, network.maxAttempts)],
  };
}

function instabilityWarnings(network: Network): string[] {
  const unlimited = network.groups.every(({ count, queues }) => count === 0 || queues[0].buffer === Infinity);
  if (!unlimited || (loadFactor(network) ?? 0) < 1) return [];
  return ["The load is over the cell's capacity, so an infinite queue is unstable: its delay grows with the duration."];
}

/** A frame stays in its buffer until its own channel slot ends. */
interface SlottedQueue {
  id: number;
  buffer: PlainBuffer;
  /** By kind of frame. */
  accesses: readonly Access[];
}

/** Counts a transmission of the first frame. */
function attempt({ buffer, accesses }: SlottedQueue, collides: boolean): Access {
  buffer.attempt();
  if (collides) buffer.leader.collisions++;
  return accesses[buffer.firstKind];
}

class SlottedSimulation {
  tally = new ChannelTally();
  readonly groups: GroupTallies[] = [];
  private readonly queues: SlottedQueue[] = [];
  /** Those with frames, in no order. */
  private readonly busy: SlottedQueue[] = [];
  /** The next arrival at each empty queue. */
  private readonly wakeups: Tournament;
  private readonly laws: SlotLaw[];
  private readonly slot: number;
  private readonly random: Random;
  /** Always a boundary of channel slots. */
  now = 0;

  constructor(network: Network, settings: RunSettings, curves: CurveRequests) {
    const { seed, run } = settings;
    this.random = new Random(seed, run);
    const { slot, contenders } = cellOf(network);
    for (const { group, groupIndex, queue, accesses } of contenders) {
      const plan = new QueuePlan(network, group, queue, { settings, curves });
      const byKind = accesses(1).map(({ access }) => access);
      this.groups.push({ group, radio: new RadioTally(), plans: [plan] });
      for (let member = 0; member < group.count; member++) {
        const feed = new Feed(plan, [seed, run, groupIndex, member]);
        const buffer = new PlainBuffer({ plan, feed, clock: this, noise: this.random });
        this.queues.push({ id: this.queues.length, buffer, accesses: byKind });
      }
    }
    this.wakeups = new Tournament(this.queues.length);
    for (const queue of this.queues) this.wakeups.set(queue.id, queue.buffer.nextArrival);
    this.laws = slotLaws(contenders[0].rule, this.queues.length);
    this.slot = slot;
  }

  /** Runs on for `duration`. The tallies cover just that. */
  measure(duration: number): void {
    const start = this.now;
    this.tally = new ChannelTally();
    for (const { plans } of this.groups) for (const { tally } of plans[0].flows) Object.assign(tally, new FlowTally());
    while (this.now < start + duration) this.step(start + duration);
    for (const queue of this.busy) queue.buffer.admit();
    this.tally.elapsed = this.now - start;
  }

  /** Skips the idle slots before the next transmission, unless a station joins in during them and so changes the law. */
  private step(end: number): void {
    const { wakeups, slot, random } = this;
    while (wakeups.earliestTime <= this.now) this.wake(this.queues[wakeups.earliest]);
    const law = this.laws[this.busy.length];
    const idleSlots = drawGeometric(random, law.success + law.collision) - 1;
    const slotsToChange = Math.max(1, Math.ceil((Math.min(wakeups.earliestTime, end) - this.now) / slot));
    const idleTime = Math.min(idleSlots, slotsToChange) * slot;
    this.now += idleTime;
    this.tally.idle += idleTime;
    if (slotsToChange <= idleSlots) return;
    this.tally.accesses++;
    const senders = this.drawSenders(law);
    if (senders === 1) this.succeed();
    else this.collide(senders);
  }

  private wake(queue: SlottedQueue): void {
    this.wakeups.set(queue.id, Infinity);
    queue.buffer.headSince = queue.buffer.nextArrival;
    queue.buffer.admit();
    this.busy.push(queue);
  }

  /** Draws how many send, given that some do, and moves as many queues, chosen at random, to the end of `busy`. */
  private drawSenders({ attempt: chance, success, collision }: SlotLaw): number {
    const { busy, random } = this;
    let senders = 1;
    let term = success;
    for (let rest = random.uniform() * (success + collision) - term; rest > 0 && senders < busy.length; rest -= term) {
      term *= (chance * (busy.length - senders)) / ((1 - chance) * ++senders);
    }
    for (let last = busy.length - 1; last >= busy.length - senders; last--) {
      const chosen = random.below(last + 1);
      [busy[chosen], busy[last]] = [busy[last], busy[chosen]];
    }
    return senders;
  }

  private succeed(): void {
    const queue = this.busy[this.busy.length - 1];
    this.now += this.slot + attempt(queue, false).successTime;
    queue.buffer.settle(true);
    queue.buffer.admit();
    if (queue.buffer.length > 0) return;
    this.busy.pop();
    this.wakeups.set(queue.id, queue.buffer.nextArrival);
  }

  private collide(senders: number): void {
    let longest = 0;
    for (let i = this.busy.length - senders; i < this.busy.length; i++) {
      longest = Math.max(longest, attempt(this.busy[i], true).collisionTime);
    }
    this.now += this.slot + longest;
  }
}
