import type { CurveRequests, Measurement, RunSettings } from '../measurement.js';
import { ModelError } from '../model-error.js';
import { drawGeometric } from '../numerics/discrete-draws.js';
import { Random } from '../numerics/random.js';
import { Averages, transientAverages } from './averages.js';
import { initialState, type Chain } from './chain.js';
import { dynamicsOf, type Dynamics, type Visitor } from './dynamics.js';
import { checkChain } from './explore.js';
import type { State } from './formula.js';

/** A run cannot see that a chain has several closed classes, so a chain up to this size is explored first. */
const CHECKED_STATES = 200_000;
const PILOT_JUMPS = 1000;
const JUMPS_TO_HORIZON = 100;
const MAX_PATHS = 10_000;
const MAX_PATH_JUMPS = 1e9;

/** One sample path. It follows the rules as it goes, so the chain may be of any size. */
class Walker {
  private state: State;
  private next: State;
  private exitRate = 0;
  private readonly dynamics: Dynamics;

  constructor(
    private readonly chain: Chain,
    private readonly random: Random,
  ) {
    this.state = initialState(chain);
    this.next = initialState(chain);
    this.dynamics = dynamicsOf(chain);
  }

  restart(): void {
    this.state = initialState(this.chain);
  }

  /** Walks on for `span`, and returns where it ends. A stay has no memory, so the last one can be cut short. */
  walk(span: number, averages?: Averages): State {
    for (let left = this.chain.time === 'discrete' ? Math.floor(span) : span; left > 0;) {
      const stay = this.drawStay();
      averages?.add(this.state, Math.min(stay, left));
      if (stay <= left) this.jump();
      left -= stay;
    }
    return this.state;
  }

  /** Draws how long the present state lasts, and which one follows. */
  drawStay(): number {
    this.exitRate = 0;
    this.dynamics(this.state, this.consider);
    const { random, exitRate } = this;
    return this.chain.time === 'discrete' ? drawGeometric(random, exitRate) : random.exponential() / exitRate;
  }

  jump(): void {
    const { state } = this;
    this.state = this.next;
    this.next = state;
  }

  /** Each way out replaces the choice so far with its share of the weight so far. */
  private readonly consider: Visitor = (next, weight) => {
    this.exitRate += weight;
    if (this.random.uniform() * this.exitRate < weight) for (let i = 0; i < next.length; i++) this.next[i] = next[i];
  };
}

export function simulateChain(chain: Chain, settings: RunSettings, curves: CurveRequests = {}): Measurement[] {
  if (settings.run === 0) checkChain(chain, CHECKED_STATES);
  const walker = new Walker(chain, new Random(settings.seed, settings.run));
  const longRun = new Averages(chain, curves);
  walker.walk(settings.warmup);
  walker.walk(Math.max(settings.duration, chain.time === 'discrete' ? 1 : 0), longRun);

  // The transient takes many short paths from the initial state, about as long together as the run.
  const instants = transientAverages(chain, curves, horizonOf(chain));
  const longest = instants.at(-1)?.[0] ?? 0;
  if (longest * jumpRate(chain) > MAX_PATH_JUMPS) {
    throw new ModelError('The transient is asked for at too late a time to simulate. Choose a shorter `horizon`.');
  }
  const paths = instants.length > 0 ? Math.min(Math.ceil(settings.duration / longest), MAX_PATHS) : 0;
  for (let path = 0; path < paths; path++) {
    walker.restart();
    let now = 0;
    for (const [time, averages] of instants) {
      const until = chain.time === 'discrete' ? Math.floor(time) : time;
      averages.add(walker.walk(until - now), 1);
      now = until;
    }
  }
  return [longRun, ...instants.map(([, averages]) => averages)].flatMap((averages) => averages.measurements());
}

/** Roughly the jumps in a unit of time, from a short walk with a fixed seed. */
export function jumpRate(chain: Chain): number {
  const walker = new Walker(chain, new Random(0));
  let [jumps, time] = [0, 0];
  try {
    for (let stay; jumps < PILOT_JUMPS && (stay = walker.drawStay()) < Infinity; jumps++) {
      time += stay;
      walker.jump();
    }
  } catch (error) {
    // The method that meets the flaw reports it.
    if (!(error instanceof ModelError)) throw error;
  }
  return jumps > 0 ? jumps / time : 1;
}

export function horizonOf(chain: Chain): number {
  return chain.horizon ?? Number((JUMPS_TO_HORIZON / jumpRate(chain)).toPrecision(1));
}
