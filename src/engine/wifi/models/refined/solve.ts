import { sum } from '../../../numerics/matrices.js';
import { backoffOf } from '../shared/backoff.js';
import { BacklogChain, type CellState, type Level } from './backlog-chain.js';
import type { RefinedCell, RefinedContender } from './cell.js';
import type { ChannelActivity } from './contention.js';
import { IntensityGrid } from './intensity-grid.js';
import { loadLevels } from './load-levels.js';
import { framesByPoint, gridWeightsOf, shrinkageOf, type GridWeights } from './mixture.js';
import { everyoneBusy } from './occupancy.js';
import { withGrid, type QueueClass } from './product-form.js';
import { weightedMean } from './ratio.js';
import { rivalsOf } from './rivals.js';
import { sensitivitiesOf, type Sensitivity } from './sensitivity.js';
import type { Rivals } from './service.js';

export interface CellSolution {
  classes: QueueClass[];
  /** These two by class. */
  gridWeights: GridWeights[];
  sensitivities: Sensitivity[];
  states: CellState[];
  /** Who the rivals of each contender were taken to be. */
  rivals: Rivals[];
}

const MOST_LOAD_LEVELS = 16;
const MOST_LEVELS_OF_GROUP = 8;
/** A frame counts for at most this many units of backlog, and the mean frame for at most the second number. */
const HEAVIEST_FRAME = 32;
const HEAVIEST_MEAN_FRAME = 4;

/** The steps of the intensity grids, and the growth of the backlog's lattice, in the first pass and in the second. */
const ROUGH = { gridStep: 2, latticeGrowth: 1 / 4 };
const FINE = { gridStep: 0.6, latticeGrowth: 1 / 16 };
/** A grid is refined where it holds more than this share of the mean queue. */
const NOTABLE_SHARE = 1e-3;
const RARE_BACKLOG = 1e-7;

/** A rough pass finds which intensities occur, and how much they vary. A fine one, given that, gives the results. */
export function solveCell(cell: RefinedCell): CellSolution {
  const { rivals, saturated } = rivalsOf(cell);
  if (cell.contenders.every(({ feed }) => !feed)) {
    const states = [{ backlog: 0, probability: 1, byClass: [], occupancies: everyoneBusy(cell), medium: saturated }];
    return { classes: [], gridWeights: [], sensitivities: [], states, rivals };
  }
  const weights = frameWeights(cell);
  const grids: IntensityGrid[] = [];
  const sketched = cell.contenders.flatMap((contender, index): QueueClass[] => {
    const { feed } = contender;
    if (!feed) return [];
    const grid = new IntensityGrid(cell, index, feed.D, rivals[index]);
    grids.push(grid);
    const points = grid.refined(grid.coarsest(), () => ROUGH.gridStep);
    return [withGrid({ index, contender, feed, D: feed.D, weight: weights[index] }, points)];
  });
  const populations = sketched.map(({ D, contender, weight }) => ({ D, copies: contender.count, weight }));
  const load = loadLevels(populations, MOST_LOAD_LEVELS, MOST_LEVELS_OF_GROUP);
  const { recoveries } = rivals[0];
  const rough = new BacklogChain({ cell, classes: sketched, recoveries, load }, () => ROUGH.latticeGrowth);
  const sketch = rough.levels;
  const shrinkages = sketch.map(shrinkageOf);

  const classes = Array.from(gridWeightsOf(sketched, sketch, shrinkages), (visits, member): QueueClass => {
    const frames = framesByPoint(sketched[member], visits);
    const stepAfter = (point: number): number =>
      frames[point] + frames[point + 1] > NOTABLE_SHARE * sum(frames) ? FINE.gridStep : Infinity;
    return withGrid(sketched[member], grids[member].refined(sketched[member].grid, stepAfter));
  });
  const model = { cell, classes, recoveries, load: load.forQueue(rough.relaxationRate()) };
  const chain = new BacklogChain(model, latticeGrowthAfter(sketch), shrinkages);
  return { classes, rivals, ...resultsOf(classes, chain, saturated) };
}

/** The lattice stays rough at backlogs that all but never occur. */
function latticeGrowthAfter(sketch: readonly Level[]): (backlog: number) => number {
  const backlogs = sketch[0].states.map(({ backlog }) => backlog);
  const occurs = backlogs.map((_, i) => sum(sketch.map(({ states }) => states[i].probability)) > RARE_BACKLOG);
  const lowest = backlogs[Math.max(0, occurs.indexOf(true) - 2)];
  const highest = backlogs[occurs.lastIndexOf(true)];
  return (backlog) => (backlog >= lowest && backlog <= highest ? FINE : ROUGH).latticeGrowth;
}

function resultsOf(
  classes: QueueClass[],
  chain: BacklogChain,
  { activities }: ChannelActivity,
): Omit<CellSolution, 'classes' | 'rivals'> {
  const { levels } = chain;
  const shrinkages = levels.map(shrinkageOf);
  const slowest = classes.map(
    ({ index, contender }) => contender.count / (activities[index].successes + activities[index].drops),
  );
  const gridWeights = gridWeightsOf(classes, levels, shrinkages, slowest);
  const states: CellState[] = [];
  for (const level of levels) states.push(...level.states);
  return { gridWeights, sensitivities: sensitivitiesOf(classes, chain, shrinkages, gridWeights), states };
}

/** The backlog is counted in airtime, which the medium works off at much the same rate whoever holds it. */
function frameWeights({ contenders, slot }: RefinedCell): number[] {
  const airtimeOf = ({ exchange, rule, queue }: RefinedContender): number => {
    const { attempts, slots } = backoffOf(rule, exchange.failure);
    return attempts * (queue.aifs + exchange.duration.mean + exchange.release) + slots * slot;
  };
  const buffered = contenders.filter(({ feed }) => feed);
  const frames = buffered.map(({ count, frameRate }) => count * frameRate);
  const mean = weightedMean(frames, buffered.map(airtimeOf));
  const unit = Math.max(Math.min(...buffered.map(airtimeOf)), mean / HEAVIEST_MEAN_FRAME);
  return contenders.map((contender) => Math.min(HEAVIEST_FRAME, airtimeOf(contender) / unit));
}
