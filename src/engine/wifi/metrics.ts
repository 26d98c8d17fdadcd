// Every metric of a network. To add one, declare it here and return it from a method.
import type { Measurement } from '../measurement.js';
import { byName, type MetricDefinition } from '../metric.js';
import type { Network } from './network.js';

interface Definition extends MetricDefinition<Network> {
  /** How a model gets `total` from the flows: as a sum, or as a mean over these frames, `delivered` by default. */
  total?: 'sum' | 'offered' | 'served' | 'attempted' | 'delivered';
  /** It is this quantile of the delay. */
  quantile?: number;
  /** The stacked chart that it is a part of. */
  partOf?: (typeof STACKS)[number];
}

export const STACKS = ['airtime', 'energyByCause', 'energyByState'] as const;

/** Eight points a decade, from 100 µs to 10 s. */
const TAIL_DELAYS = Array.from({ length: 41 }, (_, i) => Number((1e-4 * 10 ** (i / 8)).toPrecision(3)));

const time = (meaning: string): Definition => ({ unit: 's', meaning, logarithmic: true });
const rate = (meaning: string): Definition => ({ unit: 'bit/s', meaning, total: 'sum' });
const plain = (meaning: string, total?: Definition['total']): Definition => ({ unit: '', meaning, total });
const lossShare = (meaning: string, total?: Definition['total']): Definition => ({
  ...plain(meaning, total),
  logarithmic: true,
});
const energy = (spent: string, partOf: Definition['partOf']): Definition => ({
  unit: 'J',
  meaning: `Energy spent ${spent}, per delivered frame`,
  partOf,
});
const airtime = (use: string): Definition => ({
  unit: '',
  meaning: `Share of time ${use} (\`total\` only)`,
  partOf: 'airtime',
});
/** Their grid depends on the model's solution, so `effectiveCapacity` supplies it. */
const ofExponent = (meaning: string): Definition => ({ unit: 'bit/s', meaning, logarithmic: true });

const DEFINITIONS = {
  throughput: rate('Delivered payload per station; for `total`, of all stations together'),
  offered: rate('Offered payload per station; for `total`, of all stations together'),
  delay: time('Mean time from arrival to the end of the ACK'),
  accessDelay: time('Mean time from the head of the queue to the end of the ACK'),
  queueDelay: time('Mean time from arrival to the head of the queue'),
  delayP50: { ...time('Median delay'), quantile: 0.5 },
  delayP95: { ...time('95th percentile of the delay'), quantile: 0.95 },
  delayP99: { ...time('99th percentile of the delay'), quantile: 0.99 },
  delayTail: {
    ...lossShare('Probability that the delay exceeds a given time'),
    curve: { name: 'delay', unit: 's', logarithmic: true, grid: () => TAIL_DELAYS },
  },
  loss: lossShare('Share of offered frames that are not delivered, from all causes', 'offered'),
  overflow: lossShare('Share of offered frames that find the buffer full', 'offered'),
  retryDrop: lossShare('Share of served frames that are dropped after the last attempt', 'served'),
  collision: plain('Probability that an attempt collides', 'attempted'),
  attempt: plain('Probability that a station attempts in a slot'),
  queueLength: plain('Mean frames in the buffer, the one in service included'),
  aggregateSize: plain('Mean frames in one transmission, under aggregation', 'attempted'),
  energy: { unit: 'J', meaning: "A station's energy per delivered frame" },
  energySuccess: energy('on the exchange that succeeds', 'energyByCause'),
  energyCollision: energy('on failed attempts', 'energyByCause'),
  energyBackoff: energy('waiting for the medium', 'energyByCause'),
  energyEmpty: energy('with an empty queue', 'energyByCause'),
  energyTransmit: energy('transmitting', 'energyByState'),
  energyReceive: energy('receiving its own ACKs and CTSs', 'energyByState'),
  energyOverhear: energy("hearing other stations' frames", 'energyByState'),
  energyIdle: energy('on an idle medium', 'energyByState'),
  airtimePayload: airtime('that carries delivered payload'),
  airtimeHeaders: airtime('in preambles, headers, control frames and interframe spaces'),
  airtimeBackoff: airtime('in backoff slots'),
  airtimeCollisions: airtime('in failed transmissions'),
  airtimeIdle: airtime('with nothing to send'),
  utilization: plain("The probability γ that a station's queue holds a frame (`effectiveCapacity`)"),
  qosExponent: { unit: '1/bit', meaning: 'The exponent u* at which effective bandwidth and capacity are equal' },
  delayExponent: { unit: '1/s', meaning: 'The rate u*·Γ(u*) at which the delay tail decays' },
  effectiveBandwidth: ofExponent("The constant rate that a queue's traffic needs for a given QoS exponent"),
  effectiveCapacity: ofExponent("The constant rate that a queue's service sustains at a given QoS exponent"),
} satisfies Record<string, Definition>;

export type NetworkMetric = keyof typeof DEFINITIONS;
export type NetworkMeasurement = Measurement<NetworkMetric>;
export type ByMetric<Value> = Partial<Record<NetworkMetric, Value>>;

export const NETWORK_METRICS: Record<NetworkMetric, Definition> = DEFINITIONS;

export const DELAY_QUANTILES = byName(NETWORK_METRICS).flatMap(([metric, { quantile }]) =>
  quantile === undefined ? [] : [{ metric, quantile }],
);
