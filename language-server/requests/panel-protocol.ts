import type { Chart, ResultsView } from '../../src/figures/model.js';
import type { Overlay } from '../../src/formats/overlay/overlay.js';
import type { ViewOptions } from '../../src/figures/view.js';
import type { FigureFormat } from '../../src/figures/draw/figure-file.js';
import type { Results } from '../../src/study/results.js';

// The requests behind the results panel, as types only. Each fails with a message fit for the user.

export type ExportFormat = FigureFormat | 'csv' | 'json' | 'html';

export interface ExportParams {
  path: string;
  format: ExportFormat;
  results: Results;
  options: ViewOptions;
  /** For a figure: this chart alone, in place of all that the studies plot. */
  chart?: Chart;
}

interface TrafficExportParams {
  uri: string;
  traffic: string;
  format: 'matlab' | 'numpy';
  path: string;
}

export interface PanelRequests {
  'wlan/view': { params: { results: Results; options: ViewOptions }; response: ResultsView };
  'wlan/readOverlay': { params: { path: string }; response: Overlay };
  'wlan/readResults': { params: { path: string }; response: Results };
  'wlan/export': { params: ExportParams; response: { warnings: string[] } };
  /** The names of the traffics that a file declares and that have matrices. */
  'wlan/traffics': { params: { uri: string }; response: string[] };
  'wlan/exportTraffic': { params: TrafficExportParams; response: null };
}
