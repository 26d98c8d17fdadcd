import { homedir } from 'node:os';
import { basename } from 'node:path';
import { Uri, window, workspace } from 'vscode';

export function fileName(uri: Uri): string {
  return basename(uri.path);
}

/** Where a dialog opens: beside `near` if that is a file, and otherwise in the workspace. */
export function folderNear(near?: Uri): Uri {
  if (near?.scheme === 'file') return Uri.joinPath(near, '..');
  return workspace.workspaceFolders?.[0].uri ?? Uri.file(homedir());
}

/** The given scenario, or the one being edited, or the one in view beside a panel. */
export function scenarioUri(given?: Uri | string): Uri {
  if (given) return typeof given === 'string' ? Uri.parse(given) : given;
  const editors = [window.activeTextEditor, ...window.visibleTextEditors];
  const editor = editors.find((candidate) => candidate?.document.languageId === 'wlan');
  if (!editor) throw new Error('Open a .wlan scenario first, or make one with "WLAN Lab: New Scenario from Sample".');
  return editor.document.uri;
}

export function announceSaved(uri: Uri): void {
  void window.showInformationMessage(`Saved ${workspace.asRelativePath(uri)}.`);
}
