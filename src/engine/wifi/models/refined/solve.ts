import { sum } from '../../../numerics/matrices.js';
import { solveBacklog, type CellState } from './backlog-chain.js';
import type { Cell, Contender } from './cell.js';
import { contention, everyoneBusy, type Contention } from './contention.js';
import type { Holder } from './ensemble.js';
import { ladderOf } from './ladder.js';
import { loadLevels } from './load-levels.js';
import { rungWeightsOf, type RungWeights } from './mixture.js';
import type { Rivals } from './service.js';
import { ratio, weightedMean } from './ratio.js';

export interface CellSolution {
  holders: Holder[];
  /** By holder. */
  rungWeights: RungWeights[];
  states: CellState[];
  /** Who the rivals of each contender were taken to be. */
  rivals: Rivals[];
}

/** Who contends, by contender: its intensity, and the frames that it sends at once. */
interface Mix {
  intensities: number[];
  bursts: number[];
}

const MOST_LOAD_LEVELS = 24;
/** A frame counts for at most this many units of backlog, and the mean frame for at most the second number. */
const HEAVIEST_FRAME = 32;
const HEAVIEST_MEAN_FRAME = 4;

export function solveCell(cell: Cell): CellSolution {
  const presences = everyoneBusy(cell);
  const saturated = contention(cell, presences);
  const full = { backlog: 0, probability: 1, standings: [], presences, medium: saturated };
  const first = solveWithMix(cell, offeredMix(cell, saturated), full);
  const alike = cell.contenders.length === 1 && cell.contenders[0].largestTake === 1;
  return alike || first.holders.length === 0 ? first : solveWithMix(cell, foundMix(cell, first.states), full);
}

function solveWithMix(cell: Cell, mix: Mix, full: CellState & { medium: Contention }): CellSolution {
  const rivals = cell.contenders.map((_, i) => rivalsOf(cell, i, mix, full.medium));
  const weights = frameWeights(cell);
  const holders = cell.contenders.flatMap((contender, index): Holder[] => {
    const { feed } = contender;
    return feed
      ? [
          {
            index,
            contender,
            feed,
            D: feed.D,
            weight: weights[index],
            ladder: ladderOf(cell, contender, feed.D, rivals[index]),
          },
        ]
      : [];
  });
  if (holders.length === 0) return { holders, rungWeights: [], states: [full], rivals };
  const populations = holders.map(({ D, contender, weight }) => ({ D, copies: contender.count, weight }));
  const levels = solveBacklog(cell, holders, loadLevels(populations, MOST_LOAD_LEVELS));
  return {
    holders,
    rungWeights: rungWeightsOf(holders, levels),
    states: levels.flatMap(({ states }) => states),
    rivals,
  };
}

/** Each contender's intensity in saturation, less where it is offered less than it would then send. */
function offeredMix({ contenders }: Cell, { activities }: Contention): Mix {
  const demands = contenders.map(({ count, frameRate }, i) => (count * frameRate) / activities[i].attempts);
  return {
    intensities: activities.map(({ intensity }, i) => intensity * Math.min(1, demands[i])),
    bursts: contenders.map(({ largestTake }, i) => Math.min(largestTake, demands[i])),
  };
}

function foundMix({ contenders }: Cell, states: readonly CellState[]): Mix {
  const mean = (i: number, value: (state: CellState) => number): number =>
    sum(states.map((state) => state.probability * (state.medium?.activities[i].intensity ?? 0) * value(state)));
  const intensities = contenders.map((_, i) => mean(i, () => 1));
  const bursts = intensities.map((intensity, i) =>
    ratio(
      mean(i, ({ presences }) => presences[i].burst),
      intensity,
    ),
  );
  return { intensities, bursts };
}

function rivalsOf({ contenders }: Cell, index: number, { intensities, bursts }: Mix, saturated: Contention): Rivals {
  const others = (intensity: number, i: number): number => intensity * (i === index ? 1 - 1 / contenders[i].count : 1);
  const weights = intensities.map((intensity, i) => others(intensity + 1e-12, i));
  const total = sum(weights);
  return {
    shares: weights.map((weight) => (total > 0 ? weight / total : 1)),
    bursts,
    saturation: sum(saturated.activities.map(({ intensity }, i) => others(intensity, i))),
  };
}

/** The backlog is counted in airtime, which the medium works off at much the same rate whoever holds it. */
function frameWeights({ contenders, slot }: Cell): number[] {
  const airtimeOf = ({ exchanges, queue }: Contender): number => {
    const { duration, release, failure, delivered } = exchanges[exchanges.length - 1];
    return (queue.aifs + (slot * queue.cwMin) / 2 + duration.mean + release) / (delivered * (1 - failure));
  };
  const holding = contenders.filter(({ feed }) => feed);
  const frames = holding.map(({ count, frameRate }) => count * frameRate);
  const mean = weightedMean(frames, holding.map(airtimeOf));
  const unit = Math.max(Math.min(...holding.map(airtimeOf)), mean / HEAVIEST_MEAN_FRAME);
  return contenders.map((contender) => Math.min(HEAVIEST_FRAME, airtimeOf(contender) / unit));
}
