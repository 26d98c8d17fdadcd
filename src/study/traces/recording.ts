import type { Arrivals } from '../../engine/traces/arrivals.js';
import type { Flow, ReadOptions, Trace, TraceError } from '../../engine/traces/trace.js';

export interface LoadRequest {
  path: string;
  options: ReadOptions;
  /** In bytes. */
  payload?: number;
  /** Without a `payload`, large events are cut into at most this many frames. */
  maxBatch?: number;
}

export interface Recording extends Pick<Trace, 'format' | 'assumptions' | 'warnings'> {
  arrivals: Arrivals;
  /** The same for the same arrivals, whatever file they came from. */
  contentKey: string;
  largestFlows: Flow[];
}

/** A TraceError as plain data, since an error loses its fields between threads. */
export type Refusal = Pick<TraceError, 'message' | 'line' | 'needs'>;
