// The queue for splitting. Whatever is memoryless is drawn afresh at each step, so that copies of a state part at once.
import { AliasTable } from '../numerics/alias-table.js';
import { sum } from '../numerics/matrices.js';
import { Random } from '../numerics/random.js';
import { driveScale, type RareEvent, type RareProblem, type Splittable } from './splittable.js';
import { phaseRates } from '../traffic/phase-rates.js';
import { Exits } from '../traffic/sampler.js';
import { meanFrameRate } from '../traffic/source.js';
import { SAME_TIME } from '../queues/delay-tail.js';
import type { Queue } from '../queues/queue.js';
import { serviceSampler } from '../queues/simulate.js';

export function rareInQueue(queue: Queue, event: RareEvent): RareProblem {
  return {
    rates: [meanFrameRate(queue.arrivals)],
    start(seed, run) {
      const random = new Random(seed, run);
      return event.metric === 'loss' ? new LossQueue(queue, random) : new DeadlineQueue(queue, random, event.at);
    },
  };
}

interface State {
  now: number;
  phase: number;
  due: number;
}

abstract class SplittableQueue<S extends State> implements Splittable<S> {
  now = 0;
  readonly progress: Float64Array;
  readonly drive: Float64Array;
  protected phase = 0;
  /** The next periodic arrival. */
  protected due = Infinity;
  private readonly exits: Exits[] = [];
  private readonly drives = [0];
  private readonly batches: AliasTable;

  constructor(
    protected readonly queue: Queue,
    protected readonly random: Random,
    routes: number,
  ) {
    const { arrivals } = queue;
    this.progress = new Float64Array(routes);
    this.drive = new Float64Array(routes);
    this.batches = new AliasTable((arrivals.kind === 'cbr' && arrivals.batch) || [1]);
    if (arrivals.kind === 'cbr') this.due = random.uniform() * arrivals.interval;
    if (arrivals.kind !== 'bmap') return;
    const { rates, shares, mean, variance } = phaseRates(arrivals.D);
    this.exits = rates.map((_, phase) => new Exits(arrivals.D, phase));
    this.drives = rates.map(driveScale(mean, variance, Math.max(...rates)));
    this.phase = new AliasTable(shares).draw(random);
  }

  abstract step(weight: number, hits: Float64Array): void;
  abstract save(): S;
  abstract restore(state: S): void;

  /** When the source's next event would come. */
  protected drawEventTime(): number {
    return this.due < Infinity ? this.due : this.now + this.random.exponential() * this.exits[this.phase].meanStay;
  }

  /** Plays that event, and returns the frames that it brings. */
  protected playEvent(): number {
    const { arrivals } = this.queue;
    if (arrivals.kind === 'cbr') {
      this.due += arrivals.interval;
      return this.batches.draw(this.random) + 1;
    }
    const exits = this.exits[this.phase];
    const exit = exits.choice.draw(this.random);
    this.phase = exits.phases[exit];
    return exits.frames[exit];
  }

  protected get phaseDrive(): number {
    return this.drives[this.phase];
  }
}

interface LossState extends State {
  length: number;
  stage: number;
  departure: number;
}

/** A service is drawn when it begins, and stage by stage. */
class LossQueue extends SplittableQueue<LossState> {
  private length = 0;
  private stage = 0;
  private departure = Infinity;
  private readonly first: AliasTable;
  /** By stage of a phase-type service. The last way out ends the service. */
  private readonly stages: { meanStay: number; next: AliasTable; slowness: number }[] = [];

  constructor(queue: Queue, random: Random) {
    super(queue, random, 1);
    const { service } = queue;
    this.first = new AliasTable(service.kind === 'discrete' ? service.probabilities : service.initial);
    if (service.kind === 'discrete') return;
    const ways = service.rates.map((row, stage) => [
      ...row.map((rate, to) => (to === stage ? 0 : rate)),
      service.exits[stage],
    ]);
    const stays = ways.map((rates) => 1 / sum(rates));
    const [shortest, longest] = [Math.min(...stays), Math.max(...stays)];
    this.stages = ways.map((rates, stage) => ({
      meanStay: stays[stage],
      next: new AliasTable(rates),
      slowness: longest > 2 * shortest ? (stays[stage] - shortest) / (longest - shortest) : 0,
    }));
  }

  step(weight: number, hits: Float64Array): void {
    const { stages, queue } = this;
    const inStage = this.length > 0 && stages.length > 0;
    const serviceEvent = inStage ? this.now + this.random.exponential() * stages[this.stage].meanStay : this.departure;
    const sourceEvent = this.drawEventTime();
    if (serviceEvent <= sourceEvent * (1 + 1e-14)) {
      this.now = serviceEvent;
      if (inStage) this.stage = stages[this.stage].next.draw(this.random);
      if (!inStage || this.stage === stages.length) this.serveNext(--this.length);
    } else {
      this.now = sourceEvent;
      const frames = this.playEvent();
      const accepted = Math.min(frames, queue.buffer - this.length);
      hits[0] += weight * (frames - accepted);
      if (this.length === 0) this.serveNext(accepted);
      this.length += accepted;
    }
    this.progress[0] = this.length / queue.buffer;
    this.drive[0] = (this.phaseDrive + (this.length > 0 && stages.length > 0 ? stages[this.stage].slowness : 0)) / 2;
  }

  save(): LossState {
    const { now, phase, due, length, stage, departure } = this;
    return { now, phase, due, length, stage, departure };
  }

  restore(state: LossState): void {
    ({
      now: this.now,
      phase: this.phase,
      due: this.due,
      length: this.length,
      stage: this.stage,
      departure: this.departure,
    } = state);
  }

  private serveNext(waiting: number): void {
    const { service } = this.queue;
    this.departure = Infinity;
    if (waiting === 0) return;
    this.stage = this.first.draw(this.random);
    if (service.kind === 'discrete') this.departure = this.now + service.times[this.stage];
  }
}

interface DeadlineState extends State {
  freeAt: number;
  departures: number[];
}

/** A service is drawn when its frame arrives, so the work present tells how near the deadline is. */
class DeadlineQueue extends SplittableQueue<DeadlineState> {
  private freeAt = 0;
  /** Kept only for a finite buffer. */
  private departures: number[] = [];
  private readonly drawService: () => number;

  constructor(
    queue: Queue,
    random: Random,
    private readonly deadline: number,
  ) {
    super(queue, random, queue.buffer < Infinity ? 2 : 1);
    this.drawService = serviceSampler(queue.service, random);
  }

  step(weight: number, hits: Float64Array): void {
    const { departures, queue } = this;
    const now = (this.now = this.drawEventTime());
    while (departures.length > 0 && departures[0] <= now * (1 + 1e-14)) departures.shift();
    for (let frames = this.playEvent(); frames > 0; frames--) {
      const isLost = departures.length >= queue.buffer;
      if (!isLost) this.freeAt = Math.max(this.freeAt, now) + this.drawService();
      if (!isLost && queue.buffer < Infinity) departures.push(this.freeAt);
      if (isLost || this.freeAt - now > this.deadline * (1 + SAME_TIME) + 1e-14 * now) hits[0] += weight;
    }
    this.progress[0] = (this.freeAt - now) / this.deadline;
    if (queue.buffer < Infinity) this.progress[1] = departures.length / queue.buffer;
    this.drive.fill(this.phaseDrive);
  }

  save(): DeadlineState {
    const { now, phase, due, freeAt, departures } = this;
    return { now, phase, due, freeAt, departures: departures.slice() };
  }

  restore(state: DeadlineState): void {
    ({ now: this.now, phase: this.phase, due: this.due, freeAt: this.freeAt } = state);
    this.departures = state.departures.slice();
  }
}
