import { scaleRows, sum } from '../numerics/matrices.js';
import { balanced, frameRate, type Bmap } from './bmap.js';
import { framesPerPicture, meanBatch, type PictureSource } from './pictures.js';

export interface MarkovSource {
  kind: 'bmap';
  D: Bmap;
  /** What a `load` changes: the arrival rates alone, or the whole time axis. */
  loadScales: 'arrivals' | 'time';
  /** For splitting: its sampler draws no further ahead than this, and stops with an empty batch at each change of phase. */
  lookahead?: number;
}

export interface PeriodicSource {
  kind: 'cbr';
  interval: number;
  /** The probabilities of 1, 2, … frames. Absent for single frames. */
  batch?: number[];
}

/** A recorded sequence, replayed in a loop. */
export interface TraceSource {
  kind: 'trace';
  /** `gaps[i]` passes before `batches[i]` frames arrive together. */
  gaps: Float64Array;
  batches: Uint32Array;
  /** Multiplies every gap, so that a change of load copies nothing. */
  timeScale: number;
  /** The payload of every frame in turn, in bits, where the replay keeps the recorded sizes. */
  sizes?: Float64Array;
}

/** A stream of frame arrivals. */
export type Source = MarkovSource | PeriodicSource | PictureSource | TraceSource | { kind: 'saturated' };

/** Frames a second; infinite for a saturated source. */
export function meanFrameRate(source: Source): number {
  switch (source.kind) {
    case 'bmap':
      return frameRate(source.D);
    case 'cbr':
      return meanBatch(source.batch ?? [1]) / source.interval;
    case 'pictures':
      return meanBatch(framesPerPicture(source)) / source.interval;
    case 'trace':
      return sum(source.batches) / (sum(source.gaps) * source.timeScale);
    case 'saturated':
      return Infinity;
  }
}

/** The same source, offering `rate` frames a second. A saturated source has no rate to change. */
export function withFrameRate(source: Source, rate: number): Source {
  const factor = rate / meanFrameRate(source);
  switch (source.kind) {
    case 'bmap': {
      const keepsSwitching = source.loadScales === 'arrivals';
      return { ...source, D: balanced(source.D.map((Dk, k) => scaleRows(Dk, k === 0 && keepsSwitching ? 1 : factor))) };
    }
    case 'cbr':
      return { ...source, interval: meanBatch(source.batch ?? [1]) / rate };
    case 'pictures': {
      const levels = source.levels && { ...source.levels, switching: scaleRows(source.levels.switching, factor) };
      return { ...source, interval: source.interval / factor, jitter: source.jitter / factor, levels };
    }
    case 'trace':
      return { ...source, timeScale: source.timeScale / factor };
    case 'saturated':
      return source;
  }
}

export function largestBatch(source: Source): number {
  switch (source.kind) {
    case 'bmap':
      return source.D.length - 1;
    case 'cbr':
      return source.batch?.length ?? 1;
    case 'pictures':
      return framesPerPicture(source).length;
    case 'trace':
      return source.batches.reduce((largest, size) => Math.max(largest, size), 1);
    case 'saturated':
      return 1;
  }
}
