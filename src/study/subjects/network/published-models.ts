import type { NetworkMeasurement } from '../../../engine/wifi/metrics.js';
import { solveBianchi } from '../../../engine/wifi/models/bianchi/bianchi.js';
import { phaseLimit } from '../../../engine/wifi/models/effective-capacity/effective-bandwidth.js';
import {
  qosExponents,
  solveEffectiveCapacity,
} from '../../../engine/wifi/models/effective-capacity/effective-capacity.js';
import { bufferSizeLimit } from '../../../engine/wifi/models/mean-field/buffer.js';
import { solveMeanField } from '../../../engine/wifi/models/mean-field/mean-field.js';
import { sdarSizeLimit, solveSdar } from '../../../engine/wifi/models/sdar/sdar.js';
import { simulateSdar } from '../../../engine/wifi/models/sdar/simulation.js';
import { flowsOf, meanPayloadBits } from '../../../engine/wifi/models/shared/cell.js';
import { fairnessMeasurements } from '../../../engine/wifi/models/shared/flow-results.js';
import {
  MARKOVIAN_TRAFFIC,
  MIXED_STATIONS,
  objectionOf,
  queueCountLimit,
} from '../../../engine/wifi/models/shared/scope.js';
import type { Variant } from '../../../engine/wifi/models/shared/solution.js';
import { hasTinyWindows } from '../../../engine/wifi/models/shared/tiny-windows.js';
import { solveUnlimited } from '../../../engine/wifi/models/unlimited/unlimited.js';
import type { Network } from '../../../engine/wifi/network.js';
import { simulatorEventRate, simulatorObjection } from '../../../engine/wifi/simulator/limits.js';
import { isSimulated, type Method, type Outcome, type Request } from '../../subject.js';

const DECOUPLING = 'Every attempt collides with one fixed probability, whatever its backoff stage';
const STATE_DEPENDENT = 'While n stations hold frames, each attempts in a slot as one of n saturated stations would';
const NO_DROPS = 'Frames are retried without limit, on a channel without errors';

const VARIANTS: Variant[] = ['original', 'corrected'];

function variantOf({ options }: Request): Variant {
  return options.variant === 'corrected' ? 'corrected' : 'original';
}

/** The share of an infinite queue's mean that its finite stand-in may cut off. */
const NO_OVERFLOW = 1e-7;

const meanFieldObjection = objectionOf({
  arrivals: 'Markovian arrivals',
  carries: [...MARKOVIAN_TRAFFIC, ...MIXED_STATIONS, 'severalFramesAnAccess'],
  limits: [queueCountLimit, bufferSizeLimit],
});
const sdarObjection = objectionOf({ arrivals: 'Poisson arrivals', carries: ['bmap'], limits: [sdarSizeLimit] });

const meanField: Method<Network> = {
  name: 'meanField',
  meaning: "Najjari's fixed point, with each station a BMAP/M/1/K queue",
  assumptions: [
    DECOUPLING,
    'Stations are independent, and each sees only the mean activity of the others',
    'Service times are exponential, and every frame backs off',
    'Arrivals are Markovian or saturated',
  ],
  options: {
    variant: {
      meaning: 'As published, or with the time and energy of dropped frames counted in full',
      choices: VARIANTS,
    },
    start: { meaning: 'Which fixed point to take, where there are two', choices: ['idle', 'saturated'] },
  },
  objection: meanFieldObjection,
  isUnsuited: hasTinyWindows,
  solve: (network, request) =>
    solveUnlimited(network, {
      solve: (finite) =>
        solveMeanField(finite, {
          variant: variantOf(request),
          start: request.options.start === 'saturated' ? 'saturated' : 'idle',
        }),
      objection: meanFieldObjection,
      tolerance: NO_OVERFLOW,
    }),
};

const bianchi: Method<Network> = {
  name: 'bianchi',
  meaning: "Bianchi's saturation throughput, with a retry limit",
  assumptions: ['Every station always has a frame', DECOUPLING],
  options: {
    variant: { meaning: "The model of 2000, or with Bianchi and Tinnirello's correction of 2005", choices: VARIANTS },
  },
  objection: objectionOf({
    arrivals: 'that every station always has a frame',
    carries: ['saturated', ...MIXED_STATIONS, 'severalFramesAnAccess'],
    limits: [queueCountLimit],
  }),
  isUnsuited: hasTinyWindows,
  solve: (network, request) => solveBianchi(network, variantOf(request)),
};

const sdar: Method<Network> = {
  name: 'sdar',
  meaning: "Panda and Kumar's chain of one queue and the number of other busy stations",
  assumptions: ['Stations are identical, with Poisson arrivals of one frame size', STATE_DEPENDENT, NO_DROPS],
  objection: sdarObjection,
  solve: (network) => {
    const unlimited = network.groups.some(({ count, queues }) => count > 0 && queues[0].buffer === Infinity);
    return solveUnlimited(network, {
      solve: (finite) => solveSdar(finite, unlimited),
      objection: sdarObjection,
      tolerance: NO_OVERFLOW,
    });
  },
};

const sdarSimulation: Method<Network> = {
  name: 'sdarSimulation',
  meaning: "Panda and Kumar's model-based simulation: real queues under their attempt law, for any traffic",
  assumptions: [STATE_DEPENDENT, 'All stations share one contention window and AIFS', NO_DROPS],
  objection: objectionOf({
    arrivals: 'arrivals that it can draw',
    carries: [
      ...MARKOVIAN_TRAFFIC,
      'cbr',
      'periodicBatches',
      'trace',
      'severalFlows',
      'severalSizes',
      'unequalStations',
      'saturatedBesideArrivals',
    ],
    limits: [(_, network) => simulatorObjection(network)],
  }),
  simulate: (network, settings, { curves }) => simulateSdar(network, settings, curves),
  eventRate: simulatorEventRate,
};

const effectiveCapacity: Method<Network> = {
  name: 'effectiveCapacity',
  meaning: 'The exponential delay tail of Mollaei Gharehajlu et al., from effective bandwidth and capacity',
  assumptions: [
    DECOUPLING,
    'A station is served as a Markov on/off fluid, with a buffer of no limit',
    'The delay tail is one exponential, which holds best at long delays',
  ],
  objection: objectionOf({
    arrivals: 'a traffic model with a known effective bandwidth',
    carries: [...MARKOVIAN_TRAFFIC, 'cbr', ...MIXED_STATIONS],
    limits: [queueCountLimit, phaseLimit],
  }),
  solve: (network, { curves }) => solveEffectiveCapacity(network, curves),
};

/** Fairness follows from the throughputs. */
function withFairness(method: Method<Network>): Method<Network> {
  if (isSimulated(method)) return method;
  const solve = (network: Network, request: Request): Outcome => {
    const outcome = method.solve(network, request);
    if (!request.curves.fairness) return outcome;
    const rows = outcome.measurements as NetworkMeasurement[];
    return { ...outcome, measurements: [...rows, ...fairnessMeasurements(network, rows)] };
  };
  return { ...method, solve };
}

export const publishedModels = [meanField, bianchi, sdar, sdarSimulation, effectiveCapacity].map(withFairness);

const GRID_STEPS = 40;

/** From 0 to a little past the last crossing; with none, over the exponents at which one frame counts. */
function exponentGrid(network: Network): number[] {
  const crossings = effectiveCapacity.objection?.(network) ? [] : qosExponents(network);
  const scale = crossings.length > 0 ? Math.max(...crossings) : 1 / meanPayloadBits(flowsOf(network)[0]);
  const step = Number(((1.3 * scale) / GRID_STEPS).toPrecision(2));
  return Array.from({ length: GRID_STEPS + 1 }, (_, i) => Number((i * step).toPrecision(6)));
}

export const EXPONENT_CURVE = { name: 'exponent', unit: '1/bit', grid: exponentGrid };
