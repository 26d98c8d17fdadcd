import { bmapFromPoisson } from '../../../../src/engine/traffic/bmap.js';
import type { Network, StationGroup, TransmitQueue } from '../../../../src/engine/wifi/network.js';
import { dot11a, dot11b, mcsPhy } from '../../../../src/engine/wifi/phy/standards.js';
import { simulateNetwork } from '../../../../src/engine/wifi/simulator/simulate.js';

export const US = 1e-6;
/** 1,000 B take 946 µs and the ACK 203 µs; RTS takes 352 µs and CTS 304 µs. */
export const B11 = dot11b({ dataRate: 11e6, ackRate: 11e6 });
/** 1,000 B take 176 µs and the ACK 28 µs; CF-End takes 52 µs. */
export const A54 = dot11a({ dataRate: 54e6 });
/** 260 bits in each 4 µs, after 36 µs. The ACK takes 28 µs and the block ACK 32 µs. */
export const N65 = mcsPhy({ standard: 'n', mcs: 7, width: 20e6, streams: 1, guardInterval: 800e-9, preamble: 'ns3' });

export const poisson = (rate) => ({ kind: 'bmap', D: bmapFromPoisson(rate), loadScales: 'arrivals' });
export const cbr = (interval) => ({ kind: 'cbr', interval });
/** `frames` at once, every `interval`. */
export const bursts = (frames, interval) => ({
  kind: 'trace',
  gaps: Float64Array.of(interval),
  batches: Uint32Array.of(frames),
  timeScale: 1,
});

export function flow(name, source = { kind: 'saturated' }, bytes = 1000, count = 1) {
  return { name, count, source, payloads: [{ bits: 8 * bytes, probability: 1 }] };
}

export function queue(phy, flows, changes = {}): TransmitQueue {
  return { buffer: 50, cwMin: phy.cwMin, cwMax: phy.cwMax, aifs: phy.difs, txopLimit: 0, flows, ...changes };
}

/** Stations with one flow. `changes` may hold properties of the group and of its queue. */
export function group(phy, only, { count = 1, errors, aggregation, accessPoint, ...changes } = {}): StationGroup {
  return { name: only.name, count, phy, errors, aggregation, accessPoint, queues: [queue(phy, [only], changes)] };
}

export function network(groups, changes = {}): Network {
  const power = { transmit: 2, receive: 1.5, overhear: 1.25, idle: 1 };
  const defaults = { rtsThresholdBits: Infinity, maxAttempts: 7, collisionWait: 'difs', power };
  return { phy: groups[0].phy, ...defaults, groups, ...changes };
}

/** The values of one run, by subject and metric. */
export function valuesOf(cell, duration, warmup = 0) {
  const values = {};
  for (const { subject, metric, value } of simulateNetwork(cell, { duration, warmup, seed: 1, run: 0 })) {
    (values[subject] ??= {})[metric] = value;
  }
  return values;
}
