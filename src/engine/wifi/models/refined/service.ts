import { sum } from '../../../numerics/matrices.js';
import { windowAt } from '../shared/backoff.js';
import {
  backoffCost,
  boundariesOf,
  collisionFrom,
  contestedShare,
  MOST_ATTEMPTS,
  RARE_STAGE,
  slotsLost,
  visitsFrom,
} from './backoff.js';
import { nearestExchange, type RefinedCell, type RefinedContender } from './cell.js';
import { branch, fixed, inSequence, merged, repeated, residual, type Branch, type Duration } from './duration.js';
import type { ChannelHold } from './exchange.js';
import { weightedMean } from './ratio.js';

/** Who else uses the medium, by contender. */
export interface Rivals {
  /** Their shares of the rival intensity. */
  shares: number[];
  bursts: number[];
  /** The intensity when every station is busy. Beyond it only time stretches. */
  saturation: number;
}

/** A category that gets a turn less often than this is starved, whatever the exact figure. */
const LEAST_SEEN = 1e-7;

/** The times that make up one station's service while its rivals send with a steady intensity. */
export class ServiceTimes {
  /** The chance that a contested attempt collides. */
  readonly collision: number;
  /** From one boundary that it counts to the next, its own transmissions apart. */
  readonly boundaryTime: number;
  /** A rival's busy period, and then the wait until this station counts again. */
  private readonly interruption: Duration;
  /** From the end of a busy period until it counts again: its AIFS, and what higher categories send in it. */
  private readonly resumption: Duration;
  private readonly rivalCollisionTime: number;
  private readonly intensity: number;

  constructor(
    private readonly cell: RefinedCell,
    private readonly contender: RefinedContender,
    { shares, bursts, saturation }: Rivals,
    intensity: number,
  ) {
    this.intensity = Math.max(1e-12, Math.min(intensity, saturation));
    const stretch = Math.max(1, intensity / this.intensity);
    const boundaries = boundariesOf(
      cell,
      shares.map((share) => share * this.intensity),
    );
    this.collision = collisionFrom(boundaries, contender.firstBoundary);

    const exchanges = cell.contenders.map((rival, i) => nearestExchange(rival, bursts[i]));
    this.rivalCollisionTime = weightedMean(shares, exchanges.map(meanCollisionTime));
    const alone = this.intensity / Math.expm1(this.intensity);
    const busy = merged([
      ...exchanges.map((e, i) => branch(alone * shares[i], inSequence(e.duration, fixed(e.release)))),
      branch(1 - alone, fixed(this.rivalCollisionTime)),
    ]);

    // Of the busy periods, this share starts at a boundary that the station counts.
    const seen = Math.min(1, Math.max(LEAST_SEEN, this.collision * visitsFrom(boundaries, contender.firstBoundary)));
    const unseen = { mean: 1 / seen - 1, variance: (1 - seen) / seen ** 2 };
    const preemption = inSequence(busy, fixed((cell.aifs + contender.queue.aifs) / 2));
    this.resumption = inSequence(fixed(contender.queue.aifs), repeated(unseen, preemption));
    const { mean, variance } = inSequence(busy, this.resumption);
    this.interruption = { mean: stretch * mean, variance: stretch ** 2 * variance };
    this.boundaryTime = this.passage().mean + cell.slot;
  }

  /** From the end of the station's last exchange to the end of the backoff that follows it. */
  firstBackoff(): Duration {
    return inSequence(fixed(this.contender.exchanges[0].release), this.backoff(0));
  }

  /** From an arrival at an empty queue whose counter is 0 to the first attempt. The first branch meets no rival. */
  settledAccess(): Branch[] {
    const { slot } = this.cell;
    const { edca, queue } = this.contender;
    const busy = { ...this.interruption, mean: this.interruption.mean - queue.aifs };
    const medium = (this.collision * busy.mean) / this.boundaryTime;
    const inAifs = (this.collision * queue.aifs) / this.boundaryTime;
    const deferred = branch(medium, inSequence(residual(busy), this.backoff(0)));
    if (edca) {
      const nextBoundary = branch(1 - medium - inAifs, residual(fixed(slot)));
      return [nextBoundary, branch(inAifs, residual(fixed(queue.aifs))), deferred];
    }
    const undisturbed = (1 - this.collision) ** (queue.aifs / slot - inAifs * (queue.aifs / slot / 2));
    const disturbed = inSequence(fixed(queue.aifs / 2), this.interruption);
    return [
      branch((1 - medium) * undisturbed, fixed(queue.aifs)),
      branch((1 - medium) * (1 - undisturbed), disturbed),
      deferred,
    ];
  }

  /** From the start of the first attempt to the end of the last, by the number of attempts. */
  attempts(exchange: ChannelHold): { delivered: Branch[]; dropped: Branch } {
    const { cell, contender } = this;
    const lost = this.slotsLost(exchange) * cell.slot;
    const collided = fixed(Math.max(meanCollisionTime(exchange), this.rivalCollisionTime) + lost);
    const most = Math.min(contender.rule.maxAttempts, MOST_ATTEMPTS);
    const delivered: Branch[] = [];
    let [reached, elapsed] = [1, fixed(0)];
    for (let stage = 0; stage < most && reached > RARE_STAGE; stage++) {
      const collision = this.collision * contestedShare(contender, windowAt(contender.rule, stage));
      const failure = merged([
        branch(collision, collided),
        branch((1 - collision) * exchange.failure, exchange.duration),
      ]);
      if (stage > 0) elapsed = inSequence(elapsed, this.backoff(stage));
      delivered.push(branch(reached * (1 - failure.probability), inSequence(elapsed, exchange.duration)));
      reached *= failure.probability;
      elapsed = inSequence(elapsed, failure);
    }
    return { delivered, dropped: branch(reached, elapsed) };
  }

  /** The mean service time of a delivered frame, over that of any frame. */
  deliveredShare(burst: number): number {
    const { delivered, dropped } = this.attempts(nearestExchange(this.contender, burst));
    const backoff = this.firstBackoff().mean;
    return (backoff + merged(delivered).mean) / (backoff + merged([...delivered, dropped]).mean);
  }

  /** The station's own intensity when it starts `services` a second, each sending `exchange`. */
  ownIntensity(services: number, exchange: ChannelHold): number {
    const { cell, contender, collision } = this;
    const cost = backoffCost(contender, collision, exchange.failure, this.slotsLost(exchange));
    const sending = services * cost.attempts * (exchange.duration.mean + exchange.release + cell.aifs);
    const chance = (services * cost.contested * this.boundaryTime) / Math.max(1e-9, 1 - sending);
    return -Math.log1p(-Math.min(chance, cost.chance));
  }

  private slotsLost({ timeout }: ChannelHold): number {
    return slotsLost(timeout / this.cell.slot, this.intensity);
  }

  /** What rivals add at one boundary. Under EDCA their busy period takes the place of the slot. */
  private passage(): Duration {
    const added = inSequence(this.interruption, fixed(this.contender.edca ? -this.cell.slot : 0));
    return merged([branch(this.collision, added), branch(1 - this.collision, fixed(0))]);
  }

  private backoff(failures: number): Duration {
    const { slot } = this.cell;
    const window = windowAt(this.contender.rule, failures);
    const step = inSequence(fixed(slot), this.passage());
    const uniform = (values: number): Duration => ({ mean: (values - 1) / 2, variance: (values ** 2 - 1) / 12 });
    if (this.contender.edca) return inSequence(this.resumption, repeated(uniform(window), step));
    // Under DCF no rival can send before the first slot has passed.
    const drawn = branch(1 - 1 / window, inSequence(fixed(slot), repeated(uniform(window - 1), step)));
    return inSequence(this.resumption, merged([drawn, branch(1 / window, fixed(0))]));
  }
}

function meanCollisionTime({ collisions }: ChannelHold): number {
  return sum(collisions.map(({ time, probability }) => time * probability));
}
