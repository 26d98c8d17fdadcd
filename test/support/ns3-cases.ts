import type { Source } from '../../src/engine/traffic/source.js';
import type { Network } from '../../src/engine/wifi/network.js';
import { dot11a, dot11b } from '../../src/engine/wifi/phy/standards.js';
import cases from '../fixtures/reference/ns3.json';

export interface Estimate {
  mean: number;
  ci95: number;
}

/** One run of ns-3.37. Only `throughput` and `collision` are given for a saturated group, whose `D` is null. */
export interface Ns3Case {
  id: string;
  standard: string;
  dataRateMbps: number;
  rts: boolean;
  buffer: number;
  maxAttempts: number | null;
  groups: {
    name: string;
    count: number;
    payloadBytes: number;
    dataAirtimeUs: number;
    D: number[][][] | null;
    ns3: Partial<Record<'throughput' | 'collision' | 'offered' | 'delay' | 'delayP95' | 'overflow', Estimate>>;
  }[];
  simulatedSeconds: number;
  cpuSeconds: number;
}

export const NS3_CASES: Ns3Case[] = cases;

/** A delay whose interval is 10% or wider would let almost any value pass, so it is no reference. */
export function isReference(metric: string, { mean, ci95 }: Estimate): boolean {
  return !metric.startsWith('delay') || ci95 < 0.1 * mean;
}

export function ns3Case(id: string): Ns3Case {
  const found = NS3_CASES.find((candidate) => candidate.id === id);
  if (!found) throw new Error(`ns3.json has no case ${id}`);
  return found;
}

export function networkOfCase({ standard, dataRateMbps, rts, buffer, maxAttempts, groups }: Ns3Case): Network {
  const dataRate = dataRateMbps * 1e6;
  const phy = standard === '802.11b' ? dot11b({ dataRate, ackRate: dataRate }) : dot11a({ dataRate });
  return {
    phy,
    rtsThresholdBits: rts ? 0 : Infinity,
    maxAttempts: maxAttempts ?? Infinity,
    collisionWait: 'difs',
    power: { transmit: 1.65, receive: 1.4, overhear: 1.4, idle: 1.15 },
    groups: groups.map(({ name, count, payloadBytes, D }) => {
      const source: Source = D ? { kind: 'bmap', D, loadScales: 'arrivals' } : { kind: 'saturated' };
      const flows = [{ name, count: 1, source, payloads: [{ bits: 8 * payloadBytes, probability: 1 }] }];
      const queue = { buffer, cwMin: phy.cwMin, cwMax: phy.cwMax, aifs: phy.difs, txopLimit: 0, flows };
      return { name, count, phy, queues: [queue] };
    }),
  };
}
