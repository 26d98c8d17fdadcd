import { MAX_STATES } from '../../../engine/chains/explore.js';
import { simulateAloha, solveAloha, type SlottedAloha } from '../../../engine/chains/systems/aloha.js';
import * as counts from '../../../engine/chains/systems/birth-death.js';
import * as control from '../../../engine/chains/systems/control-channel.js';
import { simulateCsma, solveCsma, type Csma } from '../../../engine/chains/systems/csma.js';
import { simulateForwarder, solveForwarder, type Forwarder } from '../../../engine/chains/systems/forwarder.js';
import * as cycle from '../../../engine/chains/systems/observe-contend-transmit.js';
import * as queueing from '../../../engine/chains/systems/queueing-network.js';
import { sum } from '../../../engine/numerics/matrices.js';
import { distribution, metric, readySystem } from './ready-system.js';

/** The curve of an unlimited buffer ends here. */
const PLOTTED_PACKETS = 100;
/** Nodes × customers², which keeps the convolutions to some seconds. */
const MAX_CONVOLUTION = 2e9;

const forwarder = readySystem<Forwarder>({
  name: 'forwarder',
  assumptions: ['Slots are independent', 'A packet can leave from the slot after its arrival on'],
  analytic: { meaning: 'The birth–death chain of the buffer' },
  solve: solveForwarder,
  simulate: simulateForwarder,
  metrics: [
    metric('queueLength', 'The mean number of packets at the start of a slot'),
    metric('delay', 'The mean slots from arrival to departure'),
    metric('throughput', 'The packets forwarded in a slot'),
    { ...metric('loss', 'The share of packets that find no room'), logarithmic: true },
    metric('utilization', 'The share of slots that start with a packet'),
    distribution('packets', ({ buffer }) => (buffer < Infinity ? buffer : PLOTTED_PACKETS)),
  ],
  defaultPlots: ['queueLength', 'delay'],
  slowestTime: ({ service }) => 1 / service,
});

const birthDeath = readySystem<counts.BirthDeath>({
  name: 'birth–death process',
  assumptions: ['All times are exponential'],
  analytic: { meaning: 'The local balance equations' },
  solve: counts.solveBirthDeath,
  simulate: counts.simulateBirthDeath,
  metrics: [
    metric('queueLength', 'The mean count'),
    metric('throughput', 'The rate of births', '1/s'),
    metric('delay', "The mean time from birth to death, by Little's law", 's'),
    metric('utilization', 'The share of time above 0'),
    metric('blocking', 'The share of time at the highest count'),
    distribution('customers', ({ births }) => births.length),
  ],
  defaultPlots: ['queueLength', 'delay', 'blocking'],
  eventRate: counts.birthDeathEventRate,
  slowestTime: () => 0,
});

const erlangLoss = readySystem<counts.ErlangLoss>({
  name: 'Erlang loss system',
  assumptions: ['Calls arrive as a Poisson process', 'A blocked call does not try again'],
  analytic: { meaning: "Erlang's B formula" },
  solve: counts.solveErlangLoss,
  simulate: counts.simulateErlangLoss,
  metrics: [
    { ...metric('blocking', 'The share of calls that find every channel busy'), logarithmic: true },
    metric('carried', 'The mean number of busy channels'),
    metric('utilization', 'The share of time that a channel is busy'),
    metric('throughput', 'The rate of accepted calls', '1/s'),
    distribution('busy channels', ({ channels }) => channels),
  ],
  defaultPlots: ['blocking', 'carried'],
  eventRate: ({ rate, holding, channels }) => 2 * Math.min(rate, channels / holding),
  slowestTime: ({ holding }) => holding,
});

const aloha = readySystem<SlottedAloha>({
  name: 'slotted ALOHA channel',
  assumptions: ['A backlogged node takes no new packet', 'A slot succeeds when exactly one node sends'],
  analytic: { meaning: 'The chain of the number of backlogged nodes' },
  solve: solveAloha,
  simulate: simulateAloha,
  metrics: [
    metric('backlog', 'The mean number of backlogged nodes'),
    metric('throughput', 'The packets delivered in a slot'),
    metric('wait', 'The mean slots that a packet spends backlogged'),
    metric('delay', "The mean slots from a packet's first attempt to the end of its last"),
    metric('attempts', 'G, the transmissions in a slot'),
    metric('poissonThroughput', 'G·e^−G, the throughput if the attempts were Poisson'),
    distribution('backlogged nodes', ({ nodes }) => nodes),
  ],
  charts: [{ title: 'throughputs', metrics: ['throughput', 'poissonThroughput'] }],
  defaultPlots: ['backlog', 'delay', 'throughput'],
  slowestTime: ({ retry }) => 1 / retry,
});

const csma = readySystem<Csma>({
  name: 'CSMA network',
  assumptions: ['Every link is saturated', 'Sensing takes no time, so links never collide'],
  analytic: { meaning: 'The product form over the sets of links that can send together' },
  solve: solveCsma,
  simulate: simulateCsma,
  metrics: [
    metric('share', 'The share of time that a link sends; for `total`, the mean number of links sending'),
    metric('fairness', "Jain's index of the links' shares"),
  ],
  defaultPlots: ['share'],
  parts: ({ links }) => links.map(({ name }) => name),
  eventRate: ({ links }) => sum(links.map(({ rate, transmit }) => 2 / (1 / rate + transmit))),
  slowestTime: ({ links }) => Math.max(...links.map(({ transmit }) => transmit)),
});

const channelUse = {
  metrics: [
    metric('throughput', 'The rate of all data channels together', 'bit/s'),
    metric('utilization', 'The share of time that a data channel is busy'),
    metric('carried', 'The mean number of busy data channels'),
    distribution<{ channels: number }>('busy channels', ({ channels }) => channels),
  ],
  defaultPlots: ['throughput'],
};

const controlChannel = readySystem<control.ControlChannelMac>({
  name: 'control-channel MAC',
  assumptions: ['Devices contend by slotted ALOHA, and always find an idle receiver', 'Transfers last geometric times'],
  analytic: { meaning: 'The chain of the number of busy channels' },
  solve: control.solveControlChannel,
  simulate: control.simulateControlChannel,
  ...channelUse,
  slowestTime: ({ finish }) => 1 / finish,
});

const observeContendTransmit = readySystem<cycle.ObserveContendTransmit>({
  name: 'observe–contend–transmit MAC',
  assumptions: ['Agreements and transfers take exponential times'],
  analytic: {
    meaning: 'The closed network of the stages of observation, the contention and the channels',
    assumptions: ['The observation takes an Erlang time'],
    objection(system) {
      const size = cycle.chainSize(system);
      const shown = size < 1e15 ? size.toLocaleString('en-US') : 'over 1e15';
      return size * (system.stages + 2) > 4 * MAX_STATES
        ? `its chain has ${shown} states of ${system.stages + 2} variables; take fewer \`stages\`, or \`whenBusy = queue\``
        : undefined;
    },
  },
  solve: cycle.solveObserveContendTransmit,
  simulate: (system, settings, curves, { observation }) =>
    cycle.simulateObserveContendTransmit(system, settings, curves, observation as cycle.Observation),
  simulationOptions: {
    observation: {
      meaning: 'Whether the observation time is truly fixed, or drawn from the stages',
      choices: ['fixed', 'stages'],
    },
  },
  ...channelUse,
  eventRate: ({ pairs, channels, observe, contend, transmit }) =>
    3 * Math.min(pairs / (observe + contend + transmit), 1 / contend, channels / transmit),
  slowestTime: ({ observe, contend, transmit }) => observe + contend + transmit,
});

const queueingNetwork = readySystem<queueing.QueueingNetwork>({
  name: 'queueing network',
  assumptions: ['Service times are exponential, and arrivals from outside Poisson', 'Routing is random'],
  analytic: {
    meaning: "The product form: Jackson's theorem if open, and Buzen's convolution if closed",
    objection: ({ nodes, customers = 0 }) =>
      nodes.length * customers ** 2 > MAX_CONVOLUTION
        ? `with ${nodes.length} nodes it takes up to ${Math.floor(Math.sqrt(MAX_CONVOLUTION / nodes.length))} customers`
        : undefined,
  },
  solve: queueing.solveQueueingNetwork,
  simulate: queueing.simulateQueueingNetwork,
  metrics: [
    metric('queueLength', 'The mean number of customers, those in service included'),
    metric('throughput', 'The rate of departures; for `total` of a closed network, that of the first node', '1/s'),
    metric('delay', 'The mean time of a visit; for `total`, of a stay in the network or of a cycle', 's'),
    metric('wait', 'The mean time of a visit before its service', 's'),
    metric('utilization', 'The share of time that a server is busy'),
  ],
  defaultPlots: ['throughput', 'delay', 'queueLength'],
  parts: ({ nodes }) => nodes.map(({ name }) => name),
  eventRate: queueing.serviceRate,
  slowestTime: ({ nodes }) => Math.max(...nodes.map(({ service }) => service)),
});

export const readySystems = [
  forwarder,
  birthDeath,
  erlangLoss,
  aloha,
  csma,
  controlChannel,
  observeContendTransmit,
  queueingNetwork,
];
