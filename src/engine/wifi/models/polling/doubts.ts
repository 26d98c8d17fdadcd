// The regimes in which the model was measured to be poor. docs/accuracy.md has the errors inside and outside them.
import type { ClassSolution } from './solve.js';

/** Why the delays and losses of a class may be far off, as a sentence. */
export function doubtOf({ change }: ClassSolution, all: readonly ClassSolution[]): string | undefined {
  if (all.length > 1 && change > 0.05) return 'The classes of queues did not settle against each other.';
  return undefined;
}
