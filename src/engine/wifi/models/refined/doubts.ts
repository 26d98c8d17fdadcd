// The regimes in which the model was measured to be poor. The thresholds decide only which rows get a note.
import { TOTAL } from '../../../measurement.js';
import { sum } from '../../../numerics/matrices.js';
import type { NetworkMetric } from '../../metrics.js';
import { decouplingDoubts, type Contested } from '../bianchi/decoupling.js';
import type { Doubt } from '../bianchi/doubts.js';
import type { RefinedCell } from './cell.js';
import { ratio } from './ratio.js';
import type { Sensitivity } from './sensitivity.js';
import type { CellSolution } from './solve.js';

/**
 * The growth of a queue on a medium 1% slower, past which it gets a note. The capacity is best known for like stations
 * with long queues, and a queue's share of it least well beside saturated stations.
 */
const STEEP = { longQueues: 0.2, shortQueues: 0.09, severalClasses: 0.12, besideSaturated: 0.05 };
/** The time scale of contention matters only to a queue that its rivals lengthen. */
const WIDE = 1.3;
const CONTENDED = 1.3;
/** A class with less than this share of the backlog is light. */
const LIGHT = 0.3;

const ofQueue = (metric: NetworkMetric): boolean => /^(delay|queue|deadline|accessDelay|loss|overflow)/.test(metric);

export function doubtsOf(cell: RefinedCell, solution: CellSolution): Doubt[] {
  const { classes, sensitivities } = solution;
  const steepFor = (frames: number): number => {
    if (classes.length < cell.contenders.length) return STEEP.besideSaturated;
    if (classes.length > 1) return STEEP.severalClasses;
    return frames < 1 ? STEEP.shortQueues : STEEP.longQueues;
  };
  const doubt = (
    applies: (sensitivity: Sensitivity, member: number) => boolean,
    word: (names: string) => string,
  ): Doubt[] => {
    const subjects = classes.flatMap(({ contender }, member) =>
      applies(sensitivities[member], member) ? contender.queue.flows.map(({ name }) => name) : [],
    );
    if (subjects.length === 0) return [];
    const note = `${word(subjects.map((name) => `\`${name}\``).join(', '))} Check with \`simulation\`.`;
    return [{ note, subjects: [...subjects, TOTAL], metrics: ofQueue }];
  };
  const isUnderrated = ({ share, toIntensity }: Sensitivity): boolean => share < LIGHT && toIntensity > WIDE;
  const givesWay = (member: number): boolean => {
    const { aifs, cwMin } = classes[member].contender.queue;
    const ahead = cell.contenders.filter(({ queue }) => queue.aifs < aifs || queue.cwMin < cwMin);
    // A saturated queue has no share of the backlog, and stands for all of it.
    const shares = ahead.map(
      (each) => sensitivities[classes.findIndex(({ contender }) => contender === each)]?.share ?? 1,
    );
    return sum(shares) > LIGHT;
  };
  return [
    ...decouplingDoubts(contestedIn(cell, solution)),
    ...doubt(
      ({ toCapacity, frames }) => toCapacity > steepFor(frames),
      (names) => `The cell is near its capacity, where the delay and loss of ${names} can be 30% off or more.`,
    ),
    ...doubt(
      (each, member) => isUnderrated(each) && !givesWay(member),
      (names) =>
        `Beside the longer queues of other stations, the delay and loss of ${names} can be far higher than this model says.`,
    ),
    ...doubt(
      (each) => each.toTimeScale > WIDE && each.toRivals > CONTENDED && !isUnderrated(each),
      (names) => `The delay and loss of ${names} depend on how long other stations' bursts last, and can be 30% off.`,
    ),
    ...doubt(
      ({ share }, member) => share < LIGHT && givesWay(member),
      (names) => `Behind a higher priority, the delay and loss of ${names} can be off by a factor of two or more.`,
    ),
  ];
}

/** At the mean attempt of each contender. */
function contestedIn({ contenders }: RefinedCell, { states }: CellSolution): Contested[] {
  return contenders.map((contender, i) => {
    let attempts = 0;
    let clashes = 0;
    for (const { probability, medium } of states) {
      if (!medium) continue;
      attempts += probability * medium.activities[i].attempts;
      clashes += probability * medium.activities[i].attempts * medium.activities[i].clash;
    }
    return { contender, collision: ratio(clashes, attempts) };
  });
}
