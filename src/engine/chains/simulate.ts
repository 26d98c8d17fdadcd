import { TOTAL, type CurveRequests, type Measurement, type RunSettings } from '../measurement.js';
import { ModelError } from '../model-error.js';
import { drawGeometric } from '../numerics/discrete-draws.js';
import { Random } from '../numerics/random.js';
import { Averages, transientAverages } from './averages.js';
import { initialState, type Chain } from './chain.js';
import { dynamicsOf, type Dynamics, type Visitor } from './dynamics.js';
import { exploreWithin } from './explore.js';
import type { State } from './formula.js';
import { classEnds, hittingMeasurements, wantedHits, withStartNoted } from './hitting.js';
import { samplePassages } from './sample-passages.js';

/** A path cannot see that a chain has several closed classes, so the first run and each other explore so many states. */
const EXPLORED_STATES = { first: 200_000, each: 5000 };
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

  restart(state = initialState(this.chain)): void {
    this.state = state;
  }

  /** Walks on for `span`, and returns where it ends. A stay has no memory, so the last one can be cut short. */
  walk(span: number, averages?: Averages, weight = 1): State {
    for (let left = this.chain.time === 'discrete' ? Math.floor(span) : span; left > 0;) {
      const stay = this.drawStay();
      averages?.add(this.state, weight * Math.min(stay, left));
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
  const wanted = wantedHits(chain, curves);
  const space = exploreWithin(
    chain,
    settings.run === 0 || wanted.length > 0 ? EXPLORED_STATES.first : EXPLORED_STATES.each,
  );
  if (space && space.classes.length > 1 && space.graph.size > EXPLORED_STATES.each)
    throw new ModelError(
      `A chain with several closed classes is simulated up to ${EXPLORED_STATES.each} states. Use \`analytic\`.`,
    );
  const random = new Random(settings.seed, settings.run);
  const walker = new Walker(chain, random);
  const discrete = chain.time === 'discrete';
  const longRun = new Averages(chain, curves);
  // One path would show one closed class only, so each is entered in its own right and weighted by many passages.
  const entries =
    space && space.classes.length > 1
      ? [...samplePassages(space.graph, classEnds(space), discrete, random).counts].flatMap((weight, i) =>
          weight > 0 ? [{ weight, state: space.states.read(space.classes[i][0]) }] : [],
        )
      : [{ weight: 1, state: initialState(chain) }];
  for (const { weight, state } of entries) {
    walker.restart(state);
    walker.walk(settings.warmup);
    walker.walk(Math.max(settings.duration / entries.length, discrete ? 1 : 0), longRun, weight);
  }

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
  const transients = instants.flatMap(([, averages]) => averages.measurements());
  if (!space) {
    const note = `First passages are simulated in a chain of up to ${EXPLORED_STATES.first} states.`;
    return [
      ...longRun.measurements(),
      ...wanted.map((metric) => ({ subject: TOTAL, metric, value: null, note })),
      ...transients,
    ];
  }
  const hits = hittingMeasurements(chain, space, curves, (ends) => {
    const { passages, counts, times } = samplePassages(space.graph, ends, discrete, random);
    return { probability: counts[0] / passages, time: times[0] / counts[0], trials: passages };
  });
  return [...withStartNoted(longRun.measurements(), chain, space), ...hits, ...transients];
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
