import { Uri, window } from 'vscode';
import type { ExportFormat } from '../../../language-server/requests/panel-protocol.js';

interface Choice {
  format: ExportFormat;
  label: string;
  description: string;
  extension: string;
}

const FIGURES: Choice[] = [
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

export async function askExport(question: ExportQuestion): Promise<{ format: ExportFormat; uri: Uri } | undefined> {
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
