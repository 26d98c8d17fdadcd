import { ALMOST_ONE, windowAt } from '../shared/backoff.js';
import { BackoffCost, contestedShare, MOST_ATTEMPTS, RARE_STAGE } from './backoff.js';
import { Boundaries } from './boundaries.js';
import type { RefinedCell, RefinedContender } from './cell.js';
import { branch, fixed, inSequence, merged, repeated, residual, type Branch, type Duration } from './duration.js';
import { column } from './lattice.js';
import { ratio, weightedMean } from './ratio.js';
import { headStartAt, slotsLost, type Recovery } from './recovery.js';

/** Who else uses the medium, as one contender sees it. */
export interface Rivals {
  /** Each contender's share of the rival intensity. */
  shares: number[];
  /** The intensity when every station is busy. Beyond it only time stretches. */
  saturation: number;
  recoveries: Recovery[];
}

/** From the start of the first attempt to the end of the last, by the number of attempts. */
export interface Attempts {
  delivered: Branch[];
  dropped: Branch;
}

/** A category that gets a turn less often than this is starved, whatever the exact figure. */
const LEAST_SEEN = 1e-7;
/** Within a uniform backoff, a rival that has just drawn its own sends e − 2 times, and one met at random once. */
const SPARED_BY_FRESH_RIVAL = 3 - Math.E;

/** The times that make up one station's service while its rivals send with a steady intensity. */
export class ServiceTimes {
  /** The chance that a contested attempt collides. */
  private readonly collision: number;
  /** From one boundary that it counts to the next, its own transmissions apart. */
  private readonly boundaryTime: number;
  /** From the end of the station's last exchange to the end of the backoff that follows it. */
  readonly postBackoff: Duration;
  readonly attempts: Attempts;
  private readonly contender: RefinedContender;
  private readonly recovery: Recovery;
  /** A rival's busy period, and then the wait until this station counts again. */
  private readonly interruption: Duration;
  /** From the end of a busy period until it counts again: its AIFS, and what higher categories send in it. */
  private readonly resumption: Duration;
  private readonly step: Duration;
  private readonly intensity: number;
  /** The factor by which the rivals' airtime is lengthened beyond saturation. */
  private readonly stretch: number;

  constructor(
    private readonly cell: RefinedCell,
    index: number,
    { shares, saturation, recoveries }: Rivals,
    intensity: number,
  ) {
    const contender = (this.contender = cell.contenders[index]);
    this.recovery = recoveries[index];
    this.intensity = Math.max(1e-12, Math.min(intensity, saturation));
    const stretch = (this.stretch = Math.max(1, intensity / this.intensity));
    const boundaries = new Boundaries(cell).update(column(shares, (share) => share * this.intensity));
    this.collision = Math.min(ALMOST_ONE, boundaries.collisionFrom(contender.firstBoundary));

    const alone = this.intensity / Math.expm1(this.intensity);
    const busy = merged([
      ...cell.contenders.map(({ exchange }, i) =>
        branch(alone * shares[i], inSequence(exchange.duration, fixed(exchange.release))),
      ),
      branch(
        1 - alone,
        fixed(
          weightedMean(
            shares,
            recoveries.map(({ collisionTime }) => collisionTime),
          ),
        ),
      ),
    ]);

    // Of the busy periods, this share starts at a boundary that the station counts.
    const seen = Math.min(1, Math.max(LEAST_SEEN, this.collision * boundaries.visitsFrom(contender.firstBoundary)));
    const unseen = { mean: 1 / seen - 1, variance: (1 - seen) / seen ** 2 };
    const preemption = inSequence(busy, fixed((cell.aifs + contender.queue.aifs) / 2));
    this.resumption = inSequence(fixed(contender.queue.aifs), repeated(unseen, preemption));
    const { mean, variance } = inSequence(busy, this.resumption);
    this.interruption = { mean: stretch * mean, variance: stretch ** 2 * variance };
    // Under EDCA a rival's busy period takes the place of the slot.
    const interrupted = inSequence(this.interruption, fixed(contender.edca ? 0 : cell.slot));
    this.step = merged([branch(this.collision, interrupted), branch(1 - this.collision, fixed(cell.slot))]);
    this.boundaryTime = this.step.mean;
    this.postBackoff = inSequence(fixed(contender.exchange.release), this.backoff(0, 0));
    this.attempts = this.attemptsOfFrame();
  }

  /** From an arrival at an empty queue whose counter is 0 to the first attempt. The first branch meets no rival. */
  idleAccess(): Branch[] {
    const { slot } = this.cell;
    const { edca, queue, rule } = this.contender;
    const busy = { ...this.interruption, mean: this.interruption.mean - queue.aifs };
    const medium = (this.collision * busy.mean) / this.boundaryTime;
    const inAifs = (this.collision * queue.aifs) / this.boundaryTime;
    const spared = SPARED_BY_FRESH_RIVAL * Math.min(1, (this.collision * rule.cwMin) / 2) * this.interruption.mean;
    const backoff = inSequence(this.backoff(0, 0), fixed(-spared / this.stretch));
    const deferred = branch(medium, inSequence(residual(busy), backoff));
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

  /** The station's own intensity while it has a frame. */
  ownIntensity(): number {
    const { chance } = new BackoffCost(this.contender, this.recovery).update(this.collision, this.intensity);
    return -Math.log1p(-chance);
  }

  private attemptsOfFrame(): Attempts {
    const { contender, recovery } = this;
    const { exchange, rule } = contender;
    const collision = inSequence(
      fixed(recovery.collisionTime),
      repeated(fixed(slotsLost(recovery, this.intensity)), this.step),
    );
    const delivered: Branch[] = [];
    let reached = 1;
    let afterCollision = 0;
    let elapsed = fixed(0);
    for (let stage = 0; stage < Math.min(rule.maxAttempts, MOST_ATTEMPTS) && reached > RARE_STAGE; stage++) {
      const contested =
        contestedShare(contender, windowAt(rule, stage)) - afterCollision * headStartAt(recovery, stage).unopposed;
      const collides = this.collision * Math.max(0, contested);
      const failure = merged([
        branch(collides, collision),
        branch((1 - collides) * exchange.failure, exchange.duration),
      ]);
      if (stage > 0) elapsed = inSequence(elapsed, this.backoff(stage, afterCollision));
      delivered.push(branch(reached * (1 - failure.probability), inSequence(elapsed, exchange.duration)));
      reached *= failure.probability;
      afterCollision = ratio(collides, failure.probability);
      elapsed = inSequence(elapsed, failure);
    }
    return { delivered, dropped: branch(reached, elapsed) };
  }

  /** `afterCollision` is the probability that a collision led to this stage, which may give it a head start. */
  private backoff(stage: number, afterCollision: number): Duration {
    const { slot } = this.cell;
    const { counted, saved } = headStartAt(this.recovery, stage);
    const window = Math.max(2, windowAt(this.contender.rule, stage) - 2 * afterCollision * counted);
    const start = inSequence(this.resumption, fixed(-afterCollision * saved * slot));
    const uniform = (values: number): Duration => ({ mean: (values - 1) / 2, variance: (values ** 2 - 1) / 12 });
    if (this.contender.edca) return inSequence(start, repeated(uniform(window), this.step));
    // Under DCF no rival can send before the first slot has passed.
    const drawn = branch(1 - 1 / window, inSequence(fixed(slot), repeated(uniform(window - 1), this.step)));
    return inSequence(start, merged([drawn, branch(1 / window, fixed(0))]));
  }
}

/** The mean service time of a delivered frame, over that of any frame when the share `drop` is given up. */
export function deliveredShareOf(
  { postBackoff, attempts: { delivered, dropped } }: Pick<ServiceTimes, 'postBackoff' | 'attempts'>,
  drop = dropped.probability,
): number {
  const { mean } = merged(delivered);
  return (postBackoff.mean + mean) / (postBackoff.mean + mean + drop * (dropped.mean - mean));
}
