import { randomUUID } from 'node:crypto';
import { EventEmitter, ViewColumn, window, workspace } from 'vscode';
import type { Disposable, ExtensionContext, LogOutputChannel, Uri, WebviewPanel } from 'vscode';
import type { Results } from '../../study/results.js';
import { reportingErrors } from '../errors.js';
import type { Server } from '../server.js';
import { followMoves } from './moves.js';
import { ResultsPanel, titleOf, type PanelServices } from './results-panel.js';
import { SessionStore, type Session } from './session.js';
import { loadShell } from './shell.js';

const VIEW_TYPE = 'wlan.results';

/** The open results panels: one for each scenario that has been run, and one for each set of saved results. */
export class Panels {
  private readonly open = new Set<ResultsPanel>();
  private readonly statusChanges = new EventEmitter<void>();
  private readonly services: PanelServices;
  readonly onDidChangeStatus = this.statusChanges.event;

  constructor(
    private readonly context: ExtensionContext,
    server: Server,
    log: LogOutputChannel,
  ) {
    const store = new SessionStore((context.storageUri ?? context.globalStorageUri).fsPath);
    this.services = { server, store, log, onStatus: () => this.statusChanges.fire() };
    context.subscriptions.push(
      this.statusChanges,
      this.restoreAfterReload(),
      ...this.followEdits(),
      ...followMoves(() => this.all),
    );
  }

  get all(): ResultsPanel[] {
    return [...this.open];
  }

  of(uri: Uri): ResultsPanel | undefined {
    return this.all.find((panel) => panel.uri?.toString() === uri.toString());
  }

  /** Resolves when the run has ended. */
  run(uri: Uri, study?: string): Promise<void> {
    const existing = this.of(uri);
    existing?.panel.reveal(undefined, true);
    const run: Session['run'] = { status: { kind: 'running', done: 0, total: 0 }, parameters: [] };
    return (existing ?? this.create(titleOf(uri, true), { uri: uri.toString(), live: true, run })).select(study);
  }

  /** Shows finished results; `uri` is the file that they were read from. */
  show(results: Results, uri?: Uri): void {
    if (uri) this.of(uri)?.panel.dispose();
    const title = uri ? titleOf(uri, false) : `Results: ${results.studies[0]?.name ?? ''}`;
    this.create(title, {
      uri: uri?.toString(),
      live: false,
      run: { status: { kind: 'done' }, results, parameters: [] },
    });
  }

  private create(title: string, start: Pick<Session, 'uri' | 'live' | 'run'>): ResultsPanel {
    const viewColumn = this.all.find(({ panel }) => panel.viewColumn)?.panel.viewColumn ?? ViewColumn.Beside;
    const panel = window.createWebviewPanel(
      VIEW_TYPE,
      title,
      { viewColumn, preserveFocus: true },
      { enableFindWidget: true },
    );
    return this.adopt(panel, { ...start, id: randomUUID(), overrides: {}, options: {} });
  }

  private adopt(panel: WebviewPanel, session: Session): ResultsPanel {
    const adopted = new ResultsPanel(panel, session, this.services);
    this.open.add(adopted);
    panel.onDidDispose(() => {
      this.open.delete(adopted);
      this.statusChanges.fire();
    });
    loadShell(panel, this.context.extensionUri);
    return adopted;
  }

  private restoreAfterReload(): Disposable {
    return window.registerWebviewPanelSerializer(VIEW_TYPE, {
      deserializeWebviewPanel: async (panel, state?: { id?: string }) => {
        const session = await this.services.store.load(state?.id ?? '');
        if (session) void reportingErrors(() => this.adopt(panel, session).resume());
        else panel.dispose();
      },
    });
  }

  private followEdits(): Disposable[] {
    const rerunSetting = (): string => workspace.getConfiguration('wlan').get('rerun', 'onEdit');
    const rerun = (uri: Uri, ...moments: string[]): void => {
      const due = moments.includes(rerunSetting());
      for (const panel of this.all.filter((each) => each.dependsOn(uri))) {
        if (due) panel.followEdit();
        else panel.markEdited();
      }
    };
    const isOpen = (uri: Uri): boolean =>
      workspace.textDocuments.some((open) => open.uri.toString() === uri.toString());
    const watcher = workspace.createFileSystemWatcher('**/*.wlan');
    return [
      watcher,
      watcher.onDidChange((uri) => isOpen(uri) || rerun(uri, 'onEdit', 'onSave')),
      workspace.onDidSaveTextDocument(
        ({ languageId, uri }) => languageId === 'wlan' && rerunSetting() === 'onSave' && rerun(uri, 'onSave'),
      ),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document.languageId === 'wlan' && contentChanges.length > 0) rerun(document.uri, 'onEdit');
      }),
    ];
  }
}
