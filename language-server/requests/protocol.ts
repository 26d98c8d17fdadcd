import type { ResultsView } from '../../src/figures/model.js';
import type { ViewOptions } from '../../src/figures/view.js';
import type { Results } from '../../src/study/results.js';

// The messages that the language server adds to LSP, as types only.

/** The command behind each Run CodeLens. The client implements it; its arguments are a document URI and a study's name. */
export type RunCommand = 'wlan.runStudy';

export interface InitializationOptions {
  /** When false, no file outside the workspace folders is read. */
  trusted?: boolean;
  settings?: Settings;
}

/** The `wlan` section of the client's settings, sent again with `workspace/didChangeConfiguration`. */
export interface Settings {
  /** Worker threads for simulations; 0 for one a core. */
  jobs?: number;
  inlayHints?: boolean;
  /** Evaluate the analytic methods of open files as they are typed. */
  liveResults?: boolean;
  /** Simulate the networks in view in the background, for hints and hovers. */
  liveSimulation?: boolean;
}

export interface RunParams {
  uri: string;
  /** Every study of the file when absent. */
  study?: string;
  /** Values in place of the declared ones, as source text by parameter name. */
  overrides?: Record<string, string>;
  /**
   * The run follows a file that is being edited. If `study` is gone from it, every study runs; and an override leaves
   * alone the studies that sweep its parameter, where it would otherwise pin the sweep to one value.
   */
  following?: boolean;
  /** The study in view, which is computed before the others. */
  first?: string;
  /** Asks for the view of the finished results too, which spares sending them back for it. */
  view?: ViewOptions;
  /** Chosen by the client, and repeated in this run's progress. */
  runId: number;
}

/** A `param` that holds one number. */
export interface ParameterInfo {
  name: string;
  /** The declared value, in `unit`. */
  value: number;
  /** As written, such as `Mbps`; empty for a plain number. */
  unit: string;
  /** The studies that sweep it or search for it. */
  variedBy: string[];
  /** Where its expression stands, when that is in this file. Lines and characters count from 0. */
  range?: { start: { line: number; character: number }; end: { line: number; character: number } };
}

export interface RunProgress {
  runId: number;
  /** Everything known so far. Analytic rows come first. */
  results: Results;
  parameters: ParameterInfo[];
  done: number;
  total: number;
}

export type RunResponse =
  | { status: 'done'; results: Results; parameters: ParameterInfo[]; view?: ResultsView }
  /** It has `parameters` where only the overrides are at fault. */
  | { status: 'invalid'; errors: { line: number; message: string }[]; parameters?: ParameterInfo[] }
  | { status: 'cancelled' };

/** Requests from the client. They honour LSP cancellation. */
export interface Requests {
  'wlan/run': { params: RunParams; response: RunResponse };
}

export interface ServerNotifications {
  'wlan/runProgress': RunProgress;
}

export interface ClientNotifications {
  /** The user has granted the workspace trust. */
  'wlan/trusted': undefined;
}
