import { Uri, window, workspace, type LogOutputChannel, type WebviewPanel } from 'vscode';
import type { ParameterInfo } from '../../../language-server/requests/protocol.js';
import type { PanelRequest, PanelState, RunStatus } from '../../../webview/messages.js';
import type { ResultsView } from '../../figures/model.js';
import type { ViewOptions } from '../../figures/view.js';
import type { Results } from '../../study/results.js';
import { reportingErrors } from '../errors.js';
import { announceSaved, fileName, folderNear } from '../files.js';
import type { Server } from '../server.js';
import { askExport } from './export-dialog.js';
import { LiveRun } from './live-run.js';
import type { Session, SessionStore } from './session.js';
import { isSourceOf, overrideText, revealLine, writeBack } from './source.js';

/** Edits and slider moves within this many milliseconds share one run. */
const RERUN_DELAY = 10;

export interface PanelServices {
  server: Server;
  store: SessionStore;
  log: LogOutputChannel;
  onStatus(): void;
}

type Request<T extends PanelRequest['type']> = Extract<PanelRequest, { type: T }>;

/** One results panel: it runs its scenario, answers its page, and keeps the page up to date. */
export class ResultsPanel {
  readonly uri?: Uri;
  /** What the page was last sent. */
  state?: PanelState;
  private readonly runs: LiveRun;
  private drawn?: { results: Results; options: ViewOptions; view: ResultsView };
  private declared: ParameterInfo[] = [];
  private timer?: NodeJS.Timeout;
  private outdated = false;
  private publishing: 'idle' | 'busy' | 'again' = 'idle';
  private disposed = false;

  constructor(
    readonly panel: WebviewPanel,
    private readonly session: Session,
    private readonly services: PanelServices,
  ) {
    this.uri = session.uri === undefined ? undefined : Uri.parse(session.uri);
    this.runs = new LiveRun(services.server.run, session.run, () => this.changed());
    panel.webview.onDidReceiveMessage((request: PanelRequest) => reportingErrors(() => this.answer(request)));
    panel.onDidChangeViewState(() => this.outdated && this.rerunSoon());
    panel.onDidDispose(() => this.dispose());
    this.changed();
  }

  get status(): RunStatus {
    return this.runs.state.status;
  }

  get live(): boolean {
    return this.session.live;
  }

  /** Runs one study from now on, or with no name, all of them. */
  select(study: string | undefined): Promise<void> {
    this.session.study = study;
    return this.run();
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.runs.cancel();
  }

  /** Whether a change to this scenario file could change the results. */
  dependsOn(uri: Uri): boolean {
    return this.live && (uri.toString() === this.session.uri || this.mayDependOnOthers);
  }

  markEdited(): void {
    this.runs.markEdited();
  }

  /** A hidden panel waits until it is shown. */
  rerunSoon(): void {
    this.outdated = !this.panel.visible;
    if (!this.outdated) this.timer ??= setTimeout(() => void reportingErrors(() => this.run()), RERUN_DELAY);
  }

  /** After a reload: finished results of an unchanged file stand, and need no new run. */
  async resume(): Promise<void> {
    if (!this.live || !this.uri) return;
    const unchanged = isSourceOf(await workspace.openTextDocument(this.uri), this.runs.state);
    if (!unchanged || this.mayDependOnOthers || this.status.kind === 'running') this.rerunSoon();
  }

  private get mayDependOnOthers(): boolean {
    return Object.keys(this.runs.state.results?.scenario?.imports ?? {}).length > 0 || this.status.kind === 'stale';
  }

  private async run(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.outdated = false;
    if (!this.live || !this.uri) return;
    // The server sees the text of open documents.
    await workspace.openTextDocument(this.uri);
    if (this.disposed) return;
    const { study, overrides: moved } = this.session;
    const overrides = this.runs.state.parameters
      .filter(({ name }) => Object.hasOwn(moved, name))
      .map((parameter): [string, string] => [parameter.name, overrideText(parameter, moved[parameter.name])]);
    const started = performance.now();
    const before = this.status;
    await this.runs.start({ uri: this.uri.toString(), study, overrides: Object.fromEntries(overrides) });
    if (this.status !== before && this.status.kind === 'done') {
      const seconds = ((performance.now() - started) / 1000).toFixed(2);
      this.services.log.info(`Ran ${study ?? 'all studies'} of ${fileName(this.uri)} in ${seconds} s.`);
    }
  }

  private answer(request: PanelRequest): unknown {
    const { session, uri } = this;
    const { overlays = [], added = {} } = session.options;
    switch (request.type) {
      case 'ready':
        return this.publish();
      case 'run':
        return this.run();
      case 'runAll':
        return this.select(undefined);
      case 'cancel':
        return this.cancel();
      case 'override':
        return this.override(request);
      case 'writeBack':
        return this.writeBack();
      case 'pin':
        return this.setOptions({ pinned: request.pinned ? this.runs.shown : undefined });
      case 'reveal':
        return uri && revealLine(uri, request.line, this.panel.viewColumn);
      case 'addChart': {
        const metrics = Object.hasOwn(added, request.study) ? added[request.study] : [];
        return this.setOptions({ added: { ...added, [request.study]: [...metrics, request.metric] } });
      }
      case 'addOverlay':
        return this.addOverlay(request);
      case 'removeOverlay':
        return this.setOptions({ overlays: overlays.toSpliced(request.index, 1) });
      case 'export':
        return this.export(request);
    }
  }

  private override({ name, value }: Request<'override'>): void {
    this.dropOverrides([name]);
    if (value !== undefined) this.session.overrides[name] = value;
    this.rerunSoon();
  }

  private dropOverrides(names: string[]): void {
    const kept = Object.entries(this.session.overrides).filter(([name]) => !names.includes(name));
    this.session.overrides = Object.fromEntries(kept);
  }

  /** A value typed into the file wins over its slider. */
  private dropOutdatedOverrides(): void {
    const [before, now] = [this.declared, this.runs.state.parameters];
    this.declared = now;
    const outdated = before
      .filter(({ name }) => Object.hasOwn(this.session.overrides, name))
      .filter(
        (old) => !now.some(({ name, value, unit }) => name === old.name && value === old.value && unit === old.unit),
      );
    if (outdated.length === 0) return;
    this.dropOverrides(outdated.map(({ name }) => name));
    this.rerunSoon();
  }

  private async writeBack(): Promise<void> {
    if (!this.uri) return;
    this.dropOverrides(await writeBack(this.uri, this.runs.state, this.session.overrides));
    this.rerunSoon();
  }

  private async addOverlay({ target }: Request<'addOverlay'>): Promise<void> {
    const filters = { Tables: ['csv', 'tsv', 'txt', 'dat'] };
    const [file] =
      (await window.showOpenDialog({ defaultUri: folderNear(this.uri), openLabel: 'Overlay', filters })) ?? [];
    if (!file) return;
    const overlay = await this.services.server.request('wlan/readOverlay', { path: file.fsPath });
    // Choosing a file again reads it afresh.
    const others = (this.session.options.overlays ?? []).filter(({ name }) => name !== overlay.name);
    this.setOptions({ overlays: [...others, { ...overlay, target }] });
  }

  private async export({ figure }: Request<'export'>): Promise<void> {
    const { results, status } = this.runs.state;
    if (!results) return;
    const caveat = {
      done: '',
      edited: ' (stale)',
      stale: ' (stale)',
      running: ' (unfinished)',
      cancelled: ' (unfinished)',
    }[status.kind];
    const stem = this.uri ? fileName(this.uri).replace(/(\.results)?\.\w+$/, '') : 'results';
    const target = await askExport({
      title: `Export ${figure?.name ?? 'the results'}${caveat}`,
      folder: folderNear(this.uri),
      stem: figure ? `${figure.study}-${figure.name}` : stem,
      figureOnly: figure !== undefined,
    });
    if (!target) return;
    const { format, uri } = target;
    const { options } = this.session;
    await this.services.server.request('wlan/export', {
      path: uri.fsPath,
      format,
      results,
      options,
      chart: figure?.chart,
    });
    announceSaved(uri);
  }

  private setOptions(changes: ViewOptions): void {
    this.session.options = { ...this.session.options, ...changes };
    this.changed();
  }

  private changed(): void {
    if (this.disposed) return;
    const { store, log, onStatus } = this.services;
    this.dropOutdatedOverrides();
    onStatus();
    void reportingErrors(() => this.publish());
    if (this.status.kind === 'running' && this.status.total > 0) return;
    store.save({ ...this.session, run: this.runs.state }).catch((error: Error) => log.error(error));
  }

  /** One view is built at a time, always from the newest results, so they reach the page in order. */
  private async publish(): Promise<void> {
    const idle = this.publishing === 'idle';
    this.publishing = 'again';
    if (!idle) return;
    try {
      while (this.publishing === 'again' && !this.disposed) {
        this.publishing = 'busy';
        await this.post();
      }
    } finally {
      this.publishing = 'idle';
    }
  }

  private async post(): Promise<void> {
    const {
      shown: results,
      state: { status, parameters },
    } = this.runs;
    const { options } = this.session;
    if (results && (results !== this.drawn?.results || options !== this.drawn.options)) {
      this.drawn = { results, options, view: await this.services.server.request('wlan/view', { results, options }) };
    }
    const { id, live, study, overrides } = this.session;
    const hasOthers = (results?.scenario?.text.match(/^\s*study\s/gm)?.length ?? 0) > 1;
    // A stale panel may be waiting for a study that has been renamed.
    const partial = study !== undefined && (hasOthers || status.kind === 'stale');
    const pinned = options.pinned !== undefined;
    this.state = { id, view: this.drawn?.view, status, live, partial, parameters, overrides, pinned };
    if (!this.disposed) void this.panel.webview.postMessage(this.state);
  }

  private dispose(): void {
    this.disposed = true;
    this.cancel();
    this.services.store.remove(this.session.id).catch((error: Error) => this.services.log.error(error));
  }
}
