import type { Webview } from 'vscode';
import type { PanelState, PanelUpdate } from '../../../webview/messages.js';
import type { ResultsView } from '../../figures/model.js';
import type { ViewOptions } from '../../figures/view.js';
import type { Results } from '../../study/results.js';
import type { Server } from '../server.js';
import type { LiveRun, Runner } from './live-run.js';
import type { Session } from './session.js';

interface Drawn {
  results: Results;
  options: ViewOptions;
  withValues: boolean;
  view: ResultsView;
}

/** Keeps a panel's page up to date with its run. */
export class Page {
  /** What it was last sent. */
  state?: PanelState;
  private drawn?: Drawn;
  private brought?: Drawn;
  /** The view that the page holds. */
  private sent?: ResultsView;
  private withValues = false;
  private publishing: 'idle' | 'busy' | 'again' = 'idle';
  private closed = false;

  constructor(
    private readonly webview: Webview,
    private readonly session: Session,
    private readonly runs: LiveRun,
    private readonly server: Server,
  ) {}

  close(): void {
    this.closed = true;
  }

  /** The page asks for a view: it has just loaded, or has folded or unfolded its values. */
  greet(withValues: boolean): Promise<void> {
    this.withValues = withValues;
    this.sent = undefined;
    return this.publish();
  }

  /** A run that brings the view of its results along. */
  readonly runWithView: Runner = async (request, ...rest) => {
    const [{ options }, { withValues }] = [this.session, this];
    const response = await this.server.run({ ...request, view: { ...options, withoutValues: !withValues } }, ...rest);
    if (response.status === 'done' && response.view)
      this.brought = { results: response.results, options, withValues, view: response.view };
    return response;
  };

  /** One view is built at a time, always from the newest results, so they reach the page in order. */
  async publish(): Promise<void> {
    const idle = this.publishing === 'idle';
    this.publishing = 'again';
    if (!idle) return;
    try {
      while (this.publishing === 'again' && !this.closed) {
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
    if (results && results === this.brought?.results) [this.drawn, this.brought] = [this.brought, undefined];
    const { drawn, withValues } = this;
    if (results && (results !== drawn?.results || options !== drawn.options || (withValues && !drawn.withValues))) {
      const view = await this.server.request('wlan/view', {
        results,
        options: { ...options, withoutValues: !withValues },
      });
      this.drawn = { results, options, withValues, view };
    }
    const { id, live, overrides } = this.session;
    const partial = (results?.scenario?.text.match(/^\s*study\s/gm)?.length ?? 0) > (results?.studies.length ?? 0);
    this.state = { id, view: this.drawn?.view, status, live, partial: live && partial, parameters, overrides };
    const { view, ...rest } = this.state;
    const update: PanelUpdate = view && view === this.sent ? { ...rest, sameView: true } : this.state;
    this.sent = view;
    if (!this.closed) void this.webview.postMessage(update);
  }
}
