import { sum } from '../../../numerics/matrices.js';
import { backoffOf } from '../shared/backoff.js';
import { solveBacklog, type CellState } from './backlog-chain.js';
import type { RefinedCell, RefinedContender } from './cell.js';
import { contention, everyoneBusy, type ChannelActivity } from './contention.js';
import { cohortsOf, type Cohorts, type Holder } from './ensemble.js';
import { ladderOf } from './ladder.js';
import { loadLevels } from './load-levels.js';
import { rungWeightsOf, steadinessOf, type RungWeights } from './mixture.js';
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

/** The steps of the ladders, and the growth of the backlog's lattice, in the first pass and in the second. */
const ROUGH = { rungStep: 1.5, latticeGrowth: 1 / 4 };
const FINE = { rungStep: 0.5, latticeGrowth: 1 / 16 };

/** A rough pass finds who contends and how much the contention varies. A fine one, given those, gives the results. */
export function solveCell(cell: RefinedCell): CellSolution {
  const presences = everyoneBusy(cell);
  const saturated = contention(cell, presences);
  const rivalsIn = (mix: Mix): Rivals[] => cell.contenders.map((_, i) => rivalsOf(cell, i, mix, saturated));
  const guessed = rivalsIn(offeredMix(cell, saturated));
  if (cell.contenders.every(({ feed }) => !feed)) {
    const states = [{ backlog: 0, probability: 1, standings: [], presences, medium: saturated }];
    return { holders: [], rungWeights: [], states, rivals: guessed };
  }
  // Identical stations that send single frames have only one possible mix.
  const oneMix = cell.contenders.length === 1 && cell.contenders[0].largestTake === 1;
  const sketched = cohortsAmong(cell, guessed, oneMix ? FINE.rungStep : ROUGH.rungStep);
  const populations = sketched.holders.map(({ D, contender, weight }) => ({ D, copies: contender.count, weight }));
  const load = loadLevels(populations, MOST_LOAD_LEVELS);
  const sketch = solveBacklog(cell, sketched, load, ROUGH.latticeGrowth);

  const rivals = rivalsIn(
    foundMix(
      cell,
      sketch.flatMap(({ states }) => states),
    ),
  );
  const cohorts = oneMix ? sketched : cohortsAmong(cell, rivals, FINE.rungStep);
  const levels = solveBacklog(cell, cohorts, load, FINE.latticeGrowth, sketch.map(steadinessOf));
  const { holders } = cohorts;
  return {
    holders,
    rungWeights: rungWeightsOf(holders, levels),
    states: levels.flatMap(({ states }) => states),
    rivals,
  };
}

function cohortsAmong(cell: RefinedCell, rivals: readonly Rivals[], rungStep: number): Cohorts {
  const weights = frameWeights(cell);
  const holders = cell.contenders.flatMap((contender, index) => {
    const { feed } = contender;
    if (!feed) return [];
    const ladder = ladderOf(cell, contender, feed.D, rivals[index], rungStep);
    return [{ index, contender, feed, D: feed.D, weight: weights[index], ladder }];
  });
  return cohortsOf(holders);
}

/** Each contender's intensity in saturation, less where it is offered less than it would then send. */
function offeredMix({ contenders }: RefinedCell, { activities }: ChannelActivity): Mix {
  const demands = contenders.map(({ count, frameRate }, i) => (count * frameRate) / activities[i].attempts);
  return {
    intensities: activities.map(({ intensity }, i) => intensity * Math.min(1, demands[i])),
    bursts: contenders.map(({ largestTake }, i) => Math.min(largestTake, demands[i])),
  };
}

function foundMix({ contenders }: RefinedCell, states: readonly CellState[]): Mix {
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

function rivalsOf(
  { contenders }: RefinedCell,
  index: number,
  { intensities, bursts }: Mix,
  saturated: ChannelActivity,
): Rivals {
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
function frameWeights({ contenders, slot }: RefinedCell): number[] {
  const airtimeOf = (contender: RefinedContender): number => {
    const { duration, release, failure, delivered } = contender.exchanges[contender.largestTake - 1];
    const { attempts, slots } = backoffOf(contender.rule, failure);
    return (attempts * (contender.queue.aifs + duration.mean + release) + slots * slot) / delivered;
  };
  const holding = contenders.filter(({ feed }) => feed);
  const frames = holding.map(({ count, frameRate }) => count * frameRate);
  const mean = weightedMean(frames, holding.map(airtimeOf));
  const unit = Math.max(Math.min(...holding.map(airtimeOf)), mean / HEAVIEST_MEAN_FRAME);
  return contenders.map((contender) => Math.min(HEAVIEST_FRAME, airtimeOf(contender) / unit));
}
