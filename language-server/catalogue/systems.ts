import { solveAloha } from '../../src/engine/chains/systems/aloha.js';
import { chainSize } from '../../src/engine/chains/systems/observe-contend-transmit.js';
import { formatNumber, formatQuantity } from '../../src/study/units.js';
import { formatCount } from '../limits.js';
import { CHAIN_KINDS } from './chains.js';
import { BIT_RATE, RATE, TIME } from './dimensions.js';
import { defaulted, defineKind, required, type Kind } from './kind.js';
import { perSecond } from './matrix-types.js';
import { choice, integer, list, number, quantity } from './property-types.js';
import { SYSTEM } from './system.js';
import { graphKinds } from './systems-graphs.js';

const chance = number({ above: 0, max: 1 });
const duration = quantity(TIME);
const rates = list(perSecond, { max: 100_000 });
const dataRate = required(quantity(BIT_RATE), 'The rate of one data channel');
const channels = required(integer({ min: 1, max: 1000 }), 'The data channels, besides the control channel');

const forwarder = defineKind({
  name: 'forwarder',
  category: SYSTEM,
  meaning: 'A router in slotted time, to which at most one packet comes in a slot',
  properties: {
    arrival: required(chance, 'The probability that a packet arrives in a slot'),
    service: required(chance, 'The probability that a stored packet is forwarded in a slot'),
    buffer: defaulted(integer({ min: 1, max: 1e6, infinite: true }), Infinity, 'The packets it holds'),
  },
  build: (data) => ({ type: 'forwarder', data, facts: () => [['Load', formatNumber(data.arrival / data.service)]] }),
});

const birthDeath = defineKind({
  name: 'birthDeath',
  category: SYSTEM,
  meaning: 'A count from 0 to K that moves up and down by one',
  properties: {
    births: required(rates, 'The rates from 0 to 1, from 1 to 2, …, up to K'),
    deaths: required(rates, 'The rates from 1 to 0, from 2 to 1, …, down from K'),
  },
  build(data, context) {
    const { births, deaths } = data;
    if (births.length !== deaths.length) {
      const message = `There are ${births.length} births, so \`deaths\` needs as many rates, but has ${deaths.length}.`;
      context.fail('deaths', message, { code: 'shape' });
    }
    if (deaths.includes(0))
      context.fail(['deaths', deaths.indexOf(0)], 'A death rate must be above 0.', { code: 'range' });
    return { type: 'birth–death process', data, facts: () => [['States', `0 to ${births.length}`]] };
  },
});

const erlangLoss = defineKind({
  name: 'erlangLoss',
  category: SYSTEM,
  meaning: 'Calls that each hold a channel, and are lost when all are busy',
  properties: {
    rate: required(quantity(RATE), 'The Poisson rate of calls'),
    holding: required(duration, 'The mean length of a call'),
    channels: required(integer({ min: 1, max: 1e6 }), 'The number of channels'),
  },
  build: (data) => ({
    type: 'Erlang loss system',
    data,
    facts: () => [['Offered traffic', `${formatNumber(data.rate * data.holding)} erlangs`]],
  }),
});

/** Up to this many nodes, a hover can afford to solve the chain. */
const QUICK_NODES = 300;

const slottedAloha = defineKind({
  name: 'slottedAloha',
  category: SYSTEM,
  meaning: 'Nodes that send a new packet in the next slot, and retry at random after a collision',
  properties: {
    nodes: required(integer({ min: 1, max: 10_000 }), 'The number of nodes, each with room for one packet'),
    arrivals: required(number({ above: 0, max: 1000 }), 'The mean number of new packets in a slot, over all nodes'),
    retry: required(number({ above: 0, below: 1 }), 'The probability that a backlogged node sends in a slot'),
  },
  build: (data) => ({
    type: 'slotted ALOHA channel',
    data,
    facts: () => {
      const backlog =
        data.nodes <= QUICK_NODES && solveAloha(data, {}).find(({ metric }) => metric === 'backlog')?.value;
      return backlog ? [['Mean backlog', `${formatNumber(backlog)} nodes`]] : [];
    },
  }),
});

const controlChannelMac = defineKind({
  name: 'controlChannelMac',
  category: SYSTEM,
  meaning: 'A multichannel MAC whose devices agree on each transfer over a dedicated control channel',
  properties: {
    devices: required(integer({ min: 2, max: 100_000 }), 'The number of devices, all saturated'),
    channels,
    attempt: required(chance, 'The probability that an idle device sends an RTS in a slot'),
    finish: required(chance, 'The probability that a transfer ends in a slot'),
    dataRate,
  },
  build: (data) => ({
    type: 'control-channel MAC',
    data,
    facts: () => [['Mean transfer', `${formatNumber(1 / data.finish)} slots`]],
  }),
});

const observeContendTransmit = defineKind({
  name: 'observeContendTransmit',
  category: SYSTEM,
  meaning: 'A multichannel MAC for single radios, which observe the control channel before they contend on it',
  properties: {
    pairs: required(integer({ min: 1, max: 10_000 }), 'The pairs of a saturated sender and its receiver'),
    channels,
    observe: required(duration, 'The time of observation after each transfer'),
    contend: required(duration, 'The mean time that the control channel takes for one agreement'),
    transmit: required(duration, 'The mean length of a transfer'),
    stages: defaulted(integer({ min: 1, max: 1000 }), 1, 'The exponential stages that `analytic` takes for `observe`'),
    whenBusy: defaulted(
      choice('pause', 'queue'),
      'pause',
      'With all channels taken: whether contention pauses, or its winners queue for a channel',
    ),
    dataRate,
  },
  build: (data) => ({
    type: 'observe–contend–transmit MAC',
    data,
    facts: () => [
      ['Shortest mean cycle', formatQuantity(data.observe + data.contend + data.transmit, 's')],
      ['Solved', chainSize(data) > 0 ? `as a chain of ${formatCount(chainSize(data))} states` : 'in product form'],
    ],
  }),
});

export const systemKinds: Kind[] = [
  ...Object.values(CHAIN_KINDS),
  forwarder,
  birthDeath,
  erlangLoss,
  slottedAloha,
  controlChannelMac,
  observeContendTransmit,
  ...graphKinds,
];
