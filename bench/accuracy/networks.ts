// The parts that the accuracy cases are built from.
import {
  bmapFromMmpp,
  bmapFromOnOff,
  bmapFromPoisson,
  geometricBatches,
  withBatches,
  type Bmap,
} from '../../src/engine/traffic/bmap.js';
import { meanFrameRate, withFrameRate, type Source } from '../../src/engine/traffic/source.js';
import { loadFactor } from '../../src/engine/wifi/models/shared/capacity.js';
import type { Flow, Network, StationGroup, TransmitQueue } from '../../src/engine/wifi/network.js';
import { aifsOf, edcaDefaults, type AccessCategory } from '../../src/engine/wifi/phy/edca.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';

export interface Case {
  name: string;
  /** The row of the table that it counts in. */
  family: string;
  /** The offered load over the cell's capacity. Absent when a flow is saturated. */
  load?: number;
  network: Network;
}

export const SATURATED: Source = { kind: 'saturated' };

/** A source of `rate` frames a second. */
export function markov(D: Bmap, rate = 1): Source {
  return withFrameRate({ kind: 'bmap', D, loadScales: 'arrivals' }, rate);
}

export function poisson(rate = 1): Source {
  return markov(bmapFromPoisson(1), rate);
}

export function onOff(on: number, off: number, rate = 1): Source {
  return markov(bmapFromOnOff(1, on, off), rate);
}

export function batched(D: Bmap, largest: number): Bmap {
  return withBatches(D, () => geometricBatches(0.8, largest));
}

/** Three activity levels of H.265 video, after Najjari (2017). */
export function video(largestBatch: number, rate = 1): Source {
  const switching = [
    [0, 0.07, 0.1],
    [0.34, 0, 0.36],
    [0.61, 0.7, 0],
  ];
  return markov(batched(bmapFromMmpp(switching, [7, 2, 1]), largestBatch), rate);
}

export function flow(name: string, source: Source, bytes: number, count = 1): Flow {
  return { name, count, source, payloads: [{ bits: 8 * bytes, probability: 1 }] };
}

export function dcfQueue(phy: Phy, buffer: number, flows: Flow[]): TransmitQueue {
  return { buffer, cwMin: phy.cwMin, cwMax: phy.cwMax, aifs: phy.difs, txopLimit: 0, flows };
}

export function edcaQueue(phy: Phy, category: AccessCategory, buffer: number, only: Flow, txop = true): TransmitQueue {
  const { cwMin, cwMax, aifsn, txopLimit } = edcaDefaults(phy, category);
  return { category, buffer, cwMin, cwMax, aifs: aifsOf(phy, aifsn), txopLimit: txop ? txopLimit : 0, flows: [only] };
}

/** Stations with one flow, which names them. */
export function stations(phy: Phy, count: number, buffer: number, only: Flow): StationGroup {
  return { name: only.name, count, phy, queues: [dcfQueue(phy, buffer, [only])] };
}

export function network(groups: StationGroup[], settings: Partial<Network> = {}): Network {
  return {
    phy: groups[0].phy,
    rtsThresholdBits: Infinity,
    maxAttempts: 7,
    collisionWait: 'difs',
    power: { transmit: 1.65, receive: 1.4, overhear: 1.2, idle: 0.8 },
    groups,
    ...settings,
  };
}

/** All flows scaled alike to this share of the capacity. Rates are rounded, so that the case does not hang on a last digit. */
export function atLoad(cell: Network, load: number): Network {
  const factor = load / (loadFactor(cell) ?? load);
  const scaled = (each: Flow): Flow => {
    const rate = Number((factor * meanFrameRate(each.source)).toPrecision(3));
    return { ...each, source: withFrameRate(each.source, rate) };
  };
  const groups = cell.groups.map((group) => ({
    ...group,
    queues: group.queues.map((queue) => ({ ...queue, flows: queue.flows.map(scaled) })),
  }));
  return { ...cell, groups };
}
