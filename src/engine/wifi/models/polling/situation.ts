// All that follows from a state before the medium is next taken: who holds what, who contends, and where batches go.
import { attemptAmong, independentBoundaries } from './attempts.js';
import type { QueueClass } from './classes.js';
import { contentionOf, type Boundary, type Contention } from './contention.js';
import { contentsOf, NO_CONTENTS, type Contents, type Occupancy } from './contents.js';
import { contestOf, hasLightRivals, lengthsOf } from './contests.js';
import type { Load } from './load-levels.js';
import { outlineOf, type Outline } from './outline.js';
import type { Rated } from './rates.js';
import { lastFailuresOf, roundsOf, type PostBackoff, type Round } from './retries.js';
import { interferenceOf, type Interference, type Rival } from './rivals.js';
import { openAttemptOf, turnoverOf, type Turnover } from './turnover.js';

export interface State {
  /** The queues that hold frames, and the frames in all of them. */
  busy: number;
  backlog: number;
  /** Whether an access point is inside its TXOP. */
  holding: boolean;
  level: number;
}

/** What the chain of a class is built from. The last four are refined from one solution to the next. */
export interface Setting {
  queueClass: QueueClass;
  load: Load;
  rivals: Rival[];
  /** How much likelier a periodic source's batch is while its queue is empty, as it cannot come just after the last. */
  urgency: number;
  /** How often an access point's TXOP runs out, as a share of how often it would under a steady backlog. */
  txopsCut: number;
  /** The length of the access point's TXOP in which a random instant of them falls. */
  txopTime: number;
  /** For each kind of queue, what weighs its share of the busy ones so that it is served as fast as it is fed. */
  propensities: number[];
}

/** The queues of one kind, or those of them that are in a burst or between bursts. */
export interface KindSituation extends Rated, Contents {
  /** The share of its frames' failures after which they are dropped. */
  lastFailures: number;
}

export interface Situation {
  kinds: KindSituation[];
  rivals: Interference[];
  contention: Contention;
  rounds: Round[];
  /** The probability that an attempt fails to win the medium. */
  collision: number;
  postBackoff: PostBackoff;
  /** The chance that two batches which wake a queue come to the same one. */
  sameQueue: number;
  /** The wait for the rest of that backoff, of a batch that finds the whole class empty. */
  lag: number;
  /** Whether its counters were followed one by one, so that no slot has to be added for DCF. */
  countsSlots: boolean;
  isSettled: boolean;
  /** The mean length of an exchange, and of an access. */
  exchangeTime: number;
  accessTime: number;
  /** The airtime that the backlog needs. */
  work: number;
}

type Contended = Pick<Situation, 'kinds' | 'rivals' | 'collision'> & {
  turnover: Turnover;
  boundaries: Boundary[];
  isSettled: boolean;
};

export function situationOf(setting: Setting, state: State): Situation {
  const { queueClass } = setting;
  const outline = outlineOf(setting, state);
  const countsSlots = outline.contenders > (setting.rivals.length > 0 ? 0 : 1) && hasLightRivals(setting);
  const { kinds, rivals, collision, turnover, boundaries, isSettled } = (countsSlots ? byRounds : byAttempts)(
    setting,
    state,
    outline,
  );
  return {
    kinds,
    rivals,
    contention: contentionOf(queueClass, boundaries, turnover),
    rounds: roundsOf(queueClass.rule, 1 - (1 - collision) * (1 - outline.noise), turnover.firstSlots),
    collision,
    postBackoff: turnover.postBackoff,
    sameQueue: turnover.sameQueue,
    lag: turnover.lag,
    countsSlots,
    isSettled,
    exchangeTime: outline.exchangeTime,
    accessTime: outline.accessTime,
    work: outline.work,
  };
}

function byAttempts(setting: Setting, state: State, outline: Outline): Contended {
  const { queueClass } = setting;
  const { contenders, noise, lateShare } = outline;
  const rivals = state.holding ? [] : interferenceOf(queueClass, outline, setting.rivals);
  const turnover = turnoverOf(setting, state, outline, rivals);
  const { promptsQuiet, firstSlots, empties } = turnover;
  const quiet = rivals.reduce(
    (all, rival) => all * (1 - openAttemptOf(queueClass, outline, rival) * (1 - rival.ahead) * (1 - rival.outranked)),
    promptsQuiet,
  );
  const { attempt, collision } = attemptAmong(queueClass, contenders, quiet, noise, lateShare, firstSlots, empties);
  const eagerness = setting.rivals.at(0)?.scale.eagerness ?? 1;
  const boundaries = independentBoundaries(queueClass, contenders, Math.min(0.95, eagerness * attempt), rivals);
  const kinds = kindsOf(queueClass, state, turnover.rated, collision, noise);
  return { kinds, rivals, collision, turnover, boundaries, isSettled: true };
}

/** The lengths of the transmissions and the collisions depend on each other, so rough lengths come first. */
function byRounds(setting: Setting, state: State, outline: Outline): Contended {
  const { queueClass } = setting;
  const { contenders, noise, accessTime, opening, lateShare } = outline;
  const roughLengths = { duration: accessTime, opening, together: 2 * lateShare - 1 };
  const rough = contestOf(
    setting,
    contenders,
    turnoverOf(setting, state, outline, []).firstSlots,
    noise,
    roughLengths,
    true,
  );
  const turnover = turnoverOf(setting, state, outline, rough.rivals);
  const withPrompts = (collision: number): number => Math.min(1 - 1e-9, 1 - (1 - collision) * turnover.promptsQuiet);
  const kinds = kindsOf(queueClass, state, turnover.rated, withPrompts(rough.collision), noise);
  const found = contestOf(setting, contenders, turnover.firstSlots, noise, lengthsOf(queueClass, kinds), false);
  const collision = withPrompts(found.collision);
  for (const kind of kinds) kind.lastFailures = lastFailuresIn(queueClass, kind, collision);
  return { kinds, rivals: found.rivals, collision, turnover, boundaries: found.boundaries, isSettled: found.isSettled };
}

function kindsOf(
  queueClass: QueueClass,
  state: State,
  parts: readonly Rated[],
  collision: number,
  noise: number,
): KindSituation[] {
  return parts.map((part) => {
    const { kind, queues, busy, content, share, busyRate, idle, idleRate, urgency } = part;
    const { served, waiting, attempting, cohorts } =
      state.busy > 0 ? contentsOf(queueClass, part, state, 1 - (1 - collision) * (1 - noise)) : NO_CONTENTS;
    const lastFailures = lastFailuresIn(queueClass, part, collision);
    // Spreading would be slow, and this runs for every state.
    return {
      kind,
      queues,
      busy,
      content,
      share,
      busyRate,
      idle,
      idleRate,
      urgency,
      served,
      waiting,
      attempting,
      cohorts,
      lastFailures,
    };
  });
}

function lastFailuresIn({ rule }: QueueClass, { queues }: Occupancy, collision: number): number {
  return lastFailuresOf(rule, 1 - (1 - collision) * (1 - queues.exchanges.frameError));
}
