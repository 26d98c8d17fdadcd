import { sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { frameRate, type Bmap } from '../traffic/bmap.js';
import { lengthTailFactor, tailDecay, type Decay } from './decay.js';
import { lateFrames, servicesWithin, unlimitedDelayTail } from './delay-tail.js';
import { Occupancy, ranksInBatch, sumBeyond } from './occupancy.js';
import { queueChain, type QueueChain } from './queue-chain.js';
import { serviceMoment, stageCount, type Service } from './queue.js';
import { invertedPoint, type CurvePoint, type QueueCurves, type QueueMeans, type QueueSolution } from './solution.js';
import { momentSeries, UnlimitedLevels } from './unlimited-levels.js';

/** The multiplications that the recursion over levels may take: about a second. */
const RECURSION_WORK = 3e8;
const MOST_LEVELS = 1e6;
/** A tail this close to its asymptote is continued along it. */
const SETTLED = 1e-9;

/** BMAP/G/1 at a load below 1. */
export function solveUnlimitedBuffer(bmap: Bmap, service: Service): QueueSolution {
  const queue = new UnlimitedBuffer(bmap, service);
  const means = queue.means();
  return {
    means,
    curves: queue.curves(),
    residual: Math.abs((queue.rate * serviceMoment(service, 1)) / means.utilization - 1),
  };
}

class UnlimitedBuffer {
  readonly rate: number;
  private readonly D: MatrixSeries;
  private readonly decay: Decay;
  private readonly chain: QueueChain;
  private readonly levels: UnlimitedLevels;
  private occupancy: Occupancy;
  private readonly tailFactor: number;

  constructor(
    bmap: Bmap,
    private readonly service: Service,
  ) {
    const D = (this.D = MatrixSeries.from(bmap));
    this.rate = frameRate(bmap);
    this.decay = tailDecay(bmap, service);
    // Cyclic reduction costs terms² × phases³. With the stages in the state, batches spread to about ten times their size.
    const mostTerms = (D.length === 2 ? 3 : 10 * D.length) * (stageCount(service) ** 1.5 - 1);
    this.chain = queueChain(D, service, 3, { last: Infinity, tilt: this.decay.perFrame }, mostTerms);
    this.levels = new UnlimitedLevels(this.chain);
    this.occupancy = this.occupancyUpTo(1);
    this.tailFactor = lengthTailFactor(bmap, service, this.decay, this.occupancy.idle.data);
  }

  /**
   * A wait is the rest of a service and then c whole ones, so its moments follow from the joint moments of the two.
   * Every term is a sum of non-negative ones; the textbook formulas cancel when phases are slow.
   */
  means(): QueueMeans {
    const { idle, levels } = this.occupancy;
    const utilization = levels[1];
    const weights = this.levels.moments();
    const unscaled = this.chain.serving.map((serving) => weights.times(momentSeries(serving)).slice(0, 3));
    const busy = unscaled.map((moments) => moments.scaled(utilization / sum(unscaled[0].term(0).data)));
    const ranks = momentSeries(ranksInBatch(this.D)).scaled(1 / this.rate);
    // Entry [q][r] is E[rest^q/q! · c^r/r!] over the frames that find the server busy.
    const [behind, rest, restSquared] = busy.map((moments) => moments.times(ranks).data);
    const alone = idle.times(ranks).data;
    const waiting = busy[0].rowSums().data;
    const [s1, s2, s3] = [1, 2, 3].map((order) => serviceMoment(this.service, order));
    const [services, servicesSquared] = [behind[1] + alone[1], 2 * (behind[2] + alone[2])];
    const wait = rest[0] + s1 * services;
    const waitMoment2 = 2 * restSquared[0] + 2 * s1 * rest[1] + (s2 - s1 * s1) * services + s1 * s1 * servicesSquared;
    return {
      queueLength: waiting[0] + waiting[1],
      queueLengthMoment2: waiting[0] + 2 * waiting[1] + 2 * waiting[2],
      departureLength: behind[0] + services,
      departureLengthMoment2: behind[0] + 2 * behind[1] + servicesSquared,
      delay: wait + s1,
      delayMoment2: waitMoment2 + 2 * wait * s1 + s2,
      wait,
      waitMoment2,
      // Brumelle's formulas.
      virtualWait: this.rate * (s1 * wait + s2 / 2),
      virtualWaitMoment2: this.rate * (s1 * waitMoment2 + s2 * wait + s3 / 3),
      loss: 0,
      utilization,
      tailDecay: Math.exp(-this.decay.perFrame),
    };
  }

  curves(): QueueCurves {
    return {
      lengthDistribution: (length) => this.atLength(length, ({ levels }, n) => levels[n]),
      departureDistribution: (length) => this.atLength(length, ({ arrivals }, n) => arrivals[n] / this.rate),
      lengthTail: (length) => this.atLength(length, ({ levels }, n) => sumBeyond(levels, n)),
      lengthAsymptote: (length) => this.asymptote(length),
      delayTail: this.delayTail(),
    };
  }

  private delayTail(): (time: number) => CurvePoint {
    const { D, service, decay, rate } = this;
    if (service.kind === 'phaseType' || service.times.length > 1) {
      let tail: ReturnType<typeof unlimitedDelayTail> | undefined;
      return (time) =>
        invertedPoint((tail ??= unlimitedDelayTail(D, service, this.occupancy.idle, rate, decay.perSecond))(time));
    }
    const [duration] = service.times;
    const late = lateFrames(D, duration, { last: Infinity, tilt: decay.perFrame });
    return (time) => {
      const ahead = servicesWithin(time, duration);
      return this.atLength(ahead, (occupancy, n) =>
        Math.min((late(occupancy, time - (ahead - n) * duration) + occupancy.arrivals[occupancy.top]) / rate, 1),
      );
    };
  }

  /** A value that falls with the length as the tail does. Where the tail has met its asymptote, it is continued. */
  private atLength(length: number, valueAt: (occupancy: Occupancy, length: number) => number): CurvePoint {
    const { repeating } = this.chain;
    const highest = Math.ceil(Math.min(MOST_LEVELS, RECURSION_WORK / repeating.data.length));
    while (length >= this.occupancy.top && !this.hasSettled()) {
      if (this.occupancy.top >= highest) {
        return { note: `The tail is computed up to ${highest} frames, and has not met its asymptote there.` };
      }
      this.occupancy = this.occupancyUpTo(Math.min(Math.max(8 * this.occupancy.top, 256), highest));
    }
    const nearest = Math.min(length, this.occupancy.top - 1);
    return valueAt(this.occupancy, nearest) * Math.exp((nearest - length) * this.decay.perFrame);
  }

  private hasSettled(): boolean {
    const { levels, top } = this.occupancy;
    const meets = (length: number): boolean =>
      Math.abs(sumBeyond(levels, length) - this.asymptote(length)) <= SETTLED * this.asymptote(length) + 1e-290;
    return top > 2 * this.chain.repeating.length && meets(top - 1) && meets(Math.floor(top / 2));
  }

  private asymptote(length: number): number {
    return this.tailFactor * Math.exp(-length * this.decay.perFrame);
  }

  private occupancyUpTo(top: number): Occupancy {
    return new Occupancy(this.D, this.chain, this.levels.levelZero, this.levels.upTo(top - 1));
  }
}
