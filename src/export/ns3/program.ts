import { ModelError } from '../../engine/model-error.js';
import { sum } from '../../engine/numerics/matrices.js';
import type { Network } from '../../engine/wifi/network.js';
import { InvalidPoint, pointOrFault, type SimulationPlan, type Study } from '../../study/study.js';
import { differencesOf, obstaclesOf } from './differences.js';
import { lossCountOf } from './floor-plans.js';
import { oneFile } from './one-file.js';
import { buildersOf, scenarioCode, type Ns3Point } from './scenario.js';
import { needsAssociation } from './sites.js';
import { comment } from './syntax.js';

export interface Ns3Program {
  code: string;
  /** All that the program leaves out or plays otherwise. Its opening comment repeats them. */
  differences: string[];
}

const NS3_LIBRARIES = ['wifi', 'propagation', 'mobility', 'network', 'core'].map((name) => `-lns3-${name}`);

const MAX_POINTS = 500;
/** About 30 MB of text. */
const MAX_LOSSES = 5e6;

const UNMEASURED =
  '`power` is not exported. The program measures only throughput, offered load, delays, losses, `collision` and ' +
  '`aggregateSize`, and no whole curves.';

/** A program for every point of those studies that are of a network. One at least must be. */
export function programForStudies(studies: Study[]): Ns3Program {
  const exported = studies.filter(({ type }) => type.name === 'network');
  const size = exported.reduce((points, study) => points + study.size, 0);
  if (size > MAX_POINTS) {
    throw new ModelError(
      `An ns-3 program takes up to ${MAX_POINTS} points, not ${size}. Choose some with --study or --set.`,
    );
  }
  const points: Ns3Point[] = [];
  const omissions = studies
    .filter((study) => !exported.includes(study))
    .map(({ header }) => `\`${header.name}\` is left out: it is not a study of a network.`);
  for (const study of exported) {
    for (let index = 0; index < study.size; index++) {
      const point = pointOrFault(study, index);
      if (point instanceof InvalidPoint) {
        omissions.push(`\`${study.header.name}\`: a point is left out. ${point.message}`);
        continue;
      }
      const { params, subject, simulation, probes } = point;
      points.push({ study: study.header.name, params, network: subject.data as Network, simulation, probes });
      omissions.push(...omissionsOf(study, simulation));
    }
  }
  if (points.length === 0) throw new ModelError(`Nothing is left to export. ${omissions[0]}`);
  return programForPoints(points, [...new Set(omissions)]);
}

function omissionsOf({ header, ranges }: Study, { precision, runs }: SimulationPlan): string[] {
  const { name, expectations } = header;
  return [
    ranges?.length && 'a search, as by `maximize`, is not exported. Its parameters stand at their lowest valid values.',
    precision && `\`precision\` is not exported, so each point has ${runs} runs.`,
    expectations.length > 0 && '`expect` is not exported.',
  ].flatMap((message) => (message ? `\`${name}\`: ${message}` : []));
}

/** A self-contained ns-3 program that simulates each point and prints rows like ours, with the method `ns3`. */
export function programForPoints(points: Ns3Point[], omissions: string[] = []): Ns3Program {
  const losses = sum(points.map(({ network, simulation }) => lossCountOf(network, simulation.runs)));
  if (losses > MAX_LOSSES) {
    throw new ModelError(
      `An ns-3 program lists up to ${MAX_LOSSES / 1e6} million losses, one for each pair of nodes in each floor plan, ` +
        `and this has ${(losses / 1e6).toFixed(1)} million. Choose fewer points with --study or --set, or fewer \`runs\`.`,
    );
  }
  const overPoints = (messagesOf: (network: Network) => string[]): string[] => [
    ...new Set(points.flatMap(({ network }) => messagesOf(network))),
  ];
  const obstacles = overPoints(obstaclesOf);
  if (obstacles.length > 0) throw new ModelError(`This cannot be exported to ns-3. ${obstacles.join(' ')}`);
  const differences = [...overPoints(differencesOf), ...omissions, UNMEASURED];
  const isRecent = points.some(({ network }) => needsAssociation(network));
  const headers = buildersOf(points).map(({ header }) => header);
  const opening = [
    `Exported by WLAN Lab for ${isRecent ? 'ns-3.48' : 'ns-3.37 to 3.48'}. It prints CSV; --help lists its options.`,
    `Put it in the scratch/ folder of ns-3, or build it against an installed one${isRecent ? '' : ', with -std=c++23 from 3.41 on'}:`,
    '',
    `  g++ -std=c++${isRecent ? 23 : 17} -O1 program.cc -o program ${NS3_LIBRARIES.join(' ')}`,
    '',
    'What differs from the scenario:',
    ...differences.map((difference) => `- ${difference}`),
  ];
  return { code: `${opening.map(comment).join('\n')}\n\n${oneFile(scenarioCode(points), headers)}`, differences };
}
