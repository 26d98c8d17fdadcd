// The regimes in which the model was measured to be poor. docs/accuracy.md has the errors inside and outside them.
import { dot, sum } from '../../../numerics/matrices.js';
import { timeShareOf, type Chain } from './chain.js';
import type { ClassSolution } from './class-solution.js';
import { airtimeOf, overflowOf, overKinds, type Tally } from './tally.js';

/** A clause, for a class in its cell. No clause holds a figure, so that it is the same over a sweep. */
type Doubt = (solution: ClassSolution, cell: readonly ClassSolution[]) => string | false;

/** A class is heavy from this share of the airtime on. */
const HEAVY = 0.1;

function nameOf({ setting }: Chain): string {
  const [{ group, queue }] = setting.queueClass.members;
  return `\`${group.queues.length > 1 ? queue.flows[0].name : group.name}\``;
}

/** The share of the time in collisions, as the waiting frames see it. */
function collisionsSeenBy({ states }: Chain): number {
  const seen = (time: (tally: Tally) => number): number =>
    sum(states.map(({ frequency, backlog, tally }) => frequency * backlog * time(tally)));
  return seen((tally) => tally.collisionTime + tally.sharedCollisionTime) / seen((tally) => tally.time);
}

const unlikeQueues: Doubt = ({ chain }, cell) => {
  const heavy = cell.filter((each) => airtimeOf(each.chain.tally) > HEAVY);
  return (
    heavy.length > 1 &&
    heavy[0].chain === chain &&
    !heavy.every((each) => each.chain.setting.queueClass.saturated) &&
    sum(cell.map((each) => airtimeOf(each.chain.tally))) > 0.6 &&
    'unlike queues share a busy medium, and it sees each through the averages of the others'
  );
};

const DOUBTS: Doubt[] = [
  ({ chain }, cell) => {
    const { tally, setting } = chain;
    // A class that is surely overloaded has one regime, unless it is collisions with others that overload it.
    const overloaded = setting.queueClass.saturated || overflowOf(tally) > 0.1;
    const isPlain = overloaded && (cell.length === 1 || tally.sharedCollisionTime < 0.15);
    return (
      !isPlain &&
      tally.successTime > HEAVY &&
      collisionsSeenBy(chain) > 0.14 &&
      sum(cell.map((each) => airtimeOf(each.chain.tally) + each.chain.tally.sharedCollisionTime / 2)) > 0.5 &&
      `collisions take much of the time while ${nameOf(chain)} has frames waiting, so that small causes tip the cell into congestion`
    );
  },
  unlikeQueues,
  ({ chain }) => {
    const { kinds, count } = chain.setting.queueClass;
    const aggregate = overKinds(chain.tally, 'framesSent') / chain.tally.exchanges;
    return (
      count > 1 &&
      kinds.some(({ stream }) => stream.periodic && (stream.batches.mean > 2 || aggregate < 2)) &&
      overflowOf(chain.tally) < 0.1 &&
      timeShareOf(chain, ({ busy }) => busy > 0) > 0.7 &&
      `the periodic sources of ${nameOf(chain)} fill most of the time, and it does not keep their phases`
    );
  },
  ({ chain }) => {
    const { kinds, radios } = chain.setting.queueClass;
    return (
      radios > 1 &&
      kinds[0].stream.periodic &&
      airtimeOf(chain.tally) > 0.7 &&
      overflowOf(chain.tally) < 0.1 &&
      `the periodic stations of ${nameOf(chain)} meet each other in a fixed order, which it takes for random`
    );
  },
  ({ chain }, cell) => {
    const { kinds, shared } = chain.setting.queueClass;
    const [{ stream, exchanges }] = kinds;
    const frameTime = exchanges.of(exchanges.most).duration / exchanges.most;
    return (
      !shared &&
      cell.length > 2 &&
      stream.modulations.length > 0 &&
      chain.setting.load.burstRates[0] * stream.batches.mean * frameTime > 0.35 &&
      overflowOf(chain.tally) > 0.02 &&
      `a few bursts of ${nameOf(chain)} fill the medium, and it sees the other queues beside those bursts one by one`
    );
  },
  ({ chain }, cell) => {
    const { load, queueClass } = chain.setting;
    const frameTimes = queueClass.kinds.map(
      ({ stream, exchanges }) => (stream.batches.mean * exchanges.of(exchanges.most).duration) / exchanges.most,
    );
    const flooding = load.levels.filter(({ batchRates }) => dot(batchRates, frameTimes) > 0.8);
    const yields = ({ chain: { setting } }: ClassSolution): boolean =>
      setting.queueClass !== queueClass && setting.queueClass.rule.cwMin >= queueClass.rule.cwMin;
    return (
      load.levels.length > 1 &&
      sum(flooding.map(({ probability }) => probability)) > 0.005 &&
      cell.some(yields) &&
      `bursts of ${nameOf(chain)} fill the medium, and it does not follow how other queues grow meanwhile`
    );
  },
  ({ chain }) => {
    const sizes = chain.setting.queueClass.kinds.map(({ stream }) => stream.batches.mean);
    return (
      Math.max(...sizes) > 2 * Math.min(...sizes) &&
      overflowOf(chain.tally) > 0.02 &&
      `unlike batches overflow the buffer of ${nameOf(chain)}, and it spreads the loss too evenly over the flows`
    );
  },
  ({ chain }) => {
    const { kinds } = chain.setting.queueClass;
    return (
      kinds.length > 1 &&
      kinds.some(({ stream }) => stream.modulations.length > 0) &&
      overflowOf(chain.tally) < 0.1 &&
      timeShareOf(chain, ({ busy }) => busy > 0) > 0.85 &&
      `unlike flows keep ${nameOf(chain)} busy, and it gives their bursts one common load level`
    );
  },
  ({ chain }) => {
    const { kinds, multiUser } = chain.setting.queueClass;
    const aggregate = overKinds(chain.tally, 'framesSent') / overKinds(chain.tally, 'exchanges');
    const isPadded = aggregate > 1.6 || kinds.some(({ stream }) => stream.periodic);
    return (
      multiUser &&
      (overflowOf(chain.tally) > 0.005 || (isPadded && timeShareOf(chain, ({ busy }) => busy > 0) > 0.85)) &&
      !chain.setting.queueClass.saturated &&
      `the padding of OFDMA decides what ${nameOf(chain)} can carry, and it knows that only roughly`
    );
  },
  ({ chain }, cell) => {
    const { saturated, offset, rule } = chain.setting.queueClass;
    const outdoes = ({ chain: { setting, tally } }: ClassSolution): boolean => {
      const rival = setting.queueClass;
      if (rival.offset >= offset && rival.rule.cwMin >= rule.cwMin) return false;
      if (saturated) return airtimeOf(tally) > 0.3;
      const sendsSingly = rival.kinds.every(({ exchanges }) => exchanges.mostInAccess === 1);
      return sendsSingly && airtimeOf(tally) > Math.max(HEAVY, airtimeOf(chain.tally));
    };
    return (
      cell.some(outdoes) &&
      `${nameOf(chain)} gives way to a higher priority on a crowded medium, and it misjudges the turns that are left`
    );
  },
  ({ chain, outlasts = 0 }) =>
    outlasts > 10 &&
    `${nameOf(chain)} is shut out while the medium is congested, and it knows only roughly for how long`,
  ({ chain, limit }) =>
    Math.abs(Math.log(limit.area)) > 0.2 &&
    `slow overloads build long queues at ${nameOf(chain)}, which it resolves coarsely`,
  ({ chain }) => {
    const { kinds, expires } = chain.setting.queueClass;
    const streams = kinds.map(({ stream }) => stream);
    if (expires && overflowOf(chain.tally) > 1e-3)
      return `frames of ${nameOf(chain)} expire, which it takes for overflow`;
    const isSmooth = streams.some(
      ({ periodic, flows, modulations }) =>
        modulations.some(({ covarianceArea }) => covarianceArea < 0) ||
        (!periodic && flows.some(({ source }) => source.kind === 'cbr' || source.kind === 'pictures')),
    );
    return isSmooth && airtimeOf(chain.tally) > 0.5 && `it takes the smooth traffic of ${nameOf(chain)} for random`;
  },
  ({ change, chain }) =>
    (change > 0.05 || timeShareOf(chain, ({ situation }) => !situation.isSettled) > 0.05) &&
    'its iteration between the queues did not settle',
  (solution) =>
    !solution.chain.setting.queueClass.saturated &&
    airtimeOf(solution.chain.tally) > 0.3 &&
    solution.elasticity() > 7 &&
    `${nameOf(solution.chain)} is so near its capacity that a percent of airtime changes its delay by many percent`,
];

/**
 * Why the cell's delays and losses may be far off. Every flow waits for the heavy ones, so a doubt holds for all. A class
 * that `mayDodge` the others on another link depends little on them.
 */
export function doubtOf(cell: readonly ClassSolution[], mayDodge = false): string | undefined {
  for (const doubt of DOUBTS.filter((each) => !mayDodge || each !== unlikeQueues)) {
    const found = cell.map((solution) => doubt(solution, cell)).find(Boolean);
    if (found) return found;
  }
  return undefined;
}
