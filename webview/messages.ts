import type { ParameterInfo } from '../language-server/requests/protocol.js';
import type { Chart, ResultsView } from '../src/figures/model.js';

// What passes between the panel and its host, as types only.

export type RunStatus =
  | { kind: 'running'; done: number; total: number }
  | { kind: 'done' }
  | { kind: 'cancelled' }
  /** The file has changed since, and the settings hold a new run back. */
  | { kind: 'edited' }
  /** The file has errors, or the run failed; what is shown is from before. */
  | { kind: 'stale'; errors: { line?: number; message: string }[] };

export interface PanelState {
  /** Names the panel to its host after a reload. */
  id: string;
  view?: ResultsView;
  status: RunStatus;
  /** It follows a scenario file, as opposed to showing saved results. */
  live: boolean;
  /** Only one of the file's studies is run. */
  partial: boolean;
  parameters: ParameterInfo[];
  /** The values of the sliders that have been moved, in their parameters' units. */
  overrides: Record<string, number>;
}

/** The page keeps its view when it is told that it has not changed, as a view is large. */
export type PanelUpdate = PanelState & { sameView?: true };

export type PanelRequest =
  /** `withValues` while a table of all values is unfolded. */
  | { type: 'ready'; withValues: boolean }
  | { type: 'run' }
  | { type: 'runAll' }
  | { type: 'cancel' }
  /** Without a value, back to the file's. */
  | { type: 'override'; name: string; value?: number }
  /** The study that the user has scrolled to. */
  | { type: 'viewing'; study: string }
  | { type: 'writeBack' }
  | { type: 'pin' }
  | { type: 'unpin'; index: number }
  | { type: 'renamePin'; index: number; name: string }
  | { type: 'restyle'; study: string; figure: string; style: 'lines' | 'heatMap' }
  | { type: 'reveal'; line: number }
  | { type: 'addChart'; study: string; metric: string }
  | { type: 'addOverlay'; target?: { study: string; metric: string } }
  | { type: 'removeOverlay'; index: number }
  /** With a chart, just that one, as the user has adjusted it. */
  | { type: 'export'; figure?: { study: string; name: string; chart: Chart } };
