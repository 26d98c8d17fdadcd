// Every metric of a network. To add one, declare it here and return it from a method.
import type { Measurement } from '../measurement.js';
import { byName, type MetricDefinition } from '../metric.js';
import { qualityMetrics } from '../quality/metrics.js';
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

const DELAYS = { name: 'delay', label: 'Delay', unit: 's', logarithmic: true, grid: () => TAIL_DELAYS };

/** An access point's flow has a station for each copy. */
function stationNumbers({ groups }: Network): number[] {
  const counts = groups.flatMap(({ count, accessPoint, queues }) =>
    accessPoint ? queues.flatMap(({ flows }) => flows.map((flow) => flow.count)) : count,
  );
  return Array.from({ length: Math.max(...counts) }, (_, i) => i + 1);
}

const byStation = (label: string, unit: string, what: string): Definition => ({
  label,
  unit,
  meaning: `${what} of the station with this number; at an access point, of this receiver`,
  curve: { name: 'station', label: 'Station', discrete: true, unit: '', grid: stationNumbers },
});
const time = (label: string, meaning: string): Definition => ({ label, unit: 's', meaning, logarithmic: true });
const rate = (label: string, meaning: string): Definition => ({ label, unit: 'bit/s', meaning, total: 'sum' });
const plain = (label: string, meaning: string, total?: Definition['total']): Definition => ({
  label,
  unit: '',
  meaning,
  total,
});
const lossShare = (label: string, meaning: string, total?: Definition['total']): Definition => ({
  ...plain(label, meaning, total),
  logarithmic: true,
});
const energy = (label: string, spent: string, partOf: Definition['partOf']): Definition => ({
  label,
  unit: 'J',
  meaning: `Energy spent ${spent}, per delivered frame`,
  partOf,
});
const airtime = (label: string, use: string): Definition => ({
  label,
  unit: '',
  meaning: `Share of time ${use} (for \`total\`, and for each link)`,
  partOf: 'airtime',
});
/** Their grid depends on the model's solution, so `effectiveCapacity` supplies it. */
const ofExponent = (label: string, meaning: string): Definition => ({
  label,
  unit: 'bit/s',
  meaning,
  logarithmic: true,
});

const DEFINITIONS = {
  throughput: rate('Throughput per station', 'Delivered payload per station; for `total`, of all stations together'),
  offered: rate('Offered load per station', 'Offered payload per station; for `total`, of all stations together'),
  delay: time('Mean delay', 'Mean time from arrival to the end of the ACK'),
  accessDelay: time('Mean access delay', 'Mean time from the head of the queue to the end of the ACK'),
  queueDelay: time('Mean queueing delay', 'Mean time from arrival to the head of the queue'),
  delayP50: { ...time('Median delay', 'Median delay'), quantile: 0.5 },
  delayP95: { ...time('95th percentile of the delay', '95th percentile of the delay'), quantile: 0.95 },
  delayP99: { ...time('99th percentile of the delay', '99th percentile of the delay'), quantile: 0.99 },
  delayTail: {
    ...lossShare('Share of frames that are later', 'Probability that the delay exceeds a given time'),
    curve: DELAYS,
  },
  loss: lossShare('Loss probability', 'Share of offered frames that are not delivered, from all causes', 'offered'),
  overflow: lossShare('Overflow probability', 'Share of offered frames that find the buffer full', 'offered'),
  expiry: {
    ...lossShare('Expiry probability', 'Share of offered frames that outlive their `lifetime`', 'offered'),
    onRequest: true,
  },
  retryDrop: lossShare('Drop probability', 'Share of served frames that are dropped after the last attempt', 'served'),
  collision: plain('Collision probability', 'Probability that an attempt collides', 'attempted'),
  attempt: plain('Attempt probability', 'Probability that a station attempts in a slot'),
  queueLength: plain('Mean queue length (frames)', 'Mean frames in the buffer, the one in service included'),
  aggregateSize: plain(
    'Mean aggregate size (frames)',
    'Mean frames in one transmission, under aggregation',
    'attempted',
  ),
  energy: { unit: 'J', label: 'Energy per frame', meaning: "A station's energy per delivered frame" },
  energySuccess: energy('Successful exchange', 'on the exchange that succeeds', 'energyByCause'),
  energyCollision: energy('Failed attempts', 'on failed attempts', 'energyByCause'),
  energyBackoff: energy('Backoff', 'waiting for the medium', 'energyByCause'),
  energyEmpty: energy('Empty queue', 'with an empty queue', 'energyByCause'),
  energyTransmit: energy('Transmitting', 'transmitting', 'energyByState'),
  energyReceive: energy('Receiving', 'receiving its own ACKs and CTSs', 'energyByState'),
  energyOverhear: energy('Overhearing', "hearing other stations' frames", 'energyByState'),
  energyIdle: energy('Idle', 'on an idle medium', 'energyByState'),
  airtimePayload: airtime('Payload', 'that carries delivered payload'),
  airtimeHeaders: airtime('Overhead', 'in preambles, headers, control frames and interframe spaces'),
  airtimeBackoff: airtime('Backoff', 'in backoff slots'),
  airtimeCollisions: airtime('Failures', 'in failed transmissions'),
  airtimeIdle: airtime('Idle', 'with nothing to send'),
  ...qualityMetrics<Network>(DELAYS, 'bit/s'),
  fairness: {
    ...plain(
      "Jain's fairness index",
      "Jain's index of the throughputs of a group's stations; for `total`, of all that send",
    ),
    onRequest: true,
  },
  stationThroughput: byStation('Throughput', 'bit/s', 'Throughput'),
  stationDelay: byStation('Mean delay', 's', 'Mean delay'),
  stationLoss: byStation('Loss probability', '', 'Loss'),
  utilization: plain('Utilization', "The probability γ that a station's queue holds a frame (`effectiveCapacity`)"),
  qosExponent: {
    unit: '1/bit',
    label: 'QoS exponent',
    meaning: 'The exponent u* at which effective bandwidth and capacity are equal',
  },
  delayExponent: { unit: '1/s', label: 'Delay exponent', meaning: 'The rate u*·Γ(u*) at which the delay tail decays' },
  effectiveBandwidth: ofExponent(
    'Effective bandwidth',
    "The constant rate that a queue's traffic needs for a given QoS exponent",
  ),
  effectiveCapacity: ofExponent(
    'Effective capacity',
    "The constant rate that a queue's service sustains at a given QoS exponent",
  ),
} satisfies Record<string, Definition>;

export type NetworkMetric = keyof typeof DEFINITIONS;
export type NetworkMeasurement = Measurement<NetworkMetric>;
export type ByMetric<Value> = Partial<Record<NetworkMetric, Value>>;

export const NETWORK_METRICS: Record<NetworkMetric, Definition> = DEFINITIONS;

export const DELAY_QUANTILES = byName(NETWORK_METRICS).flatMap(([metric, { quantile }]) =>
  quantile === undefined ? [] : [{ metric, quantile }],
);
