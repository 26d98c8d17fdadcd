import { sum } from '../../../numerics/matrices.js';
import type { CellState } from './backlog-chain.js';
import type { RefinedCell } from './cell.js';
import { servedIn } from './departures.js';
import { MOST_PHASES } from './lumped-feed.js';
import type { CellSolution } from './solve.js';

export function warningsOf(cell: RefinedCell, solution: CellSolution): string[] {
  return [...lumpedSources(cell), ...twoRegimes(solution)];
}

function lumpedSources({ contenders }: RefinedCell): string[] {
  const flows = contenders.flatMap(({ queue }) => queue.flows);
  return flows
    .filter(({ source }) => source.kind === 'bmap' && source.D[0].length > MOST_PHASES)
    .map(
      ({ name }) =>
        `The traffic of \`${name}\` has more than ${MOST_PHASES} phases, so \`refined\` lumps it to ${MOST_PHASES} ` +
        'rates with one time scale. Check the delays against the simulation.',
    );
}

/** The load must lie this far inside the range between the two capacities. */
const MARGIN = 1.02;

/** Collisions lower the capacity as the backlog grows, so a load that a free cell carries can keep it congested. */
function twoRegimes({ states, classes }: CellSolution): string[] {
  const offered = sum(classes.map(({ contender, weight }) => weight * contender.count * contender.frameRate));
  const served = ({ medium }: CellState): number => {
    let units = 0;
    if (medium) for (const { index, weight } of classes) units += weight * servedIn(medium, index);
    return units;
  };
  const congests = offered > MARGIN * served(states[states.length - 1]);
  if (!congests || !states.some((state) => served(state) > MARGIN * offered)) return [];
  return [
    'At this load the cell can have two regimes, a free one and a congested one. `refined` gives the long-run ' +
      'average; a cell that starts empty, as the simulation does, may stay free for longer than it runs.',
  ];
}
