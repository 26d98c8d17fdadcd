import { CancellationTokenSource, workspace, type Disposable, type ExtensionContext, type OutputChannel } from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node.js';
import type { PanelRequests } from '../../language-server/requests/panel-protocol.js';
import type {
  InitializationOptions,
  RunProgress,
  RunResponse,
  Settings,
} from '../../language-server/requests/protocol.js';
import type { Runner } from './panel/live-run.js';

/** The language server, and the requests that it adds to LSP. */
export class Server {
  readonly client: LanguageClient;
  private readonly progressListeners = new Map<number, (progress: RunProgress) => void>();
  private lastRunId = 0;

  constructor(context: ExtensionContext, outputChannel: OutputChannel) {
    const module = context.asAbsolutePath('dist/server.cjs');
    const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: 'wlan' }));
    const initializationOptions = (): InitializationOptions => ({ trusted: workspace.isTrusted, settings: settings() });
    this.client = new LanguageClient(
      'wlan',
      'WLAN Lab',
      { module, transport: TransportKind.ipc },
      { documentSelector, outputChannel, initializationOptions, synchronize: { configurationSection: 'wlan' } },
    );
    context.subscriptions.push(...this.listen());
  }

  request<M extends keyof PanelRequests>(
    method: M,
    params: PanelRequests[M]['params'],
  ): Promise<PanelRequests[M]['response']> {
    return this.client.sendRequest(method, params);
  }

  readonly run: Runner = async (params, onProgress, signal) => {
    const runId = ++this.lastRunId;
    const cancellation = new CancellationTokenSource();
    signal.addEventListener('abort', () => cancellation.cancel());
    this.progressListeners.set(runId, onProgress);
    try {
      return await this.client.sendRequest<RunResponse>('wlan/run', { ...params, runId }, cancellation.token);
    } finally {
      this.progressListeners.delete(runId);
      cancellation.dispose();
    }
  };

  private listen(): Disposable[] {
    return [
      this.client.onNotification('wlan/runProgress', (progress: RunProgress) =>
        this.progressListeners.get(progress.runId)?.(progress),
      ),
      workspace.onDidGrantWorkspaceTrust(() => this.client.sendNotification('wlan/trusted')),
    ];
  }
}

function settings(): Settings {
  const section = workspace.getConfiguration('wlan');
  const names = ['jobs', 'inlayHints', 'liveResults', 'liveSimulation'] satisfies (keyof Settings)[];
  return Object.fromEntries(names.map((name) => [name, section.get(name)]));
}
