import { commands, window, type ExtensionContext, type Uri } from 'vscode';
import type { PanelState } from '../../webview/messages.js';
import { reportingErrors } from './errors.js';
import { folderNear, scenarioUri } from './files.js';
import { fitTrace } from './fit-command.js';
import { exportTraffic } from './matrices-command.js';
import { Panels } from './panel/panels.js';
import { newFromSample } from './sample-command.js';
import { Server } from './server.js';
import { showStatusBar } from './status-bar.js';

export interface ExtensionApi {
  /** Settles when the language server has started. */
  ready: Promise<void>;
  /** What the panel of a scenario, or of a file of saved results, is showing. */
  panelState(uri: Uri): PanelState | undefined;
}

let running: Server | undefined;

export function activate(context: ExtensionContext): ExtensionApi {
  const log = window.createOutputChannel('WLAN Lab', { log: true });
  const server = (running = new Server(context, log));
  const panels = new Panels(context, server, log);

  const handlers = {
    'wlan.run': (uri?: Uri) => panels.run(scenarioUri(uri)),
    'wlan.runStudy': (uri?: string, study?: string) => panels.run(scenarioUri(uri), study),
    'wlan.cancel': () => panels.all.forEach((panel) => panel.cancel()),
    'wlan.newFromSample': () => newFromSample(context.asAbsolutePath('samples')),
    'wlan.openResults': (uri?: Uri) => openResults(server, panels, uri),
    'wlan.fitTrace': (file?: Uri) => fitTrace(server.client, (results) => panels.show(results), file),
    'wlan.exportTraffic': (uri?: Uri) => exportTraffic(server, scenarioUri(uri)),
    'wlan.showOutput': () => log.show(true),
    'wlan.restartServer': () => server.client.restart(),
  };
  context.subscriptions.push(log, showStatusBar(panels));
  for (const [name, handler] of Object.entries<(...args: never[]) => unknown>(handlers)) {
    context.subscriptions.push(
      commands.registerCommand(name, (...args: never[]) => reportingErrors(() => handler(...args))),
    );
  }
  // Requests wait for the server, so commands that need none are ready at once.
  const ready = reportingErrors(() => server.client.start());
  return { ready, panelState: (uri) => panels.of(uri)?.state };
}

export function deactivate(): Promise<void> | undefined {
  return running?.client.dispose();
}

async function openResults(server: Server, panels: Panels, given?: Uri): Promise<void> {
  const filters = { 'Saved results': ['json'] };
  const uri = given ?? (await window.showOpenDialog({ defaultUri: folderNear(), filters }))?.[0];
  if (uri) panels.show(await server.request('wlan/readResults', { path: uri.fsPath }), uri);
}
