// Who defers to whom in one layout, and who can spoil whose frames.
import { sum } from '../../../numerics/matrices.js';
import type { Threat } from '../hidden/exposure.js';
import { isSamePlace, type Hearing } from './hearing.js';
import { ProductForm, setOf } from './product-form.js';
import type { Route, Sender } from './senders.js';

/** A sender that alone spoils fewer MPDUs than this only adds its mean power to the noise. */
const LEAST_HARM = 0.02;

/** How another sender bears on one route. */
export interface RouteRelation extends Threat {
  /** Its power at the receiver. */
  power: number;
  /** Whether it counts as noise only. */
  isFaint: boolean;
  /** The probability that it spoils an answer that it overlaps. */
  answerHarm: number;
  /** Its routes whose answers spoil frames that it spares itself, and whether the receiver reads their CTSs. */
  answering: { route: number; isRead: boolean }[];
}

/** How another sender bears on a sender. */
export interface Relation {
  other: Sender;
  /** `sensed`: each defers to the other. `announced`: each defers at least to the CTS that the other gets. */
  kind: 'sensed' | 'announced' | 'hidden';
  defers: boolean;
  /** For each of the other's routes, whether the sender defers to its answers. */
  hearsAnswers: boolean[];
  routes: RouteRelation[];
  /** Whether it is hidden, and spoils most of the sender's frames that it overlaps. */
  isFatal: boolean;
  /** While the sender may start, the probabilities that the other may, and that the other is off the air. */
  free: () => number;
  silent: () => number;
  /** The first of these while the other and all that are fatal are off the air. */
  freeInSilence: () => number;
}

export interface Surroundings {
  relations: Relation[];
  /** The probability that it may start, and that all that are fatal to it are then off the air. */
  free: () => number;
  fatalSilent: () => number;
}

export function surroundingsOf(hearing: Hearing, senders: Sender[]): { form: ProductForm; all: Surroundings[] } {
  const senses = senders.map((a) => senders.map((b) => hearing.senses(a, b)));
  const isAnnounced = (to: Sender, { routes, queue, index }: Sender): boolean => {
    const isHeard = (route: Route): boolean =>
      route.exchangeOf(Infinity, queue.aifs).rts > 0 && hearing.detects(to, route.receiver);
    return senses[to.index][index] || sum(routes.filter(isHeard).map(({ share }) => share)) > 0.5;
  };
  const kindOf = (a: Sender, b: Sender): Relation['kind'] => {
    if (senses[a.index][b.index] && senses[b.index][a.index]) return 'sensed';
    return isAnnounced(a, b) && isAnnounced(b, a) ? 'announced' : 'hidden';
  };
  const kinds = senders.map((a) => senders.map((b) => kindOf(a, b)));
  const form = new ProductForm(kinds.map((row) => [...row.keys()].filter((other) => row[other] !== 'hidden')));

  const all = senders.map((sender): Surroundings => {
    const around = form.around[sender.index];
    const found = senders
      .filter((other) => other !== sender)
      .map((other) => {
        const kind = kinds[sender.index][other.index];
        const routes = sender.routes.map((route) => relationOf(hearing, sender, route, other));
        const harm = sum(routes.map((each, i) => each.harm * sender.routes[i].share));
        const hearsAnswers = other.routes.map(({ receiver }) => hearing.senses(sender, receiver));
        const defers = senses[sender.index][other.index];
        return { other, kind, routes, defers, hearsAnswers, isFatal: kind === 'hidden' && harm > 0.5 };
      });
    const fatal = setOf(found.filter(({ isFatal }) => isFatal).map(({ other }) => other.index));
    const relations = found.map((relation): Relation => {
      const [own, blocking] = [setOf([relation.other.index]), form.around[relation.other.index]];
      const free = form.silence(blocking, around);
      const isThreat = relation.kind === 'hidden' && relation.routes.some(({ isFaint }) => !isFaint);
      const freeInSilence = isThreat ? form.silence(blocking, around | fatal | own) : free;
      return { ...relation, free, silent: form.silence(own, around), freeInSilence };
    });
    return { relations, free: form.silence(around), fatalSilent: form.silence(fatal, around) };
  });
  return { form, all };
}

function relationOf(hearing: Hearing, sender: Sender, route: Route, other: Sender): RouteRelation {
  const { receiver } = route;
  const power = hearing.interference(receiver, other);
  const harm = route.harmOf(power);
  const distracts = hearing.detects(receiver, other);
  const answering = other.routes.flatMap(({ receiver: answerer }, number) => {
    if (harm > 0.5 || isSamePlace(answerer, sender)) return [];
    const spoils = route.harmOf(hearing.interference(receiver, answerer)) > 0.5;
    return spoils ? [{ route: number, isRead: hearing.detects(receiver, answerer) }] : [];
  });
  return {
    power,
    harm,
    rtsHarm: route.rtsError(power),
    masks: route.level < (route.noise + power) * hearing.thresholdsOf(receiver).preambleSinr,
    distracts,
    heedsSender: hearing.senses(other, sender),
    heedsCts: hearing.detects(other, receiver),
    isFaint: harm < LEAST_HARM && !distracts,
    answerHarm: route.answerError(sender, hearing.interference(sender, other)),
    answering,
  };
}
