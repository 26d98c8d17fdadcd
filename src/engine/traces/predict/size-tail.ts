// A small buffer loses the ends of the largest pictures, so their share must be right whatever the levels make of it.
import { bisect } from '../../numerics/bisection.js';
import { leastSquares } from '../../numerics/least-squares.js';
import { dot, sum } from '../../numerics/matrices.js';
import { normalCdf } from '../../numerics/normal.js';
import { levelShares, SIZE_RANGE, type PictureSource } from '../../traffic/pictures.js';

/** Beyond it, sizes that are cut off are as good as uniform. */
export const LARGEST_SPREAD = 1;
/** The shares of all bits that lie above the sizes at which the tail is compared. */
const TAIL_SHARES = [0.3, 0.1, 0.03, 0.01, 0.003];
const FLOOR = 0.001;
const PULL = { contrast: 1, spread: 0.15 };
const SEARCH = { iterations: 10, tolerance: 0.01, longestStep: 0.5 };
const NODES = 16;

/** The source with the contrast of its pattern, and its spread, moved until its sizes have the tail of `bits`. */
export function withSizeTailOf(bits: Float64Array, source: PictureSource): PictureSource {
  if (source.spread === 0) return source;
  const total = sum(bits);
  const largest = bits.reduce((most, each) => Math.max(most, each));
  const shareAbove = (size: number): number =>
    bits.reduce((above, each) => above + Math.max(0, each - size), 0) / total;
  const sizes = TAIL_SHARES.map(
    (share) => bisect((size) => shareAbove(size) > share, { low: 0, high: largest }, { halvings: 20 }).low,
  );
  const movedBy = ([contrast, logSpread]: number[]): PictureSource => {
    const pattern = source.pattern.map((each) => each ** (1 + contrast));
    const mean = sum(pattern) / pattern.length;
    const spread = Math.min(LARGEST_SPREAD, source.spread * Math.exp(logSpread));
    return { ...source, pattern: pattern.map((each) => each / mean), spread };
  };
  const residualsAt = (point: number[]): number[] => [
    ...sharesAbove(movedBy(point), sizes).map((share, i) => Math.log((share + FLOOR) / (TAIL_SHARES[i] + FLOOR))),
    PULL.contrast * point[0],
    PULL.spread * point[1],
  ];
  const { pattern, spread } = movedBy(leastSquares(residualsAt, [0, 0], SEARCH));
  return {
    ...source,
    pattern: pattern.map((each) => Number(each.toPrecision(4))),
    spread: Number(spread.toPrecision(3)),
  };
}

function sharesAbove(source: PictureSource, sizes: number[]): number[] {
  const { meanBits, pattern, levels, spread } = source;
  const range = Math.min(SIZE_RANGE, 4 * spread);
  const border = (k: number): number => range * ((2 * k) / NODES - 1);
  const factors = Array.from({ length: NODES }, (_, k) => 1 + border(k + 0.5));
  const weights = factors.map((_, k) => normalCdf(border(k + 1) / spread) - normalCdf(border(k) / spread));
  const shares = levelShares(source);
  return sizes.map((size) => {
    const excessAt = (scale: number): number =>
      dot(
        weights,
        factors.map((factor) => Math.max(0, scale * factor - size / meanBits)),
      );
    const byLevel = (levels?.scales ?? [1]).map((scale) => sum(pattern.map((each) => excessAt(scale * each))));
    return dot(shares, byLevel) / pattern.length / sum(weights);
  });
}
