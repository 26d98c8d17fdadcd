import { ModelError } from '../../../engine/model-error.js';
import type { Network } from '../../../engine/wifi/network.js';
import type { Params } from '../../results.js';
import { ARRIVALS } from './cpp/arrivals.js';
import { DEVICES } from './cpp/devices.js';
import { MAIN } from './cpp/main.js';
import { MODEL } from './cpp/model.js';
import { STATION } from './cpp/station.js';
import { STATISTICS } from './cpp/statistics.js';
import { differencesOf, obstaclesOf } from './differences.js';
import { scenarioCode } from './scenario.js';
import { comment } from './syntax.js';

export interface Ns3Point {
  params: Params;
  network: Network;
  duration: number;
  warmup: number;
}

export interface Ns3Study {
  name: string;
  runs: number;
  seed: number;
  /** One at least. */
  points: Ns3Point[];
}

export interface Ns3Program {
  code: string;
  /** All that the program leaves out or plays otherwise. Its opening comment repeats them. */
  differences: string[];
}

export const NS3_LIBRARIES = ['wifi', 'propagation', 'mobility', 'network', 'core'].map((name) => `-lns3-${name}`);

/** The compiler needs about a minute for so many. */
const MAX_POINTS = 1000;

const UNMEASURED =
  '`power` is not exported, and the program does not measure energy, shares of airtime, `attempt`, `queueLength` or `delayTail`.';

/** A self-contained ns-3 program that simulates each point and prints rows like ours, with the method `ns3`. */
export function ns3Program(study: Ns3Study): Ns3Program {
  if (study.points.length > MAX_POINTS) {
    throw new ModelError(`\`${study.name}\` has ${study.points.length} points, and an export takes ${MAX_POINTS}.`);
  }
  const overPoints = (messagesOf: (network: Network) => string[]): string[] => [
    ...new Set(study.points.flatMap(({ network }) => messagesOf(network))),
  ];
  const obstacles = overPoints(obstaclesOf);
  if (obstacles.length > 0)
    throw new ModelError(`\`${study.name}\` cannot be exported to ns-3. ${obstacles.join(' ')}`);
  const differences = [...overPoints(differencesOf), UNMEASURED];
  const opening = [
    `${study.name}, exported by WLAN Lab for ns-3.37. It prints CSV; --help lists its options.`,
    '',
    `  g++ -std=c++17 -O2 program.cc -o program ${NS3_LIBRARIES.join(' ')}`,
    '',
    'What differs from the scenario:',
    ...differences.map((difference) => `- ${difference}`),
  ];
  const parts = [
    opening.map(comment).join('\n'),
    MODEL,
    scenarioCode(study),
    ARRIVALS,
    STATISTICS,
    DEVICES,
    STATION,
    MAIN,
  ];
  return { code: `${parts.map((part) => part.trim()).join('\n\n')}\n`, differences };
}
