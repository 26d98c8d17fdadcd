// One station's queue by itself, when each busy period brings it so many frames: how its content varies.
import { BandedChain } from '../../../numerics/banded-chain.js';
import { windowAt, type BackoffRule } from '../shared/backoff.js';
import type { QueueClass } from './classes.js';
import { indexBelow } from './lattice.js';
import { Histogram, meanOf, type Point } from './shapes.js';

/** The frames that it holds when it wins, and at the end of any busy period that leaves it busy. */
export interface Spread {
  served: Point[];
  waiting: Point[];
  /** Of `waiting`. */
  mean: number;
}

/** The busy periods since the queue's first. Those `expired` brought frames that have since run out of attempts. */
interface Age {
  probability: number;
  mean: number;
  variance: number;
  drops: number;
  expired: number;
}

const MOST_ROUNDS = 21;
const BIN_RATIO = 1.4;
const MOST_LEFTOVERS = 14;

export class TaggedQueue {
  private readonly ages: { served: Age[]; waiting: Age[] };
  private readonly edges: number[] = [];
  /** What an access may leave behind. */
  private readonly leftovers = [0];

  constructor(
    private readonly queueClass: QueueClass,
    failure: number,
  ) {
    const { rule, buffer, kinds, timing } = queueClass;
    const { most, mostInAccess } = kinds[0].exchanges;
    this.ages = agesOf(rule, failure, timing.timeout);
    for (
      let edge = 1.5;
      edge < 0.9 * buffer;
      edge = Math.max(edge + 1, Math.min(edge * BIN_RATIO, (edge + buffer) / 2))
    ) {
      this.edges.push(edge);
    }
    this.edges.push(most, mostInAccess + 0.5, buffer - 0.5);
    this.edges.sort((a, b) => a - b);
    const [least, room] = [Math.max(1, mostInAccess / 3), buffer - mostInAccess];
    const count =
      room > 0 ? Math.min(MOST_LEFTOVERS, Math.max(0, Math.ceil(Math.log(room / least) / Math.log(1.6)))) : -1;
    for (let i = count; i >= 0; i--) this.leftovers.push(room * (least / room) ** (i / (count || 1)));
  }

  /** An access takes a limited number of frames, and the rest stay behind, as in Lindley's recursion. */
  at(growth: number): Spread {
    const { buffer } = this.queueClass;
    const [fresh, further] = [true, false].map((isFresh) => this.arrivalsOver(this.ages.served, growth, isFresh));
    const shares = this.leftoverShares(fresh, further);
    const mixed = (whenEmpty: Point[], otherwise: Point[]): Point[] => {
      if (shares.length === 1) return whenEmpty;
      const histogram = new Histogram(this.edges);
      shares.forEach((share, i) => {
        for (const { probability, value } of share < 1e-7 ? [] : i === 0 ? whenEmpty : otherwise) {
          histogram.addPoint(share * probability, Math.min(buffer, this.leftovers[i] + value));
        }
      });
      return histogram.points();
    };
    const waiting = mixed(
      this.arrivalsOver(this.ages.waiting, growth, true),
      shares.length > 1 ? this.arrivalsOver(this.ages.waiting, growth, false) : [],
    );
    return { served: mixed(fresh, further), waiting, mean: meanOf(waiting, ({ value }) => value) };
  }

  /** A queue that was emptied begins with a period that brings at least one batch. */
  private arrivalsOver(ages: readonly Age[], growth: number, isFresh: boolean): Point[] {
    const { buffer, kinds } = this.queueClass;
    const [{ stream, exchanges }] = kinds;
    const batch = stream.batches.within(buffer);
    const dispersion = batch.variance / batch.mean + (stream.periodic ? 0 : batch.mean);
    const expected = growth / batch.mean;
    const batches = !isFresh
      ? expected
      : stream.periodic
        ? Math.max(1, expected)
        : expected / -Math.expm1(-expected) || 1;
    const first = batches * batch.mean;
    const countVariance = stream.periodic ? 0 : isFresh ? batches * (1 + expected - batches) : expected;
    const firstVariance = batches * batch.variance + countVariance * batch.mean ** 2;
    // A histogram counts from 1.
    const shift = isFresh ? 0 : 1;
    const histogram = new Histogram(this.edges);
    for (const { probability, mean, variance, drops, expired } of ages) {
      const dropped = Math.min(drops * exchanges.most, first + growth * expired);
      const frames = shift + first + growth * mean - dropped;
      const spread = firstVariance + growth * (dispersion * mean + growth * variance);
      histogram.addLimitedCount(probability, { mean: frames, variance: spread }, buffer);
    }
    return histogram.points().map(({ probability, value }) => ({ probability, value: value - shift }));
  }

  private leftoverShares(fresh: readonly Point[], further: readonly Point[]): Float64Array {
    const { leftovers, queueClass } = this;
    const limit = queueClass.kinds[0].exchanges.mostInAccess;
    const size = leftovers.length;
    if (size === 1 || fresh[fresh.length - 1].value <= limit) return Float64Array.of(1);
    const chain = new BandedChain(size, size, size);
    const moves = new Float64Array(size);
    leftovers.forEach((from, i) => {
      moves.fill(0);
      let blur = 0;
      for (const { probability, value } of i === 0 ? fresh : further) {
        const left = Math.min(leftovers[size - 1], Math.max(0, from + value - limit));
        const below = Math.min(size - 2, indexBelow(leftovers, left));
        const [above, gap] = [left - leftovers[below], leftovers[below + 1] - leftovers[below]];
        moves[below] += probability * (1 - above / gap);
        moves[below + 1] += (probability * above) / gap;
        blur += probability * above * (gap - above);
      }
      // Opposite moves cancel the variance that sharing between neighbours has added.
      if (i > 0 && i + 1 < size) {
        const [down, up] = [from - leftovers[i - 1], leftovers[i + 1] - from];
        const cancelled = Math.min(blur / (down + up), 0.999 * Math.min(moves[i - 1] * down, moves[i + 1] * up));
        moves[i - 1] -= cancelled / down;
        moves[i + 1] -= cancelled / up;
      }
      if (i > 0) moves[i - 1] += 1e-9;
      moves.forEach((rate, to) => to !== i && rate > 0 && chain.add(i, to, rate));
    });
    return chain.solve();
  }
}

/**
 * Others take a slot of its backoff as often as they spoil its attempt, and their time varies as a Poisson count. A failure
 * adds its own period, and for the longer of two frames a timeout, which the next transmission ends.
 */
function agesOf(rule: BackoffRule, failure: number, timeoutSlots: number): { served: Age[]; waiting: Age[] } {
  const served: Age[] = [];
  const waiting: Age[] = [{ probability: 1, mean: 0, variance: 0, drops: 0, expired: 0 }];
  for (let round = 0, reach = 1, mean = 0, variance = 0; reach > 0; round++) {
    const window = windowAt(rule, round % rule.maxAttempts);
    const taken = (failure * (window - 1)) / 2;
    const span = taken + (round > 0 ? 1 + (1 - (1 - failure) ** timeoutSlots) / 2 : 0);
    const spanVariance = (failure ** 2 * (window ** 2 - 1)) / 12 + taken;
    const drops = Math.floor(round / rule.maxAttempts);
    const expired = drops > 0 ? served[round - rule.maxAttempts].mean : 0;
    const elapsed = span > 0 ? (span + 1 + spanVariance / span) / 2 : 0;
    const further = round + 1 < MOST_ROUNDS && reach * failure > 2e-5 ? reach * failure : 0;
    waiting.push({
      probability: (reach * span) / (further > 0 ? 1 : 1 - failure),
      mean: mean + elapsed,
      variance: variance + (elapsed * (elapsed - 1)) / 2,
      drops,
      expired,
    });
    [mean, variance] = [mean + span, variance + spanVariance];
    served.push({ probability: reach - further, mean, variance, drops, expired });
    reach = further;
  }
  const periods = meanOf(waiting, () => 1);
  return { served, waiting: waiting.map((age) => ({ ...age, probability: age.probability / periods })) };
}
