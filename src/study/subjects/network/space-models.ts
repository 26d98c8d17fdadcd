import { solveCsmaGraph } from '../../../engine/wifi/models/csma-graph/csma-graph.js';
import { csmaGraphObjection } from '../../../engine/wifi/models/csma-graph/limits.js';
import { uoraObjection } from '../../../engine/wifi/models/uora/limits.js';
import { solveUora } from '../../../engine/wifi/models/uora/uora.js';
import type { Network } from '../../../engine/wifi/network.js';
import type { Method } from '../../subject.js';

const csmaGraph: Method<Network> = {
  name: 'csmaGraph',
  meaning:
    "Throughput among neighbouring cells and hidden stations: Mo's product form over the senders that can send " +
    'together, and a chain of the backoff stages of each hidden pair',
  assumptions: [
    'Sensing and interference are judged for one other sender at a time',
    'Hidden senders spoil frames independently of each other',
    'Traffic counts by its mean rate and its mean frame size',
    'Random placements are averaged over up to 20 layouts',
  ],
  objection: csmaGraphObjection,
  solve: (network) => solveCsmaGraph(network),
};

const uora: Method<Network> = {
  name: 'uora',
  meaning: 'The saturation throughput of uplink OFDMA random access, after Lanante, Uwai, Nagao, Kurosaki and Ghosh',
  assumptions: [
    'Identical stations always have a frame, and send only on random-access units',
    'Every attempt collides with one fixed probability, whatever its window',
  ],
  objection: uoraObjection,
  solve: solveUora,
};

export const spaceModels: Method<Network>[] = [csmaGraph, uora];
