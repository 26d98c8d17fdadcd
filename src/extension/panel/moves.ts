import { TabInputText, window, workspace, type Disposable, type Tab, type TextDocument, type Uri } from 'vscode';
import { reportingErrors } from '../errors.js';
import type { ResultsPanel } from './results-panel.js';

/** A tab that closes later than this after a save was closed by the user. */
const SAVE_AS_MILLISECONDS = 10_000;

function allTabs(): Tab[] {
  return window.tabGroups.all.flatMap((group) => group.tabs);
}

/** Saving may format a text, or change its line ends. */
function isSameText(a: string | undefined, b: string): boolean {
  return a?.replace(/\s/g, '') === b.replace(/\s/g, '');
}

function openText(uri: Uri | undefined): string | undefined {
  return workspace.textDocuments.find((document) => document.uri.toString() === uri?.toString())?.getText();
}

function shows({ input }: Tab, uri: Uri | undefined): boolean {
  return input instanceof TabInputText && input.uri.toString() === uri?.toString();
}

/** Keeps each panel with its file through a rename, a move of its folder, a first save and Save As. */
export function followMoves(panels: () => ResultsPanel[]): Disposable[] {
  const isUnclaimed = (uri: Uri): boolean => !panels().some((panel) => panel.uri?.toString() === uri.toString());
  const move = (panel: ResultsPanel, uri: Uri): void => {
    // The file that had this name has been overwritten.
    for (const other of panels())
      if (other !== panel && other.uri?.toString() === uri.toString()) other.panel.dispose();
    panel.moveTo(uri);
  };

  const onRename = (oldUri: Uri, newUri: Uri): void => {
    for (const panel of panels()) {
      const { uri } = panel;
      const isInside = uri?.scheme === oldUri.scheme && `${uri.path}/`.startsWith(`${oldUri.path}/`);
      if (isInside) move(panel, newUri.with({ path: newUri.path + uri.path.slice(oldUri.path.length) }));
    }
  };

  // VS Code has no event for Save As. It saves a copy of the text, and then puts that in the original's tab.
  let copy: { uri: Uri; originals: ResultsPanel[]; until: number } | undefined;
  const onSave = (saved: TextDocument): void => {
    const hasTab = (uri?: Uri): boolean => allTabs().some((tab) => shows(tab, uri));
    const isOriginal = ({ live, uri }: ResultsPanel): boolean =>
      live && hasTab(uri) && isSameText(openText(uri), saved.getText());
    const originals = panels().filter((panel) => panel.uri?.toString() !== saved.uri.toString() && isOriginal(panel));
    copy = { uri: saved.uri, originals, until: Date.now() + SAVE_AS_MILLISECONDS };
  };
  const onTabs = (): void => {
    const tabs = allTabs();
    const replaced = copy?.originals.find((panel) => !tabs.some((tab) => shows(tab, panel.uri)));
    if (!copy || Date.now() > copy.until || !replaced || !tabs.some((tab) => shows(tab, copy?.uri))) return;
    if (panels().includes(replaced)) move(replaced, copy.uri);
    copy = undefined;
  };

  // A rename by another program shows only as a new file with the text of one that is gone.
  const onCreate = async (created: Uri): Promise<void> => {
    for (const panel of panels().filter(({ live, uri }) => live && uri?.scheme === created.scheme)) {
      const isGone = await workspace.fs.stat(panel.uri ?? created).then(
        () => false,
        () => true,
      );
      const bytes = isGone && (await workspace.fs.readFile(created).then(undefined, () => undefined));
      if (bytes && isUnclaimed(created) && isSameText(panel.source, new TextDecoder().decode(bytes)))
        move(panel, created);
    }
  };
  const watcher = workspace.createFileSystemWatcher('**/*.wlan', false, true, true);
  return [
    watcher,
    watcher.onDidCreate((uri) => reportingErrors(() => onCreate(uri))),
    workspace.onDidRenameFiles(({ files }) => files.forEach(({ oldUri, newUri }) => onRename(oldUri, newUri))),
    workspace.onDidSaveTextDocument(onSave),
    window.tabGroups.onDidChangeTabs(onTabs),
  ];
}
