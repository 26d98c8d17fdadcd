// Where Bianchi's assumption of independent attempts was measured to fail, for every model that rests on it.
import type { Contender } from '../shared/cell.js';
import type { Channel } from '../shared/channel.js';
import type { Doubt } from './doubts.js';

/** A queue, and the probability that another sends in the slot in which it does. */
export interface Contested {
  contender: Contender;
  collision: number;
}

/** Past these collision probabilities the throughput is about 10% off, by the smallest window that each holds for. */
const TRUSTED_COLLISION = [
  { cwMin: 7, collision: 0.75 },
  { cwMin: 3, collision: 0.55 },
  { cwMin: 0, collision: 0.1 },
];
/** The same for a queue of low priority: behind a window under this one, and behind an AIFS so many slots shorter. */
const BEHIND_WINDOW = { cwMin: 15, collision: 0.15 };
const BEHIND_AIFS = { slots: 3, collision: 0.35 };

export function contestedIn({ queues }: Channel): Contested[] {
  return queues.map(({ contender, contention }) => ({ contender, collision: contention.collision }));
}

export function decouplingDoubts(queues: readonly Contested[]): Doubt[] {
  const crowded = queues.find(isCrowded);
  if (crowded) {
    const note =
      `The contention window of \`${crowded.contender.group.name}\` is too small for so many rivals: attempts are not ` +
      'independent, as this model assumes, and throughput can be several times off. Use `simulation`.';
    return [{ note }];
  }
  return queues
    .filter((queue) => isOutranked(queue, queues))
    .map(({ contender: { queue } }) => ({
      note:
        `\`${queue.flows[0].name}\` gives way to a higher priority on a crowded medium. This model misjudges how ` +
        'often it gets a turn, by 10% to several times. Use `simulation`.',
      subjects: queue.flows.map(({ name }) => name),
    }));
}

function isCrowded(queue: Contested): boolean {
  return TRUSTED_COLLISION.every(
    ({ cwMin, collision }) => queue.contender.rule.cwMin < cwMin || queue.collision > collision,
  );
}

function isOutranked({ contender: { rule, offset }, collision }: Contested, all: readonly Contested[]): boolean {
  const leastWindow = Math.min(...all.map(({ contender }) => contender.rule.cwMin));
  const behindWindow = leastWindow < BEHIND_WINDOW.cwMin && (rule.cwMin > leastWindow || offset > 0);
  return (
    (behindWindow && collision > BEHIND_WINDOW.collision) ||
    (offset >= BEHIND_AIFS.slots && collision > BEHIND_AIFS.collision)
  );
}
