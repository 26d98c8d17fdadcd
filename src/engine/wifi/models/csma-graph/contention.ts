// What a sender meets, apart from the data of hidden senders: noise, joint starts, and other cells' answers.
import { sum } from '../../../numerics/matrices.js';
import type { Network } from '../../network.js';
import { eifs } from '../../phy/airtime.js';
import type { Fate } from '../hidden/exposure.js';
import { LEAST_CHANCE, type RouteActivity } from './activity.js';
import type { Relation } from './relations.js';
import type { State, Unknowns } from './state.js';

/** Another sender, with its attempts a second while the sender in hand may start. */
export interface Other {
  relation: Relation;
  state: State;
  rate: number;
}

/** The probability that it starts in the same slot. */
function jointStart({ relation, state }: Other): number {
  return relation.kind === 'sensed' ? state.attempt * relation.free() : 0;
}

/**
 * A joint start holds the medium once, so each of its members bears an equal part of its time. With that, the product
 * form of senders that all hear each other is Bianchi's model.
 */
export function sharingOf(
  network: Network,
  { sender, activity }: State,
  others: Other[],
): Pick<Unknowns, 'alone' | 'refusal' | 'sharedTime' | 'pace' | 'unheard'> {
  const { phy, collisionWait } = network;
  const afterCollision = sender.queue.aifs + phy.propagation + (collisionWait === 'eifs' ? eifs(phy) - phy.difs : 0);
  let [alone, starts, squares, time, pace, conflicting, announced, gained] = [1, 0, 0, 0, 1, 0, 0, 0];
  const opened = activity.routes.map(() => 1);
  for (const other of others) {
    const { relation, state } = other;
    if (relation.kind === 'hidden') {
      pace *= Math.max(LEAST_CHANCE, 1 - other.rate * deferralTo(other, sender.queue.aifs));
      continue;
    }
    conflicting += state.attempt;
    // The product form has one time for all for which the other blocks. This sender's own is shorter or longer.
    const unannounced = other.rate * state.activity.unannounced;
    if (relation.kind === 'announced') {
      announced += state.attempt;
      gained += unannounced * (1 - state.unheard);
    } else {
      pace /= 1 + unannounced * state.unheard;
    }
    const start = jointStart(other);
    alone *= 1 - start;
    starts += start;
    squares += start ** 2;
    activity.routes.forEach(({ share, exchange }, i) => {
      const { harm, rtsHarm } = relation.routes[i];
      if (exchange.rts > 0) opened[i] *= 1 - start * rtsHarm;
      const lost = exchange.rts > 0 ? rtsHarm : harm;
      const collision = Math.max(exchange.rts || exchange.data, state.activity.opening) + afterCollision;
      time += start * share * (lost * collision + (1 - lost) * Math.max(exchange.time, state.activity.time));
    });
  }
  pace *= 1 + gained;
  const unheard = announced > 0 ? announced / conflicting : 0;
  const refusal = sum(activity.routes.map(({ share }, i) => share * (1 - opened[i])));
  if (squares === 0) return { alone, refusal, sharedTime: 0, pace, unheard };
  // E[1 / (1 + K); K > 0], for a binomial number K of joint starters with the same mean and variance.
  const [count, chance] = [starts ** 2 / squares, squares / starts];
  const logOfNone = Math.log1p(-chance);
  const part = -Math.expm1((count + 1) * logOfNone) / ((count + 1) * chance) - Math.exp(count * logOfNone);
  return { alone, refusal, sharedTime: (Math.max(0, part) * time) / starts, pace, unheard };
}

/** How long each attempt of a hidden sender stops the countdown. */
function deferralTo({ relation, state: { activity } }: Other, aifs: number): number {
  if (relation.defers) return activity.time;
  const heard = ({ share, opened, answered, exchange }: RouteActivity): number =>
    share * (exchange.rts > 0 ? opened * (exchange.time - exchange.rts) : answered * (exchange.ack + aifs));
  return sum(activity.routes.map((route, i) => (relation.hearsAnswers[i] ? heard(route) : 0)));
}

/** The mean power of the faint senders at the receiver of a route. */
export function backgroundOf(route: number, others: Other[]): number {
  let power = 0;
  for (const { relation, state, rate } of others) {
    if (relation.kind !== 'hidden' || !relation.routes[route].isFaint) continue;
    power += relation.routes[route].power * Math.min(1, rate * state.activity.onAir);
  }
  return power;
}

/** It is the same at every backoff stage. */
export function fateAmong(network: Network, own: RouteActivity, number: number, others: Other[], noise: number): Fate {
  const { route, exchange } = own;
  const { rts, data, mpdus } = exchange;
  const error = route.mpduError(noise);
  let opened = rts > 0 ? route.reach * (1 - route.rtsError(noise)) : 1;
  let [answered, delivered] = [route.reach * (1 - error ** mpdus), route.reach * (1 - error)];
  for (const other of others) {
    const { harm, rtsHarm, masks, answerHarm, answering } = other.relation.routes[number];
    const { activity } = other.state;
    if (other.relation.kind === 'sensed') {
      const start = jointStart(other);
      const refused = rts > 0 ? rtsHarm : 0;
      opened *= 1 - start * refused;
      // Lengths vary about their means, so a longer frame covers the answer only by degrees.
      const length = activity.onAir / (exchange.dataStart + data);
      const heard = masks ? 0 : 1 - answerHarm * Math.min(1, Math.max(0, 2 * (length - 1)));
      const overlap = 1 - Math.min(1, mpdus - 1) * Math.max(0, 1 - length);
      const passes = (start * (1 - refused)) / (1 - start * refused);
      answered *= 1 - passes * (1 - heard * (1 - harm ** mpdus * Math.max(0, 1 - (1 - overlap) * mpdus)));
      delivered *= 1 - passes * (1 - heard * (1 - harm * overlap));
    } else if (other.relation.kind === 'hidden') {
      for (const { route: theirs, isRead } of answering) {
        const rival = activity.routes[theirs];
        const rate = other.rate * rival.share * rival.answered;
        if (isRead && rts > 0 && rival.exchange.rts > 0) {
          // Its CTS has set the receiver's NAV.
          opened *= Math.max(LEAST_CHANCE, 1 - rate * rival.exchange.time);
        } else {
          const spared = Math.exp(-rate * (data / mpdus + rival.exchange.ack));
          answered *= 1 - (1 - spared) ** mpdus;
          delivered *= spared;
        }
      }
    }
  }
  return { opened, answered: opened * answered, delivered: opened * Math.min(answered, delivered) };
}
