import { commands, Disposable, StatusBarAlignment, window } from 'vscode';
import type { Panels } from './panel/panels.js';

/** Beside a scenario it offers to run; during a run it shows the progress and offers to cancel. */
export function showStatusBar(panels: Panels): Disposable {
  const item = window.createStatusBarItem('wlan.run', StatusBarAlignment.Left);
  item.name = 'WLAN Lab';
  let wasRunning = false;

  const update = (): void => {
    const runs = panels.all.flatMap(({ status }) => (status.kind === 'running' ? [status] : []));
    const running = runs.length > 0;
    if (running) {
      const share = runs.reduce((sum, { done, total }) => sum + done / (total || 1), 0) / runs.length;
      // A spinner would keep the window repainting, which without a graphics card takes a sixth of a core.
      item.text = `$(debug-stop) WLAN Lab ${Math.floor(100 * share)}%`;
    } else {
      item.text = '$(play) WLAN Lab';
    }
    item.command = running ? 'wlan.cancel' : 'wlan.run';
    item.tooltip = running ? 'Cancel the run' : 'Run all studies of this file';
    item.accessibilityInformation = { label: `WLAN Lab: ${item.tooltip}`, role: 'button' };
    if (running || window.visibleTextEditors.some(({ document }) => document.languageId === 'wlan')) item.show();
    else item.hide();
    if (running !== wasRunning) void commands.executeCommand('setContext', 'wlan.running', running);
    wasRunning = running;
  };
  update();
  return Disposable.from(item, panels.onDidChangeStatus(update), window.onDidChangeVisibleTextEditors(update));
}
