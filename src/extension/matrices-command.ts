import { Uri, window } from 'vscode';
import { announceSaved, fileName, folderNear } from './files.js';
import type { Server } from './server.js';

const FORMATS = [
  { label: 'MATLAB', description: 'A script, also for Octave', format: 'matlab', extension: 'm' },
  { label: 'NumPy', description: 'A Python module', format: 'numpy', extension: 'py' },
] as const;

export async function exportTraffic(server: Server, scenario: Uri): Promise<void> {
  const uri = scenario.toString();
  const title = 'Export traffic as matrices';
  const names = await server.request('wlan/traffics', { uri });
  if (names.length === 0)
    throw new Error(`${fileName(scenario)} has no valid Markovian traffic, so no matrices to export.`);
  const traffic = names.length === 1 ? names[0] : await window.showQuickPick(names, { title, placeHolder: 'Traffic' });
  const choice = traffic && (await window.showQuickPick(FORMATS, { title, placeHolder: `Format for ${traffic}` }));
  if (!traffic || !choice) return;
  const target = await window.showSaveDialog({
    defaultUri: Uri.joinPath(folderNear(scenario), `${traffic}.${choice.extension}`),
    filters: { [choice.label]: [choice.extension] },
  });
  if (!target) return;
  await server.request('wlan/exportTraffic', { uri, traffic, format: choice.format, path: target.fsPath });
  announceSaved(target);
}
