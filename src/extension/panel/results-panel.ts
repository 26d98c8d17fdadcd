import { Uri, workspace, type LogOutputChannel, type WebviewPanel } from 'vscode';
import type { PanelRequest, PanelState, RunStatus } from '../../../webview/messages.js';
import type { ViewOptions } from '../../figures/view.js';
import { reportingErrors } from '../errors.js';
import { fileName } from '../files.js';
import type { Server } from '../server.js';
import { exportResults } from './export-dialog.js';
import { LiveRun, type Runner } from './live-run.js';
import { chooseOverlay } from './overlay-dialog.js';
import { Page } from './page.js';
import { withPin, withPinRenamed } from './pins.js';
import type { Session, SessionStore } from './session.js';
import { Sliders } from './sliders.js';
import { isSourceOf, revealLine, writeBack } from './source.js';

/** Edits and slider moves within this many milliseconds share one run. */
const RERUN_DELAY = 10;
/** A run that follows an edit says that it is running only after so many milliseconds, which spares a quick one a redraw. */
const SILENCE = 500;

export interface PanelServices {
  server: Server;
  store: SessionStore;
  log: LogOutputChannel;
  onStatus(): void;
}

export function titleOf(uri: Uri, live: boolean): string {
  return `${live ? 'Results: ' : ''}${fileName(uri)}`;
}

type Request<T extends PanelRequest['type']> = Extract<PanelRequest, { type: T }>;

/** One results panel: it decides when its scenario runs, and hands each request of its page to the part that serves it. */
export class ResultsPanel {
  private readonly runs: LiveRun;
  private readonly page: Page;
  private readonly sliders: Sliders;
  private timer?: NodeJS.Timeout;
  private silence?: NodeJS.Timeout;
  private viewing?: string;
  private outdated = false;
  private disposed = false;

  constructor(
    readonly panel: WebviewPanel,
    private readonly session: Session,
    private readonly services: PanelServices,
  ) {
    const runner: Runner = (...request) => this.page.runWithView(...request);
    this.runs = new LiveRun(runner, session.run, () => this.changed());
    this.page = new Page(panel.webview, session, this.runs, services.server);
    this.sliders = new Sliders(session);
    panel.webview.onDidReceiveMessage((request: PanelRequest) => reportingErrors(() => this.answer(request)));
    panel.onDidChangeViewState(() => this.outdated && this.rerunSoon());
    panel.onDidDispose(() => this.dispose());
    this.changed();
  }

  get uri(): Uri | undefined {
    return this.session.uri === undefined ? undefined : Uri.parse(this.session.uri);
  }

  /** The text that its results were computed from. */
  get source(): string | undefined {
    return this.runs.state.results?.scenario?.text;
  }

  /** Its file has a new name, or has been saved for the first time. */
  moveTo(uri: Uri): void {
    this.session.uri = uri.toString();
    this.panel.title = titleOf(uri, this.live);
    this.changed();
    if (this.live) this.rerunSoon();
  }

  /** What the page was last sent. */
  get state(): PanelState | undefined {
    return this.page.state;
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

  followEdit(): void {
    if (this.status.kind === 'done')
      this.silence ??= setTimeout(() => {
        this.silence = undefined;
        this.changed();
      }, SILENCE);
    this.rerunSoon();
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
    // The server sees the text of open documents, and itself reports a file that is gone.
    if (this.uri.scheme !== 'untitled') await workspace.openTextDocument(this.uri).then(undefined, () => undefined);
    if (this.disposed) return;
    const { study } = this.session;
    const overrides = this.sliders.overridesOf(this.runs.state.parameters);
    const started = performance.now();
    const before = this.status;
    await this.runs.start({ uri: this.uri.toString(), study, overrides, following: true, first: this.viewing });
    if (this.status !== before && this.status.kind === 'done') {
      const seconds = ((performance.now() - started) / 1000).toFixed(2);
      this.services.log.info(`Ran ${study ?? 'all studies'} of ${fileName(this.uri)} in ${seconds} s.`);
    }
  }

  private answer(request: PanelRequest): unknown {
    const { session, uri } = this;
    const { overlays = [], added = {}, pins = [], styles = {} } = session.options;
    switch (request.type) {
      case 'ready':
        return this.page.greet(request.withValues);
      case 'viewing':
        return (this.viewing = request.study);
      case 'run':
        return this.run();
      case 'runAll':
        return this.select(undefined);
      case 'cancel':
        return this.cancel();
      case 'override':
        this.sliders.move(request.name, request.value);
        return this.rerunSoon();
      case 'writeBack':
        return this.writeBack();
      case 'pin':
        return this.runs.shown && this.setOptions({ pins: withPin(pins, this.runs.shown) });
      case 'unpin':
        return this.setOptions({ pins: pins.toSpliced(request.index, 1) });
      case 'renamePin':
        return this.setOptions({ pins: withPinRenamed(pins, request.index, request.name) });
      case 'restyle': {
        const { study, figure, style } = request;
        return this.setOptions({ styles: { ...styles, [study]: { ...styles[study], [figure]: style } } });
      }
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
        return exportResults(
          this.services.server,
          { uri, run: this.runs.state, options: session.options },
          request.figure,
        );
    }
  }

  private async writeBack(): Promise<void> {
    if (!this.uri) return;
    this.sliders.reset(await writeBack(this.uri, this.runs.state, this.session.overrides));
    this.rerunSoon();
  }

  private async addOverlay({ target }: Request<'addOverlay'>): Promise<void> {
    const overlay = await chooseOverlay(this.services.server, this.uri);
    if (!overlay) return;
    // Choosing a file again reads it afresh.
    const others = (this.session.options.overlays ?? []).filter(({ name }) => name !== overlay.name);
    this.setOptions({ overlays: [...others, { ...overlay, target }] });
  }

  private setOptions(changes: ViewOptions): void {
    this.session.options = { ...this.session.options, ...changes };
    this.changed();
  }

  private changed(): void {
    if (this.disposed) return;
    const { store, log, onStatus } = this.services;
    const { status } = this;
    if (this.silence && status.kind === 'running' && status.total === 0) return;
    clearTimeout(this.silence);
    this.silence = undefined;
    if (this.sliders.yieldTo(this.runs.state.parameters)) this.rerunSoon();
    onStatus();
    const published = reportingErrors(() => this.page.publish());
    if (status.kind === 'running' && status.total > 0) return;
    // Saving can wait for the page.
    published
      .then(() => (this.disposed ? undefined : store.save({ ...this.session, run: this.runs.state })))
      .catch((error: Error) => log.error(error));
  }

  private dispose(): void {
    this.disposed = true;
    this.page.close();
    this.cancel();
    this.services.store.remove(this.session.id).catch((error: Error) => this.services.log.error(error));
  }
}
