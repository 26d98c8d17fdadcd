import type { Cell } from './cell.js';
import { MOST_PHASES } from './lumped-feed.js';
import type { CellSolution } from './solve.js';

export function warningsOf(cell: Cell, solution: CellSolution): string[] {
  return [...lumpedSources(cell), ...twoRegimes(solution)];
}

function lumpedSources({ contenders }: Cell): string[] {
  const flows = contenders.flatMap(({ queue }) => queue.flows);
  return flows
    .filter(({ source }) => source.kind === 'bmap' && source.D[0].length > MOST_PHASES)
    .map(
      ({ name }) =>
        `The traffic of \`${name}\` has more than ${MOST_PHASES} phases, so \`refined\` lumps it to ${MOST_PHASES} ` +
        'rates with one time scale. Check the delays against the simulation.',
    );
}

/** A backlog that is this much rarer than a smaller and a larger one parts two regimes. */
const DEEP_VALLEY = 1e-4;
const NOTABLE_SHARE = 0.01;

/** Collisions lower the capacity as the backlog grows, so a congested cell can keep itself congested. */
function twoRegimes({ states }: CellSolution): string[] {
  const byBacklog = new Map<number, number>();
  for (const { backlog, probability } of states) byBacklog.set(backlog, (byBacklog.get(backlog) ?? 0) + probability);
  const shares = [...byBacklog.values()];
  let [peak, below] = [0, 0];
  for (const share of shares) {
    peak = Math.max(peak, share);
    below += share;
    if (share < DEEP_VALLEY * peak && 1 - below > NOTABLE_SHARE) {
      return [
        'The cell has two regimes, a free one and a congested one, and seldom passes between them. `refined` gives the ' +
          'long-run average; a cell that starts empty, as the simulation does, may stay free for longer than it runs.',
      ];
    }
  }
  return [];
}
