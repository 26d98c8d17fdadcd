// The distribution of the delay: the rest of the step in which a frame comes, and its wait from the state after it.
import { bisect } from '../../../numerics/bisection.js';
import { gammaTail } from '../../../numerics/gamma-tail.js';
import { sum } from '../../../numerics/matrices.js';
import type { DelayLaw } from '../../../quality/delay-law.js';
import type { Chain, ChainState } from './chain.js';
import { limitedMoments, meanOf } from './shapes.js';
import { keepsMedium } from './steps.js';

/** A gamma distribution that starts at `floor`. */
export interface Branch {
  probability: number;
  floor: number;
  mean: number;
  variance: number;
}

/** Frames that wait out a time uniform up to `during`, then for the medium, and then take `sending`. */
export interface Path {
  frames: number;
  during: number;
  sending: number;
  wait: number;
  waitSquare: number;
}

const POOLED_WITHIN = Math.log(1.3);
const NEGLIGIBLE = 3e-7;
/** The parts that a uniform time is cut into. */
const PARTS = 3;

export function pathsOf(chain: Chain): Path[] {
  const pool = new Map<number, Path>();
  const binOf = (time: number): number => Math.round(Math.log(time / 1e-5 + 1) / POOLED_WITHIN);
  const add = (frames: number, during: number, sending: number, wait: number, variance: number): void => {
    const spread = Math.round(Math.log(variance / (wait * wait + 1e-12) + 0.05));
    const key = ((binOf(during) >> 1) * 128 + binOf(sending + wait + during / 2)) * 32 + spread;
    const path = pool.get(key) ?? { frames: 0, during: 0, sending: 0, wait: 0, waitSquare: 0 };
    path.frames += frames;
    path.during += frames * during;
    path.sending += frames * sending;
    path.wait += frames * wait;
    path.waitSquare += frames * (wait * wait + variance);
    pool.set(key, path);
  };
  const { count, kinds, buffer } = chain.setting.queueClass;
  const batch = kinds[0].stream.batches.within(buffer);
  const ownBatch = batch.mean + batch.variance / batch.mean;
  const least = NEGLIGIBLE * chain.tally.kinds.reduce((all, { accepted }) => all + accepted, 0);
  const waits = [0, 1].map(() => new Map<ChainState, Branch[]>());
  for (const state of chain.states) {
    state.steps.forEach((step) => {
      const { probability, idle, duration, holder, busyAfter: busy, backlogAfter: backlog, arrivals } = step;
      const weight = state.frequency * probability;
      const holds = keepsMedium(chain.setting.queueClass, state, step);
      const queue = (frames: number, during: number, before: number, next: ChainState): void => {
        if (!(weight * frames > least)) return;
        const known = waits[holds ? 1 : 0];
        if (!known.has(next)) known.set(next, waitsFrom(chain, next, holds));
        for (const each of known.get(next) ?? []) {
          add(weight * frames * each.probability, during, before + each.floor, each.mean, each.variance);
        }
      };
      if (weight * arrivals > least) {
        const next = chain.nearest(Math.max(1, busy + 1 - busy / count), backlog + ownBatch, state.level);
        queue(arrivals, state.busy > 0 ? idle + duration : duration, 0, next);
      }
      if (!holder) return;
      // Those that came just before the access, or in its TXOP, and leave with it.
      const { access, gained, held, wait } = holder;
      const sent = Math.min(gained, Math.max(0, access.delivered - held));
      const exchange = access.sendingArea / (access.framesSent || 1);
      const joined = access.accepted - Math.min(access.accepted, access.left);
      if (weight * sent > least)
        add(
          weight * sent,
          2 * wait,
          Math.min(duration, (exchange * (1 + Math.ceil(sent / kinds[0].exchanges.most))) / 2),
          0,
          0,
        );
      if (weight * joined > least) add(weight * joined, exchange, exchange, 0, 0);
      if (weight * (gained - sent) > least) {
        queue(gained - sent, 0, wait + duration, chain.nearest(Math.max(1, busy), Math.max(1, backlog), state.level));
      }
    });
  }
  return [...pool.values()].map(({ frames, during, sending, wait, waitSquare }) => ({
    frames,
    during: during / frames,
    sending: sending / frames,
    wait: wait / frames,
    waitSquare: waitSquare / frames,
  }));
}

/** The wait of the newest frames in a state, by the failures of their last backoff, and as `floor` their exchange. */
function waitsFrom(
  { setting: { queueClass } }: Chain,
  { busy, backlog, steps, tally, situation }: ChainState,
  holds: boolean,
): Branch[] {
  const { shared, txopLimit, kinds } = queueClass;
  const { rounds, exchangeTime, accessTime } = situation;
  // A slot, as a station sees it that does not send in it.
  const others = shared ? 0 : 1 - 1 / busy;
  const heard = (power: number): number =>
    meanOf(steps, ({ outcome, duration }) => (outcome === 'deferred' ? 1 : others) * duration ** power);
  const slot = (meanOf(steps, ({ idle }) => idle) + heard(1)) / tally.slots;
  const slotVariance = Math.max(0, heard(2) / tally.slots - (heard(1) / tally.slots) ** 2);
  // A collision lasts as long as its longest frame.
  const collided = (power: number): number => meanOf(steps, ({ colliders, duration }) => colliders * duration ** power);
  const failure = collided(0) > 0 ? collided(1) / collided(0) : exchangeTime;
  const failureVariance = collided(0) > 0 ? Math.max(0, collided(2) / collided(0) - failure ** 2) : 0;
  const backoffs = rounds.map(({ probability, mean, variance }, failures) => ({
    probability,
    mean: (mean - failures) * slot + failures * failure,
    variance: (mean - 1) * slotVariance + variance * slot * slot + failures * failureVariance,
  }));
  const backoff = meanOf(backoffs, ({ mean }) => mean);
  const backoffVariance = meanOf(backoffs, ({ mean, variance }) => variance + (mean - backoff) ** 2);
  const { most, mostInAccess, users } = kinds[0].exchanges.among(busy);
  const content = backlog / busy;
  const batch = Math.min(content, kinds[0].stream.batches.mean);
  const turns = Math.max(0, (content - batch / 2) / (shared ? most : mostInAccess) - 0.5);
  const inTxop = shared && txopLimit > 0 ? Math.min(1, exchangeTime / txopLimit) : 1;
  // An access point first serves the receivers with older frames: all of them, or for a frame that joins one, some.
  const older = shared ? (busy / users - 1) * (content > batch ? (1 + batch / content) / 2 : 1) : 0;
  const before = shared ? (turns * busy) / users + older : turns;
  const each = shared ? exchangeTime + inTxop * backoff : accessTime + backoff;
  const varied = shared && content > batch ? ((older * each) ** 2 * (1 - batch / content)) / 3 : 0;
  const ownTurn = txopLimit > 0 && !shared ? (accessTime - exchangeTime) / 2 : 0;
  // Frames that come before an exchange begins lengthen it, and a station's own queue may be longer than the mean.
  const { stream, exchanges } = kinds[0];
  const frameTime =
    exchanges.most > 1
      ? (users * (exchanges.of(exchanges.most).duration - exchanges.of(1).duration)) / (exchanges.most - 1)
      : 0;
  const dispersion = stream.batches.variance / stream.batches.mean + (stream.periodic ? 0 : stream.batches.mean);
  const frames = limitedMoments({ mean: content, variance: dispersion * Math.max(content - 1, 0) }, 1, most);
  const lengths = (before + 1) * frameTime ** 2 * frames.variance;
  const varying = Math.min(frameTime * (frames.mean - 1), 2 * frameTime * Math.sqrt(frames.variance), exchangeTime / 2);
  const overQueues = (value: (held: number) => number): number =>
    sum(
      situation.kinds.map(
        ({ share, waiting }) => share * meanOf(waiting, (point) => value(Math.max(0, point.value / mostInAccess - 1))),
      ),
    );
  const queued = shared
    ? 0
    : each ** 2 * Math.max(0, overQueues((ahead) => ahead ** 2) - overQueues((ahead) => ahead) ** 2);
  // Inside its TXOP an access point goes on with no backoff.
  const first = holds ? [{ probability: 1, mean: 0, variance: 0 }] : backoffs;
  return first.map(({ probability, mean, variance }) => ({
    probability,
    floor: exchangeTime - varying,
    mean: mean + before * each + ownTurn + varying,
    variance:
      variance + before * inTxop * backoffVariance + varied + lengths + queued + (turns > 0 ? (each * each) / 12 : 0),
  }));
}

/** The waits are stretched so that the mean is that of Little's law. */
export function branchesOf(paths: readonly Path[], mean: number): Branch[] {
  const total = (value: (path: Path) => number): number =>
    paths.reduce((all, path) => all + path.frames * value(path), 0);
  const frames = total(() => 1);
  const [fixed, wait] = [
    total(({ during, sending }) => during / 2 + sending) / frames,
    total((path) => path.wait) / frames,
  ];
  const stretch = wait > 0 ? Math.max(0.5, (mean - fixed) / wait) : 1;
  const scale = mean / (fixed + stretch * wait);
  return paths.flatMap((path) => {
    const parts = path.during > stretch * path.wait ? PARTS : 1;
    const width = path.during / parts;
    return Array.from({ length: parts }, (_, part) => ({
      probability: path.frames / frames / parts,
      floor: scale * (path.sending + part * width),
      mean: scale * (width / 2 + stretch * path.wait),
      variance: scale ** 2 * (width ** 2 / 12 + stretch ** 2 * Math.max(0, path.waitSquare - path.wait ** 2)),
    }));
  });
}

export function delayLawOf(branches: readonly Branch[]): DelayLaw {
  const mean = meanOf(branches, (each) => each.floor + each.mean);
  const tail = (time: number): number =>
    Math.min(
      1,
      meanOf(branches, ({ floor, mean: excess, variance }) => {
        const late = time - floor;
        if (late <= 0 || !(variance > 1e-4 * excess ** 2)) return late < excess ? 1 : 0;
        return gammaTail(excess ** 2 / variance, (late * excess) / variance);
      }),
    );
  const deviation = Math.sqrt(meanOf(branches, (each) => each.variance + (each.floor + each.mean - mean) ** 2));
  return {
    tail,
    deviation: () => deviation,
    quantile(share) {
      // One bracket for all shares keeps the quantiles in order.
      const bracket = { low: mean / 2 ** 16, high: mean * 2 ** 16 };
      const { low, high } = bisect((time) => tail(time) > 1 - share, bracket, { halvings: 14, scale: 'logarithmic' });
      return (low + high) / 2;
    },
  };
}
