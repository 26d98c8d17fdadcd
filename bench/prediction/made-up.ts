// Made-up traces. Every trait of one is drawn from its seed, so a new seed gives a new kind of film or session.
import { drawNormal } from '../../src/engine/numerics/normal.js';
import { Random } from '../../src/engine/numerics/random.js';

export type Events = [time: number, bytes: number][];

function drawsFrom(seed: number): {
  random: Random;
  between: (low: number, high: number) => number;
  oneOf: <T>(...choices: T[]) => T;
  logNormal: (deviation: number) => number;
} {
  const random = new Random(seed, 15);
  return {
    random,
    between: (low, high) => low * (high / low) ** random.uniform(),
    oneOf: (...choices) => choices[random.below(choices.length)],
    logNormal: (deviation) => Math.exp(deviation * drawNormal(random) - deviation ** 2 / 2),
  };
}

/** Scenes of their own activity, with drift within them, a group of I, P and B pictures, and noise. */
export function film(seed: number, pictures?: number): Events {
  const { random, between, oneOf, logNormal } = drawsFrom(seed);
  const [rate, group, anchorEvery] = [oneOf(24, 25, 30, 60), oneOf(12, 12, 15, 16, 30, 60), oneOf(1, 3, 3, 4)];
  const [pBytes, iRatio, bRatio] = [between(1500, 12_000), between(2, 7), between(0.25, 0.6)];
  const [sceneTime, sceneSpread, noise, drift] = [
    between(2, 12),
    between(0.25, 0.7),
    between(0.08, 0.3),
    between(0.02, 0.2),
  ];
  const [restartsAtCuts, hasLongScenes] = [oneOf(true, false), oneOf(true, false)];
  const length = pictures ?? Math.round(between(5000, 30_000));
  const events: Events = [];
  for (let place = 0, wander = 0; events.length < length;) {
    const end = Math.min(
      length,
      events.length + 1 + rate * sceneTime * (hasLongScenes ? logNormal(1) : random.exponential()),
    );
    const [detail, motion] = [logNormal(sceneSpread), logNormal(sceneSpread / 2)];
    if (restartsAtCuts) place = 0;
    for (; events.length < end; place = (place + 1) % group) {
      wander = 0.98 * wander + 0.2 * drift * drawNormal(random);
      const size = place === 0 ? iRatio : motion * (place % anchorEvery === 0 ? 1 : bRatio);
      events.push([events.length / rate, Math.ceil(pBytes * size * detail * Math.exp(wander) * logNormal(noise))]);
    }
  }
  return events;
}

/** Pages of several objects of heavy-tailed size, which come in flights of packets a round trip apart. */
export function browsing(seed: number, packets = 20_000): Events {
  const { random, between, logNormal } = drawsFrom(seed);
  const [thinking, roundTrip, spacing] = [between(0.5, 4), between(0.01, 0.08), between(1e-4, 1e-3)];
  const events: Events = [];
  for (let page = 0; events.length < packets; page += thinking * logNormal(1)) {
    for (let objects = Math.ceil(5 * logNormal(0.8)); objects > 0; objects--) {
      let time = page + 0.5 * random.exponential();
      for (let left = Math.ceil(8 * logNormal(1.4)), flight = 4; left > 0; flight = Math.min(32, 2 * flight)) {
        for (let k = 0; k < flight && left > 0; k++, left--) events.push([(time += spacing * logNormal(0.3)), 1500]);
        time += roundTrip * logNormal(0.2);
      }
    }
  }
  return events.sort(([a], [b]) => a - b).slice(0, packets);
}

/** A few signalling packets in a silence, and then a call. */
export function call(seed: number): Events {
  const { random, between } = drawsFrom(seed);
  const [silence, talk] = [between(10, 40), between(10, 60)];
  const signalling = Array.from({ length: 12 }, (_, i): Events[0] => [i && silence * random.uniform(), 200]);
  const voice = Array.from({ length: 50 * talk }, (_, i): Events[0] => [
    silence + 0.02 * i + 0.001 * random.uniform(),
    200,
  ]);
  return [...signalling, ...voice].sort(([a], [b]) => a - b);
}

export function csvOf(events: Events): string {
  return `time (s),size (B)\n${events.map(([time, bytes]) => `${time.toFixed(6)},${bytes}\n`).join('')}`;
}
