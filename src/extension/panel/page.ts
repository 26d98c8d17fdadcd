import type { Webview } from 'vscode';
import type { PanelState } from '../../../webview/messages.js';
import type { ResultsView } from '../../figures/model.js';
import type { ViewOptions } from '../../figures/view.js';
import type { Results } from '../../study/results.js';
import type { Server } from '../server.js';
import type { LiveRun } from './live-run.js';
import type { Session } from './session.js';

/** Keeps a panel's page up to date with its run. */
export class Page {
  /** What it was last sent. */
  state?: PanelState;
  private drawn?: { results: Results; options: ViewOptions; view: ResultsView };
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
    if (results && (results !== this.drawn?.results || options !== this.drawn.options)) {
      this.drawn = { results, options, view: await this.server.request('wlan/view', { results, options }) };
    }
    const { id, live, overrides } = this.session;
    const partial = (results?.scenario?.text.match(/^\s*study\s/gm)?.length ?? 0) > (results?.studies.length ?? 0);
    this.state = { id, view: this.drawn?.view, status, live, partial: live && partial, parameters, overrides };
    if (!this.closed) void this.webview.postMessage(this.state);
  }
}
