import { scaleRows, sum } from '../numerics/matrices.js';
import { balanced, frameRate, type Bmap } from './bmap.js';

export interface MarkovSource {
  kind: 'bmap';
  D: Bmap;
  /** What a `load` changes: the arrival rates alone, or the whole time axis. */
  loadScales: 'arrivals' | 'time';
}

export interface PeriodicSource {
  kind: 'cbr';
  interval: number;
}

/** A recorded sequence, replayed in a loop. */
export interface TraceSource {
  kind: 'trace';
  /** `gaps[i]` passes before `batches[i]` frames arrive together. */
  gaps: Float64Array;
  batches: Uint32Array;
  /** Multiplies every gap, so that a change of load copies nothing. */
  timeScale: number;
}

/** A stream of frame arrivals. */
export type Source = MarkovSource | PeriodicSource | TraceSource | { kind: 'saturated' };

/** Frames a second; infinite for a saturated source. */
export function meanFrameRate(source: Source): number {
  switch (source.kind) {
    case 'bmap':
      return frameRate(source.D);
    case 'cbr':
      return 1 / source.interval;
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
      return { ...source, interval: 1 / rate };
    case 'trace':
      return { ...source, timeScale: source.timeScale / factor };
    case 'saturated':
      return source;
  }
}
