// BMAPs that are fitted to the counts in windows of many lengths.
import { dot, sum, type Rows } from '../../numerics/matrices.js';
import { stationaryFromRates } from '../../numerics/stationary.js';
import { candidateFrom, type Candidate } from '../fit/family.js';
import { chainOf, levelsOfSlots, type Labelling, type LevelChain } from './levels.js';
import { matchedToCounts } from './match-counts.js';
import { SquareMatrix } from './square-matrix.js';
import { trialBuffers, type Loop } from './trial-cell.js';
import { countTargets, type CountTargets } from './window-counts.js';

/** As many as `refined` solves without lumping them. */
const MOST_PHASES = 10;
const MOST_SLOTS = 500_000;
/** A level with a smaller share of the frames is not worth Erlang stages. */
const MINOR_SHARE = 0.1;

export interface MultiscaleShape extends Labelling {
  /** In mean gaps between batches. */
  slot: number;
  /** Whether the phases that the levels leave over become Erlang stages, which make the gaps regular. */
  isRegular?: boolean;
}

export const BURSTY_SHAPES: MultiscaleShape[] = [
  { slot: 0.5, span: 40, slowClasses: 3, fastClasses: 3 },
  { slot: 2, span: 60, slowClasses: 4, fastClasses: 2 },
  { slot: 8, span: 60, slowClasses: 3, fastClasses: 3 },
  { slot: 30, span: 1, slowClasses: 8, fastClasses: 1 },
];

const STEADY = { slot: 12, span: 1, fastClasses: 1, isRegular: true };

export const REGULAR_SHAPES: MultiscaleShape[] = [1, 2, 3, 5].map((slowClasses) => ({ ...STEADY, slowClasses }));

/** For traffic that is on and off for set times, such as a call. */
export const TIMED_SHAPES: MultiscaleShape[] = [2, 3, 5].map((ages) => ({ ...STEADY, slowClasses: 2, ages }));

/** From well below a gap, up to windows that bring many buffers of frames or that the trace holds few of. */
export function frameTargets(loop: Loop): CountTargets {
  const duration = sum(loop.gaps);
  const longest = duration * Math.min(1 / 3, (10 * Math.max(...trialBuffers(loop))) / sum(loop.batches));
  return countTargets(loop, duration / loop.gaps.length / 8, longest);
}

export function multiscaleFit(loop: Loop, shape: MultiscaleShape, targets: CountTargets): Candidate {
  const { start, sizes, sizeShares } = labelled(loop, shape);
  const frames = sizeShares.map((shares) => dot(shares, sizes));
  const stages = shape.isRegular ? stagesOf(start, targets.rate) : start.rates.map(() => 1);
  const levelOfPhase = stages.flatMap((count, level) => new Array<number>(count).fill(level));
  const size = levelOfPhase.length;
  const batchTilts = new Map(
    targets.points.map(({ tilt }) => {
      const gains = sizes.map((each) => Math.expm1(Math.min(tilt * each, 100)));
      return [tilt, sizeShares.map((shares) => 1 + dot(shares, gains))];
    }),
  );
  const chain = matchedToCounts(
    start,
    {
      fastest: 4 / targets.shortest,
      phaseShares: (shares) => levelOfPhase.map((level) => shares[level] / stages[level]),
      tilted(each) {
        const { silent, arriving } = transitionsOf(each, stages, frames);
        const base = Float64Array.from(silent.flat());
        for (let i = 0; i < size; i++) base[i * (size + 1)] = -sum(silent[i]) - sum(arriving[i]);
        const arrivals = arriving.flat();
        return (tilt) => {
          const gains = batchTilts.get(tilt) ?? [];
          const generator = base.map((rate, at) => rate + arrivals[at] * gains[levelOfPhase[Math.floor(at / size)]]);
          return SquareMatrix.exponential(size, generator, targets.shortest);
        };
      },
    },
    targets,
  );
  const { silent, arriving } = transitionsOf(chain, stages, frames);
  return candidateFrom(
    sizes,
    silent,
    arriving,
    levelOfPhase.map((level) => sizeShares[level]),
  );
}

/** The levels of the trace's slots, and the batch sizes that arrived in each. */
function labelled(
  { gaps, batches }: Loop,
  shape: MultiscaleShape,
): { start: LevelChain; sizes: number[]; sizeShares: Rows } {
  const slots = Math.max(1, Math.min(MOST_SLOTS, Math.round(gaps.length / shape.slot)));
  const slot = sum(gaps) / slots;
  let time = 0;
  const slotOfBatch = Uint32Array.from(gaps, (gap) => Math.min(slots - 1, Math.floor((time += gap) / slot)));
  const counts = new Float64Array(slots);
  batches.forEach((batch, i) => (counts[slotOfBatch[i]] += batch));
  const levels = levelsOfSlots(counts, { ...shape, span: Math.min(shape.span, Math.ceil(slots / 8)) });
  const start = chainOf(counts, levels, slot);
  const sizes = [...new Set(batches)].sort((a, b) => a - b);
  const places = new Map(sizes.map((size, place) => [size, place]));
  const tallies = start.rates.map(() => sizes.map(() => 0));
  batches.forEach((batch, i) => tallies[levels[slotOfBatch[i]]][places.get(batch) ?? 0]++);
  const sizeShares = tallies.map((tally) => {
    const total = sum(tally);
    return tally.map((count, place) => (total > 0 ? count / total : +(place === 0)));
  });
  return { start, sizes, sizeShares };
}

function stagesOf({ switching, rates }: LevelChain, rate: number): number[] {
  const isMajor = stationaryFromRates(switching).map((share, level) => share * rates[level] >= MINOR_SHARE * rate);
  const majors = isMajor.filter(Boolean).length;
  return isMajor.map((each) => (each ? Math.floor((MOST_PHASES - rates.length) / majors) + 1 : 1));
}

/** A level's stages are passed in turn, and the last brings a batch. They are equally likely, also after a switch. */
function transitionsOf(chain: LevelChain, stages: number[], frames: number[]): { silent: Rows; arriving: Rows } {
  const phases = stages.flatMap((count, level) => Array.from({ length: count }, (_, stage) => ({ level, stage })));
  const pace = (level: number): number => (stages[level] * chain.rates[level]) / frames[level];
  const silent = phases.map((from) =>
    phases.map(({ level, stage }) => {
      if (level === from.level) return stage === from.stage + 1 ? pace(level) : 0;
      const share = stages[level] === stages[from.level] ? +(stage === from.stage) : 1 / stages[level];
      return share * chain.switching[from.level][level];
    }),
  );
  const arriving = phases.map((from) =>
    phases.map(({ level, stage }) =>
      level === from.level && stage === 0 && from.stage === stages[level] - 1 ? pace(level) : 0,
    ),
  );
  return { silent, arriving };
}
