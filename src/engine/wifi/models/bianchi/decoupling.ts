// Where Bianchi's assumption of independent attempts was measured to fail, for every model that rests on it.
import type { NetworkMeasurement } from '../../metrics.js';
import type { Channel, QueueState } from '../shared/channel.js';
import type { Solution } from '../shared/solution.js';

/** Past these collision probabilities the throughput is about 10% off, by the smallest window that each holds for. */
const TRUSTED_COLLISION = [
  { cwMin: 7, collision: 0.75 },
  { cwMin: 3, collision: 0.55 },
  { cwMin: 0, collision: 0.1 },
];
/** The same for a queue of low priority: behind a window under this one, and behind an AIFS so many slots shorter. */
const BEHIND_WINDOW = { cwMin: 15, collision: 0.15 };
const BEHIND_AIFS = { slots: 3, collision: 0.35 };

/** The solution with a warning, and a note on its rows, where the contention equations are known to be far off. */
export function withDecouplingDoubts(solution: Solution, { queues }: Channel): Solution {
  const crowded = queues.find(isCrowded);
  const behind = queues.filter((queue) => isOutranked(queue, queues));
  if (!crowded && behind.length === 0) return solution;
  const note = crowded
    ? `The contention window of \`${crowded.contender.group.name}\` is too small for so many rivals: attempts are not ` +
      'independent, as this model assumes, and throughput can be several times too low. Use `simulation`.'
    : `\`${behind[0].contender.queue.flows[0].name}\` gives way to a higher priority on a crowded medium. This model ` +
      'misjudges how often it gets a turn, by 10% to several times. Use `simulation`.';
  const subjects = behind.flatMap(({ contender }) => contender.queue.flows.map(({ name }) => name));
  const noted = (row: NetworkMeasurement): NetworkMeasurement =>
    row.value === null || row.metric === 'offered' || !(crowded ?? subjects.includes(row.subject))
      ? row
      : { note, ...row };
  return { ...solution, measurements: solution.measurements.map(noted), warnings: [...solution.warnings, note] };
}

function isOutranked(
  { contender: { rule, offset }, contention: { collision } }: QueueState,
  all: readonly QueueState[],
): boolean {
  const leastWindow = Math.min(...all.map(({ contender }) => contender.rule.cwMin));
  const behindWindow = leastWindow < BEHIND_WINDOW.cwMin && (rule.cwMin > leastWindow || offset > 0);
  return (
    (behindWindow && collision > BEHIND_WINDOW.collision) ||
    (offset >= BEHIND_AIFS.slots && collision > BEHIND_AIFS.collision)
  );
}

function isCrowded({ contender, contention }: QueueState): boolean {
  return TRUSTED_COLLISION.every(
    ({ cwMin, collision }) => contender.rule.cwMin < cwMin || contention.collision > collision,
  );
}
