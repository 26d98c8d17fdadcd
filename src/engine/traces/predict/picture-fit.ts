// `pictures` with slow levels, fitted to a periodic trace.
import { bisect } from '../../numerics/bisection.js';
import { dot, sum } from '../../numerics/matrices.js';
import { normalCdf } from '../../numerics/normal.js';
import { stationaryFromRates } from '../../numerics/stationary.js';
import { balanced } from '../../traffic/bmap.js';
import { JITTER_RANGE, largestPictureBits, SIZE_RANGE, type PictureSource } from '../../traffic/pictures.js';
import { meanFrameRate } from '../../traffic/source.js';
import { chainOf, levelsOfSlots, type Labelling, type LevelChain } from './levels.js';
import { matchedToCounts } from './match-counts.js';
import { groupLength, patternOf, type Film } from './periodic.js';
import { LARGEST_SPREAD, withSizeTailOf } from './size-tail.js';
import { SquareMatrix } from './square-matrix.js';
import { countTargets } from './window-counts.js';

export interface PictureShape extends Labelling {
  /** Whether the levels scale whole groups of pictures, or each picture has its own. */
  byGroup: boolean;
}

export const PICTURE_SHAPES: PictureShape[] = [
  { byGroup: true, span: 1, slowClasses: 1, fastClasses: 1 },
  { byGroup: true, span: 1, slowClasses: 7, fastClasses: 1 },
  { byGroup: true, span: 1, slowClasses: 12, fastClasses: 1 },
  { byGroup: true, span: 25, slowClasses: 4, fastClasses: 3 },
  { byGroup: false, span: 30, slowClasses: 4, fastClasses: 3 },
];

/** Sizes are counted in this share of the mean. */
const RESOLUTION = 1e-3;
const LONGEST_WINDOW = 2000;
const RATE_TOLERANCE = 0.005;
const MOST_FRAMES = 1000;
const DIGITS = 5;

/** Nothing where the language could not declare the result. */
export function pictureFit(film: Film, shape: PictureShape): PictureSource | undefined {
  const { bits, interval, frameBits } = film;
  const group = shape.byGroup ? groupLength(bits) : 1;
  const { pattern, expected } = patternOf(bits, group);
  // A slot is long enough to tell the level from the noise, and shorter than a scene.
  const slot = shape.byGroup ? Math.min(bits.length, group > 16 ? 12 : group * Math.ceil(6 / group)) : 1;
  const meanBits = sum(bits) / bits.length;
  const inSlot = (values: Float64Array, k: number): number => sum(values.subarray(k * slot, (k + 1) * slot));
  const scales = Float64Array.from(
    { length: Math.floor(bits.length / slot) },
    (_, k) => inSlot(bits, k) / inSlot(expected, k) / meanBits,
  );
  const levels = levelsOfSlots(scales, { ...shape, span: Math.min(shape.span, Math.ceil(scales.length / 8)) });
  const start = chainOf(scales, levels, 1);
  const modelled = expected
    .subarray(0, scales.length * slot)
    .map((each, i) => each * meanBits * start.rates[levels[Math.floor(i / slot)]]);
  const deviation = Math.sqrt(sum(modelled.map((each, i) => (bits[i] - each) ** 2)) / dot(modelled, modelled));
  const spread = rounded(uncutDeviation(deviation), 3);
  const slotVariance = (cutDeviation(spread, SIZE_RANGE) ** 2 * dot(pattern, pattern)) / group / slot;
  const chain = matchedLevels(start, scales, slot, slotVariance);
  const source: PictureSource = {
    kind: 'pictures',
    interval: 1 / rounded(1 / interval, 7),
    meanBits,
    spread,
    jitter: rounded(Math.min(interval / 2, film.gapDeviation / Math.SQRT2 / cutDeviation(1, JITTER_RANGE)), 3),
    pattern: pattern.map((each) => rounded(each, DIGITS)),
    levels: chain.rates.length > 1 ? levelsOf(chain, slot * interval) : undefined,
    frameBits,
    cut: 'own',
  };
  return largestPictureBits(source) / frameBits < MOST_FRAMES
    ? withFrameRateOf(film, withSizeTailOf(bits, source))
    : undefined;
}

/** Time is in slots here, and a level's rate is its scale. `variance` is that of a slot's size about its level. */
function matchedLevels(start: LevelChain, scales: Float64Array, slot: number, variance: number): LevelChain {
  const loop = {
    gaps: scales.map(() => 1),
    batches: Uint32Array.from(scales, (each) => Math.round(each / RESOLUTION)),
  };
  const targets = countTargets(loop, 1, Math.min(scales.length / 6, LONGEST_WINDOW / slot));
  const size = start.rates.length;
  // The level may change within a slot, so a slot of several pictures is taken in parts.
  const halvings = Math.min(2, Math.floor(Math.log2(slot)));
  const parts = 2 ** halvings;
  return matchedToCounts(
    start,
    {
      fastest: slot > 1 ? 1 : 3,
      phaseShares: (shares) => shares,
      tilted({ switching, rates }) {
        const moves = SquareMatrix.exponential(size, Float64Array.from(balanced([switching])[0].flat()), 1 / parts);
        return (tilt) => {
          const gains = rates.map((rate) => Math.exp((tilt * rate + (variance * (tilt * rate) ** 2) / 2) / parts));
          const matrix = new SquareMatrix(
            size,
            moves.entries.map((entry, at) => entry * gains[at % size]),
          );
          matrix.logScale = moves.logScale;
          for (let i = 0; i < halvings; i++) matrix.square();
          return matrix;
        };
      },
    },
    targets,
  );
}

function levelsOf({ switching, rates }: LevelChain, slotTime: number): PictureSource['levels'] {
  const [generator] = balanced([switching.map((row) => row.map((rate) => rounded(rate / slotTime, 3)))]);
  const mean = dot(stationaryFromRates(generator), rates);
  return { switching: generator, scales: rates.map((rate) => rounded(rate / mean, DIGITS)) };
}

/** The last frame of a picture counts whole, so the right bit rate may not give the right frame rate. That comes first. */
function withFrameRateOf({ frameRate }: Film, source: PictureSource): PictureSource {
  const excess = (meanBits: number): number => meanFrameRate({ ...source, meanBits }) / frameRate - 1;
  const first = excess(source.meanBits);
  if (Math.abs(first) <= RATE_TOLERANCE) return source;
  const bracket = { low: source.meanBits / 2, high: source.meanBits * 2 };
  const { low, high } = bisect((bits) => excess(bits) < Math.sign(first) * RATE_TOLERANCE, bracket, { halvings: 14 });
  return { ...source, meanBits: first > 0 ? low : high };
}

/** The standard deviation of a normal variable after it is cut off at ± `range`. */
function cutDeviation(deviation: number, range: number): number {
  if (deviation === 0) return 0;
  const limit = range / deviation;
  const density = Math.exp(-(limit ** 2) / 2) / Math.sqrt(2 * Math.PI);
  return deviation * Math.sqrt(1 - (2 * limit * density) / (2 * normalCdf(limit) - 1));
}

function uncutDeviation(cut: number): number {
  const bracket = { low: 0, high: LARGEST_SPREAD };
  return bisect((spread) => cutDeviation(spread, SIZE_RANGE) < cut, bracket, { halvings: 12 }).low;
}

function rounded(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}
