import type { Network } from '../../../engine/wifi/network.js';
import type { ChartSpec } from '../../results.js';
import type { Metric } from '../../subject.js';

/** Eight points a decade, from 100 µs to 10 s. */
const TAIL_DELAYS = Array.from({ length: 41 }, (_, i) => Number((1e-4 * 10 ** (i / 8)).toPrecision(3)));

const time = (name: string, meaning: string): Metric<Network> => ({ name, unit: 's', meaning, logarithmic: true });
const lossShare = (name: string, meaning: string): Metric<Network> => ({ name, unit: '', meaning, logarithmic: true });
const plain = (name: string, meaning: string): Metric<Network> => ({ name, unit: '', meaning });
const energy = (name: string, meaning: string): Metric<Network> => ({ name, unit: 'J', meaning });

const ENERGY_BY_CAUSE = [
  energy('energySuccess', 'Energy spent on the exchange that succeeds, per delivered frame'),
  energy('energyCollision', 'Energy spent on failed attempts, per delivered frame'),
  energy('energyBackoff', 'Energy spent waiting for the medium, per delivered frame'),
  energy('energyEmpty', 'Energy spent with an empty queue, per delivered frame'),
];

const ENERGY_BY_STATE = [
  energy('energyTransmit', 'Energy spent transmitting, per delivered frame'),
  energy('energyReceive', 'Energy spent receiving its own ACKs and CTSs, per delivered frame'),
  energy('energyOverhear', "Energy spent hearing other stations' frames, per delivered frame"),
  energy('energyIdle', 'Energy spent on an idle medium, per delivered frame'),
];

const AIRTIME = [
  plain('airtimePayload', 'Share of time that carries delivered payload (`total` only)'),
  plain('airtimeHeaders', 'Share of time in preambles, headers, control frames and interframe spaces (`total` only)'),
  plain('airtimeBackoff', 'Share of time in backoff slots (`total` only)'),
  plain('airtimeCollisions', 'Share of time in failed transmissions (`total` only)'),
  plain('airtimeIdle', 'Share of time with nothing to send (`total` only)'),
];

export const NETWORK_METRICS: Metric<Network>[] = [
  {
    name: 'throughput',
    unit: 'bit/s',
    meaning: 'Delivered payload per station; for `total`, of all stations together',
  },
  { name: 'offered', unit: 'bit/s', meaning: 'Offered payload per station; for `total`, of all stations together' },
  time('delay', 'Mean time from arrival to the end of the ACK'),
  time('accessDelay', 'Mean time from the head of the queue to the end of the ACK'),
  time('queueDelay', 'Mean time from arrival to the head of the queue'),
  time('delayP50', 'Median delay'),
  time('delayP95', '95th percentile of the delay'),
  time('delayP99', '99th percentile of the delay'),
  {
    ...lossShare('delayTail', 'Probability that the delay exceeds a given time'),
    curve: { name: 'delay', unit: 's', logarithmic: true, grid: () => TAIL_DELAYS },
  },
  lossShare('loss', 'Share of offered frames that are not delivered, from all causes'),
  lossShare('overflow', 'Share of offered frames that find the buffer full'),
  lossShare('retryDrop', 'Share of served frames that are dropped after the last attempt'),
  plain('collision', 'Probability that an attempt collides'),
  plain('attempt', 'Probability that a station attempts in a slot'),
  plain('queueLength', 'Mean frames in the buffer, the one in service included'),
  plain('aggregateSize', 'Mean frames in one transmission, under aggregation'),
  energy('energy', "A station's energy per delivered frame"),
  ...ENERGY_BY_CAUSE,
  ...ENERGY_BY_STATE,
  ...AIRTIME,
];

const stacked = (title: string, parts: Metric<Network>[]): ChartSpec => ({
  title,
  metrics: parts.map(({ name }) => name),
  stacked: true,
});

export const NETWORK_CHARTS = [
  stacked('airtime', AIRTIME),
  stacked('energyByCause', ENERGY_BY_CAUSE),
  stacked('energyByState', ENERGY_BY_STATE),
];
