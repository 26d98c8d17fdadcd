import { expect } from 'vitest';
import type { Measurement } from '../../../../src/engine/measurement.js';
import { bmapFromPoisson, type Bmap } from '../../../../src/engine/traffic/bmap.js';
import type { Source } from '../../../../src/engine/traffic/source.js';
import type { Flow, Network, StationGroup, TransmitQueue } from '../../../../src/engine/wifi/network.js';
import type { Phy } from '../../../../src/engine/wifi/phy/phy.js';
import { dot11a, dot11b, mcsPhy } from '../../../../src/engine/wifi/phy/standards.js';
import { simulateNetwork } from '../../../../src/engine/wifi/simulator/simulate.js';

export const B11 = dot11b({ dataRate: 11e6, ackRate: 11e6 });
export const A54 = dot11a({ dataRate: 54e6 });
export const N7 = mcsPhy(
  { standard: 'n', mcs: 7, width: 20e6, streams: 1, guardInterval: 800e-9, preamble: 'ns3' },
  {},
);
export const SATURATED: Source = { kind: 'saturated' };

export const markov = (D: Bmap): Source => ({ kind: 'bmap', D, loadScales: 'arrivals' });
export const poisson = (rate: number) => markov(bmapFromPoisson(rate));

export function flow(name: string, source: Source, bytes = 1000, count = 1): Flow {
  return { name, count, source, payloads: [{ bits: 8 * bytes, probability: 1 }] };
}

export function queue(flows: Flow[], more: Partial<TransmitQueue> = {}, phy = B11): TransmitQueue {
  return { buffer: 50, cwMin: phy.cwMin, cwMax: phy.cwMax, aifs: phy.difs, txopLimit: 0, flows, ...more };
}

/** Stations with one flow, which lends them its name. */
export function stations(count: number, only: Flow, more: Partial<TransmitQueue> = {}, phy: Phy = B11): StationGroup {
  return { name: only.name, count, phy, queues: [queue([only], more, phy)] };
}

export function network(groups: StationGroup[], more: Partial<Network> = {}): Network {
  const power = { transmit: 1.65, receive: 1.4, overhear: 1.4, idle: 1.15 };
  return {
    phy: groups[0].phy,
    rtsThresholdBits: Infinity,
    maxAttempts: 7,
    collisionWait: 'difs',
    power,
    groups,
    ...more,
  };
}

export function simulated(cell: Network, duration: number, curves = {}) {
  return { measurements: simulateNetwork(cell, { duration, warmup: 5, seed: 1, run: 0 }, curves) };
}

export function valueOf(
  { measurements }: { measurements: Measurement[] },
  subject: string,
  metric: string,
  at?: number,
) {
  const found = measurements.find((each) => each.subject === subject && each.metric === metric && each.at === at);
  if (!found) throw new Error(`No measurement of ${subject}.${metric}`);
  return found.value!;
}

export function expectWithin(actual: number, expected: number, relative: number) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThanOrEqual(relative);
}
