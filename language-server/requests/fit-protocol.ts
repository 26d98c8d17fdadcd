import type { ReadOptions } from '../../src/engine/traces/trace.js';
import type { Results } from '../../src/study/results.js';
import type { FitOptions } from '../../src/study/traces/fit-result.js';

// The messages behind "Fit Traffic from Trace…", as types only.

export interface FitParams {
  path: string;
  options: ReadOptions;
  /** Either of these asks for a fit by likelihood. Without them, queueing chooses the model. */
  phases?: number;
  model?: FitOptions['model'];
  /** Fit all the flows of the file together, without asking which. */
  mergeFlows?: boolean;
  /** The scenario that the declaration goes into, so that it gets a name that is free there. */
  scenarioText?: string;
  /** Chosen by the client, and repeated in this fit's progress. */
  fitId: number;
}

export type FitResponse =
  | { status: 'done'; declaration: string; results: Results; warnings: string[] }
  /** The file cannot be read, unless perhaps with the option that it `needs`. */
  | { status: 'failed'; message: string; needs?: keyof ReadOptions }
  | { status: 'severalFlows'; flows: { flow: number; name: string; events: number }[] }
  | { status: 'cancelled' };

export interface FitProgress {
  fitId: number;
  label: string;
  fraction: number;
}

/** It honours LSP cancellation. */
export interface FitRequests {
  'wlan/fitTrace': { params: FitParams; response: FitResponse };
}

export interface FitNotifications {
  'wlan/fitProgress': FitProgress;
}
