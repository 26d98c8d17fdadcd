import { window, type Uri } from 'vscode';
import type { Overlay } from '../../formats/overlay/overlay.js';
import { folderNear } from '../files.js';
import type { Server } from '../server.js';

export async function chooseOverlay(server: Server, near: Uri | undefined): Promise<Overlay | undefined> {
  const filters = { Tables: ['csv', 'tsv', 'txt', 'dat'] };
  const [file] = (await window.showOpenDialog({ defaultUri: folderNear(near), openLabel: 'Overlay', filters })) ?? [];
  return file && server.request('wlan/readOverlay', { path: file.fsPath });
}
