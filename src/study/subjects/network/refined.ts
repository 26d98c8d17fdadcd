import { refinedObjection } from '../../../engine/wifi/models/refined/limits.js';
import { solveRefined } from '../../../engine/wifi/models/refined/refined.js';
import type { Network } from '../../../engine/wifi/network.js';
import type { Method } from '../../subject.js';

export const refinedModels: Method<Network>[] = [
  {
    name: 'refined',
    meaning: "The most accurate model: a chain of the cell's total backlog and load, shared out among its stations.",
    assumptions: [
      'Arrivals are Markovian, or the flow is saturated.',
      'Busy stations attempt independently of each other.',
      "The stations' summed rate is lumped to a few levels, with one time scale for each group.",
    ],
    objection: refinedObjection,
    solve: (network, { curves }) => solveRefined(network, curves),
  },
];
