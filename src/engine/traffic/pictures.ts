import { dot, type Rows } from '../numerics/matrices.js';
import { truncatedNormalCdf } from '../numerics/normal.js';
import { stationaryFromRates } from '../numerics/stationary.js';
import type { Bmap } from './bmap.js';

/** Periodic bursts, each cut into frames of which the last is shorter: 3GPP TR 38.838's XR traffic, and video. */
export interface PictureSource {
  kind: 'pictures';
  interval: number;
  meanBits: number;
  /** The standard deviation of a size, as a share of its mean, before it is cut off at ± `SIZE_RANGE`. */
  spread: number;
  /** The standard deviation of a picture's displacement in time, before it is cut off at `JITTER_RANGE` times that. */
  jitter: number;
  /** The mean sizes of a group of pictures, relative to `meanBits`. Their mean is 1. */
  pattern: number[];
  /** A Markov chain in continuous time, whose state scales the pictures. The scales' stationary mean is 1. */
  levels?: { switching: Rows; scales: number[] };
  /** The payload of a whole frame. */
  frameBits: number;
  /**
   * Set where `frameBits` is the traffic's own, as a trace's cut is. A station then sends the frames as they were cut,
   * or `resized` to its payload.
   */
  cut?: 'own' | 'resized';
  /** For the methods that need a BMAP. Its time is scaled to the pictures' frame rate. */
  standIn?: Bmap;
}

export const SIZE_RANGE = 0.5;
export const JITTER_RANGE = 2;
/** Until a station gives its own. */
export const DEFAULT_FRAME_BITS = 12_000;

/** A picture is whole bytes, and at least one. */
export function pictureBits(size: number): number {
  return 8 * Math.max(1, Math.round(size / 8));
}

export function levelShares({ levels }: PictureSource): number[] {
  return levels ? stationaryFromRates(levels.switching) : [1];
}

export function largestPictureBits({ meanBits, pattern, levels, spread }: PictureSource): number {
  return meanBits * Math.max(...pattern) * Math.max(...(levels?.scales ?? [1])) * (spread > 0 ? 1 + SIZE_RANGE : 1);
}

/** The probabilities of 1, 2, … frames in a picture whose mean size is `scale` times `meanBits`. */
export function framesAtScale({ meanBits, spread, frameBits }: PictureSource, scale: number): number[] {
  const mean = scale * meanBits;
  const fitsIn = (frames: number): number =>
    spread > 0
      ? truncatedNormalCdf(((8 * Math.floor((frames * frameBits) / 8) + 4) / mean - 1) / spread, SIZE_RANGE / spread)
      : +(pictureBits(mean) <= frames * frameBits);
  const shares: number[] = [];
  for (let below = 0; below < 1;) {
    const within = fitsIn(shares.length + 1);
    shares.push(within - below);
    below = within;
  }
  return shares;
}

const knownShares = new WeakMap<PictureSource, number[]>();

/** The probabilities of 1, 2, … frames in a picture, over the pattern and the levels. */
export function framesPerPicture(source: PictureSource): number[] {
  let shares = knownShares.get(source);
  if (shares) return shares;
  const total: number[] = (shares = []);
  const { pattern, levels } = source;
  levelShares(source).forEach((levelShare, level) => {
    for (const size of new Set(pattern)) {
      const weight = (levelShare * pattern.filter((each) => each === size).length) / pattern.length;
      framesAtScale(source, size * (levels?.scales[level] ?? 1)).forEach(
        (share, k) => (total[k] = (total[k] ?? 0) + weight * share),
      );
    }
  });
  knownShares.set(source, shares);
  return shares;
}

/** Of a list of the probabilities of 1, 2, … frames. */
export function meanBatch(shares: readonly number[]): number {
  return dot(
    shares,
    shares.map((_, k) => k + 1),
  );
}
