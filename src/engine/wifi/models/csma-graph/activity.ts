// What a sender does, given the fate of its attempts. An episode runs from one reset of the window to the next.
import { sum } from '../../../numerics/matrices.js';
import type { Network } from '../../network.js';
import type { Exchange, Route, Sender } from './senders.js';

/** Keeps the episodes of a sender that never gets through finite. */
export const LEAST_CHANCE = 1e-9;

/** Of an attempt on one route, by backoff stage. */
export interface Fates {
  /** The probability that its data go out, which only a lost RTS or CTS prevents. */
  opened: number[];
  answered: number[];
  /** The mean share of its frames that are delivered. */
  delivered: number[];
}

export interface RouteActivity {
  route: Route;
  exchange: Exchange;
  /** Its share of the sender's attempts, in all and at each stage. */
  share: number;
  byStage: number[];
  /** Means over its attempts. */
  opened: number;
  answered: number;
  deliveredFrames: number;
}

/** Means over the attempts of a sender. */
export interface Activity {
  routes: RouteActivity[];
  /** The share of them that open an episode. */
  episodes: number;
  /** The slots counted down, and the frames that leave the queue. */
  slots: number;
  departures: number;
  /** Until the countdown goes on, and until the sender's last frame ends. */
  time: number;
  onAir: number;
  /** `time`, if its RTS gets no answer. */
  refusedTime: number;
  /** The RTS or the data, whichever comes first. */
  opening: number;
  /** The part of `time` that no CTS has announced. */
  unannounced: number;
}

/** `round` is the number of frames that it sends in one round of its receivers. */
export function activityOf(network: Network, sender: Sender, round: number, fates: Fates[]): Activity {
  const episodes = sender.routes.map((route, i) => {
    const exchange = route.exchangeOf(round * route.share, sender.queue.aifs);
    const episode = episodeOf(network, sender, exchange, fates[i]);
    // The queue is served in order, so each route's departures keep to its share of the frames.
    return { ...episode, route, exchange, weight: route.share / episode.departures };
  });
  const attempts = sum(episodes.map(({ weight, attempts }) => weight * attempts));
  const routes = episodes.map(({ route, exchange, weight, visits, attempts: own }, i): RouteActivity => {
    const mean = (byStage: number[]): number => sum(visits.map((count, stage) => count * byStage[stage])) / own;
    return {
      route,
      exchange,
      share: (weight * own) / attempts,
      byStage: visits.map((count) => (weight * count) / attempts),
      opened: mean(fates[i].opened),
      answered: mean(fates[i].answered),
      deliveredFrames: mean(fates[i].delivered) * exchange.frames,
    };
  });
  const mean = (value: (each: RouteActivity) => number): number => sum(routes.map((each) => each.share * value(each)));
  const { sifs } = network.phy;
  return {
    routes,
    episodes: sum(episodes.map(({ weight }) => weight)) / attempts,
    slots: sum(
      routes.flatMap(({ byStage }) => byStage.map((share, stage) => (share * (sender.windows[stage] - 1)) / 2)),
    ),
    departures: 1 / attempts,
    time: mean(({ opened, exchange }) => opened * exchange.time + (1 - opened) * exchange.refusedTime),
    onAir: mean(({ opened, exchange }) => opened * (exchange.dataStart + exchange.data) + (1 - opened) * exchange.rts),
    refusedTime: mean(({ exchange }) => exchange.refusedTime),
    opening: mean(({ exchange }) => exchange.rts || exchange.data),
    unannounced: mean(({ opened, exchange }) => opened * (exchange.rts + sifs) + (1 - opened) * exchange.refusedTime),
  };
}

function episodeOf(
  { maxAttempts, keepsWindowAfterDrop }: Network,
  { windows, reset }: Sender,
  { frames, mpdus }: Exchange,
  { answered, delivered }: Fates,
): { visits: number[]; attempts: number; departures: number } {
  const last = windows.length - 1;
  const visits = [1];
  for (let stage = 0; stage < last; stage++) visits.push(visits[stage] * Math.max(LEAST_CHANCE, 1 - answered[stage]));
  const failure = 1 - Math.max(LEAST_CHANCE, answered[last]);
  visits[last] /= 1 - failure * (1 - reset);
  const attempts = sum(visits);
  // Where a drop leaves the window wide, the episode's last attempt belongs to the next frame.
  const drops = visits[last] * (keepsWindowAfterDrop && reset === 1 ? 1 + failure / maxAttempts : failure * reset);
  const deliveries = sum(visits.map((count, stage) => count * delivered[stage]));
  // In an A-MPDU, each MPDU uses up attempts of its own.
  const chance = Math.max(LEAST_CHANCE, deliveries / attempts);
  const singly = (Math.min(1, mpdus - 1) * attempts * chance) / (1 - (1 - chance) ** maxAttempts);
  return { visits, attempts, departures: frames * Math.max(deliveries + drops, singly, LEAST_CHANCE) };
}
