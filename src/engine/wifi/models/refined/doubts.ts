// The regimes in which the model was measured to be poor. The thresholds decide only which rows get a note.
import { TOTAL } from '../../../measurement.js';
import { sum } from '../../../numerics/matrices.js';
import type { NetworkMetric } from '../../metrics.js';
import { decouplingDoubts, type Contested } from '../bianchi/decoupling.js';
import type { Doubt } from '../bianchi/doubts.js';
import type { RefinedCell } from './cell.js';
import { ratio } from './ratio.js';
import type { CellSolution, Sensitivity } from './solve.js';

/** The growth of a queue on a medium 1% slower. Beside saturated stations its share is less sure than that. */
const STEEP = 0.09;
const STEEP_BESIDE_SATURATED = 0.05;
/** The time scale of contention matters only to a queue that its rivals lengthen. */
const WIDE = 1.17;
const CONTENDED = 1.3;

const ofQueue = (metric: NetworkMetric): boolean => /^(delay|queue|deadline|accessDelay|loss|overflow)/.test(metric);

export function doubtsOf(cell: RefinedCell, solution: CellSolution): Doubt[] {
  const steep = solution.classes.length < cell.contenders.length ? STEEP_BESIDE_SATURATED : STEEP;
  const doubt = (applies: (sensitivity: Sensitivity) => boolean, reason: string): Doubt[] => {
    const subjects = solution.classes.flatMap(({ contender }, member) =>
      applies(solution.sensitivities[member]) ? contender.queue.flows.map(({ name }) => name) : [],
    );
    if (subjects.length === 0) return [];
    const names = subjects.map((name) => `\`${name}\``).join(', ');
    const note = `The delay and loss of ${names} can be 30% off or more: ${reason}. Check them with \`simulation\`.`;
    return [{ note, subjects: [...subjects, TOTAL], metrics: ofQueue }];
  };
  return [
    ...decouplingDoubts(contestedIn(cell, solution)),
    ...doubt(({ toCapacity }) => toCapacity > steep, 'so near its capacity, a small error in that moves the queue far'),
    ...doubt(
      ({ toTimeScale, toRivals }) => toTimeScale > WIDE && toRivals > CONTENDED,
      "they hang on how long the others' bursts last, which the model only estimates",
    ),
  ];
}

/** At the mean attempt of each contender. */
function contestedIn({ contenders }: RefinedCell, { states }: CellSolution): Contested[] {
  return contenders.map((contender, i) => {
    const mean = (value: (clash: number) => number): number =>
      sum(
        states.map(({ probability, medium }) =>
          medium ? probability * medium.activities[i].attempts * value(medium.activities[i].clash) : 0,
        ),
      );
    return {
      contender,
      collision: ratio(
        mean((clash) => clash),
        mean(() => 1),
      ),
    };
  });
}
