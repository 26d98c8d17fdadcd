import { Uri, window } from 'vscode';
import type { ExportFormat } from '../../../language-server/requests/panel-protocol.js';
import type { PanelRequest } from '../../../webview/messages.js';
import type { ViewOptions } from '../../figures/view.js';
import { announceSaved, fileName, folderNear } from '../files.js';
import type { Server } from '../server.js';
import type { RunState } from './live-run.js';

interface Choice {
  format: ExportFormat;
  label: string;
  description: string;
  extension: string;
}

const FIGURES: Choice[] = [
  { format: 'pdf', label: 'PDF', description: 'Vector figure with its font, a column wide', extension: 'pdf' },
  { format: 'svg', label: 'SVG', description: 'Vector figure', extension: 'svg' },
  { format: 'png', label: 'PNG', description: 'Image at print resolution', extension: 'png' },
  { format: 'pgfplots', label: 'pgfplots', description: 'LaTeX source, with the data', extension: 'tex' },
];

const DATA: Choice[] = [
  { format: 'json', label: 'JSON', description: 'Saved results, which reopen in the panel', extension: 'json' },
  { format: 'csv', label: 'CSV', description: 'A row for each value, in SI units', extension: 'csv' },
  { format: 'html', label: 'Report', description: 'This panel as one HTML page', extension: 'html' },
];

interface ExportQuestion {
  title: string;
  folder: Uri;
  stem: string;
  figureOnly: boolean;
}

const CAVEATS = {
  done: '',
  edited: ' (stale)',
  stale: ' (stale)',
  running: ' (unfinished)',
  cancelled: ' (unfinished)',
};

/** Asks for a format and a file, and saves one figure or all that the panel shows. */
export async function exportResults(
  server: Server,
  { uri: source, run: { results, status }, options }: { uri?: Uri; run: RunState; options: ViewOptions },
  figure: Extract<PanelRequest, { type: 'export' }>['figure'],
): Promise<void> {
  if (!results) return;
  const stem = source ? fileName(source).replace(/(\.results)?\.\w+$/, '') : 'results';
  const target = await askExport({
    title: `Export ${figure?.name ?? 'the results'}${CAVEATS[status.kind]}`,
    folder: folderNear(source),
    stem: figure ? `${figure.study}-${figure.name}` : stem,
    figureOnly: figure !== undefined,
  });
  if (!target) return;
  const { format, uri } = target;
  const { warnings } = await server.request('wlan/export', {
    path: uri.fsPath,
    format,
    results,
    options,
    chart: figure?.chart,
  });
  announceSaved(uri);
  for (const warning of warnings) void window.showWarningMessage(warning);
}

async function askExport(question: ExportQuestion): Promise<{ format: ExportFormat; uri: Uri } | undefined> {
  const { title, folder, stem, figureOnly } = question;
  const choice = await window.showQuickPick(figureOnly ? FIGURES : [...DATA, ...FIGURES], {
    title,
    placeHolder: 'Format',
  });
  if (!choice) return undefined;
  const { format, label, extension } = choice;
  const name = `${stem.replace(/[^\p{L}\d._-]+/gu, '-')}${format === 'json' ? '.results' : ''}.${extension}`;
  const uri = await window.showSaveDialog({
    defaultUri: Uri.joinPath(folder, name),
    filters: { [label]: [extension] },
  });
  return uri && { format, uri };
}
