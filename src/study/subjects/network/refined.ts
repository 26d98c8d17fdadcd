import { pollingObjection, suitsPolling } from '../../../engine/wifi/models/polling/limits.js';
import { solvePolling } from '../../../engine/wifi/models/polling/polling.js';
import { refinedObjection } from '../../../engine/wifi/models/refined/limits.js';
import { solveRefined } from '../../../engine/wifi/models/refined/refined.js';
import { solveUnlimited } from '../../../engine/wifi/models/unlimited/unlimited.js';
import type { Network } from '../../../engine/wifi/network.js';
import type { AnalyticMethod, Method } from '../../subject.js';

const polling: AnalyticMethod<Network> = {
  name: 'polling',
  meaning:
    'A polling system with batch service, for aggregates, TXOPs, periodic traffic, downlink OFDMA and STR links.',
  assumptions: [
    'Arrivals are Markovian or periodic, or the flow is saturated.',
    'Busy stations attempt independently of each other, given how the last transmission ended.',
    'Like queues form one chain of their backlog, and meet the other queues through averages.',
    'With several links, the block-ACK window holds none of them back.',
  ],
  objection: pollingObjection,
  solve: (network, { curves }) => solvePolling(network, curves),
};

const refined: AnalyticMethod<Network> = {
  name: 'refined',
  meaning:
    "The most accurate model: a chain of the cell's total backlog and load, shared out among its stations. " +
    'With aggregates, TXOPs, periodic traffic, lifetimes, downlink OFDMA or links it is `polling`.',
  assumptions: [
    'Arrivals are Markovian or periodic, or the flow is saturated.',
    'Busy stations attempt independently of each other.',
    "The stations' summed rate is lumped to a few levels, with one time scale for each group.",
  ],
  objection: (network) => (suitsPolling(network) ? pollingObjection(network) : refinedObjection(network)),
  solve: (network, request) =>
    suitsPolling(network)
      ? polling.solve(network, request)
      : solveUnlimited(network, {
          solve: (finite) => solveRefined(finite, request.curves),
          objection: refinedObjection,
          tolerance: 2e-3,
        }),
};

export const refinedModels: Method<Network>[] = [refined, polling];
