// The fixed point of one layout: the product form says who may start when, and the attempts' fates set its weights.
import { fixedPoint } from '../../../numerics/fixed-point.js';
import { sum } from '../../../numerics/matrices.js';
import type { Layout } from '../../space/layout.js';
import type { Side } from '../hidden/fate-table.js';
import { hiddenPairsOf } from '../hidden/pairs.js';
import { LEAST_CHANCE, type Fates } from './activity.js';
import { backgroundOf, fateAmong, sharingOf, type Other } from './contention.js';
import { Hearing } from './hearing.js';
import { surroundingsOf, type Relation, type Surroundings } from './relations.js';
import { sendersOf } from './senders.js';
import { packed, stateOf, undisturbed, unpacked, type State, type Unknowns } from './state.js';

const SETTINGS = { tolerance: 1e-3, damping: 0.5, floor: 0.02 };
/** A large network gets fewer steps, so that a refusal comes soon. */
const STEPS = { least: 300, most: 3000, ofAllPairs: 50_000 };

export interface SolvedSender {
  state: State;
  others: Other[];
  /** Attempts a second, and the share of time in which it may start. */
  rate: number;
  free: number;
  /** For each route, the probability that another sender spoils an attempt. */
  collisions: number[];
  /** And the share of its frames that a sender which it does not sense spoils, of those that all else spares. */
  hiddenLosses: number[];
}

export interface SolvedLayout {
  hearing: Hearing;
  senders: SolvedSender[];
  residual: number;
}

/** It starts from full queues, so that where a congested state can last, that is the one found. */
export function solveLayout(layout: Layout): SolvedLayout {
  const { network } = layout;
  const hearing = new Hearing(layout);
  const senders = sendersOf(hearing);
  const { form, all } = surroundingsOf(hearing, senders);
  const pairs = hiddenPairsOf(network, senders, all);
  let lastFates = senders.map((sender) => undisturbed(sender).fates);

  const step = (values: number[]): { next: number[]; solved: SolvedSender[] } => {
    const states = unpacked(senders, values).map((unknowns, i) => stateOf(network, senders[i], unknowns));
    form.weigh(states.map(({ weight }) => weight));
    const others = all.map(({ relations }) => relations.map((relation) => otherOf(relation, states)));
    const sides = states.map((state, i): Omit<Side, 'relation'> => ({
      state,
      background: state.sender.routes.map((_, route) => backgroundOf(route, others[i])),
      answered: lastFates[i].map(({ answered }) => answered),
      crowding: crowdingOf(all[i]),
    }));
    const fates = states.map(({ activity, sender }, i) =>
      activity.routes.map((route, number): Fates => {
        const { opened, answered, delivered } = fateAmong(
          network,
          route,
          number,
          others[i],
          sides[i].background[number],
        );
        const each = (chance: number): number[] => sender.windows.map(() => chance);
        return { opened: each(opened), answered: each(answered), delivered: each(delivered) };
      }),
    );
    const unhidden = fates.map((routes) => routes.map(({ delivered }) => delivered[0]));
    for (const { copies, relations, pair } of pairs) {
      const [first, second] = copies[0].map((member, side) => ({ ...sides[member], relation: relations[side] }));
      pair.update([first, second]).forEach((routes, side) => {
        for (const members of copies)
          routes.forEach((factors, route) => multiply(fates[members[side]][route], factors));
      });
    }
    lastFates = fates;
    const solved = states.map((state, i): SolvedSender => {
      const free = all[i].free();
      const hiddenLosses = state.activity.routes.map(({ deliveredFrames, exchange }, route) =>
        unhidden[i][route] > 0 ? Math.max(0, 1 - deliveredFrames / exchange.frames / unhidden[i][route]) : 0,
      );
      return { state, others: others[i], free, rate: free / state.wait, collisions: collisionsOf(state), hiddenLosses };
    });
    const next = solved.map((each, i) => ({
      ...loadOf(each),
      ...sharingOf(network, each.state, each.others),
      fates: fates[i],
    }));
    return { next: packed(senders, next), solved };
  };
  const plainOnly = Math.max(STEPS.least, Math.min(STEPS.most, STEPS.ofAllPairs / pairs.length));
  const { solved, residual } = fixedPoint(step, packed(senders, senders.map(undisturbed)), { ...SETTINGS, plainOnly });
  return { hearing, senders: solved, residual };
}

function otherOf(relation: Relation, states: State[]): Other {
  const state = states[relation.other.index];
  return { relation, state, rate: relation.free() / state.wait };
}

function crowdingOf({ relations, fatalSilent }: Surroundings): number {
  const independent = sum(relations.map(({ isFatal, silent }) => (isFatal ? Math.log(silent()) : 0)));
  return independent < -1e-6 ? Math.log(fatalSilent()) / independent : 1;
}

function multiply(fates: Fates, factors: Fates): void {
  for (let stage = 0; stage < fates.opened.length; stage++) {
    fates.opened[stage] *= factors.opened[stage];
    fates.answered[stage] *= factors.answered[stage];
    fates.delivered[stage] *= factors.delivered[stage];
  }
}

/** Failures that noise alone would have caused are no collisions. */
function collisionsOf({ activity }: State): number[] {
  return activity.routes.map(({ route, exchange, opened, answered }) => {
    const undisturbed = route.reach * (1 - route.mpduError(0) ** exchange.mpdus);
    return undisturbed > 0 ? Math.max(0, 1 - opened + opened * undisturbed - answered) : 0;
  });
}

/** A queue sends single frames while that keeps up with its arrivals, and beyond that as many at once as it must. */
function loadOf({ state, rate }: SolvedSender): Pick<Unknowns, 'backlogged' | 'round'> {
  const { sender, activity, idleSlots, round } = state;
  if (sender.frameRate === Infinity) return { backlogged: 1, round: sender.largestRound };
  const slotTime =
    Math.max(LEAST_CHANCE, 1 / Math.max(rate, LEAST_CHANCE) - activity.time) / (activity.slots + idleSlots);
  const serviceTime = activity.time + activity.slots * slotTime;
  const needed = (round * sender.frameRate * serviceTime) / activity.departures;
  const busy = Math.max(
    LEAST_CHANCE,
    sender.largestRound > 1 ? Math.min(1, needed) : busyShare(needed, sender.queue.buffer),
  );
  const idle = (serviceTime * (1 / busy - 1)) / slotTime;
  return {
    backlogged: (activity.slots + 1) / (activity.slots + 1 + idle),
    round: Math.min(Math.max(1, needed), sender.largestRound),
  };
}

/** Of an M/M/1/K queue. */
function busyShare(load: number, buffer: number): number {
  if (buffer === Infinity) return Math.min(1, load);
  return Math.abs(load - 1) < 1e-9 ? buffer / (buffer + 1) : 1 - (1 - load) / (1 - load ** (buffer + 1));
}
