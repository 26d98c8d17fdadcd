import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import type { Plot } from '../../../src/figures/model.js';
import type { PanelState } from '../../../webview/messages.js';
import { results } from '../../support/made-up-results.js';
import { ANALYTIC_OFFICE, LONG_OFFICE, OFFICE } from '../scenarios.js';
import type { Tests } from '../verdicts.js';
import { eventually } from '../wait.js';
import { diagnostic, extensionApi, open, replace, write } from './documents.js';

const { executeCommand } = vscode.commands;

/** Waits until the panel of `uri` is in this status and passes `check`. */
async function panel(
  uri: vscode.Uri,
  status: PanelState['status']['kind'],
  check?: (state: PanelState) => void,
): Promise<PanelState> {
  const api = await extensionApi();
  return eventually(() => {
    const state = api.panelState(uri);
    assert.equal(state?.status.kind, status, JSON.stringify(state?.status));
    check?.(state);
    return state;
  });
}

function firstPlot({ view }: PanelState): Plot {
  return view!.studies[0].figures[0].charts[0] as Plot;
}

function pointCounts(state: PanelState): Record<string, number> {
  return Object.fromEntries(firstPlot(state).series.map(({ label, points }) => [label, points.length]));
}

export const resultsTests: Tests = {
  'Run gives lines from the model and points with intervals from the simulation': async () => {
    const { uri } = await open('run.wlan', OFFICE);
    await executeCommand('wlan.runStudy', uri.toString(), 'growth');
    const [model, simulation] = firstPlot(await panel(uri, 'done')).series;
    // Far below capacity, all that is offered is delivered.
    assert.ok(Math.abs(model.points[0].y! - 100) < 0.5);
    assert.deepEqual(
      simulation.points.map(({ ci }) => ci! > 0),
      Array(5).fill(true),
    );
  },

  'analytic lines come first, diagnostics go on during a simulation, and Cancel ends it': async () => {
    const other = await open('meanwhile.wlan', ANALYTIC_OFFICE);
    const { uri } = await open('long.wlan', LONG_OFFICE);
    const ended = executeCommand('wlan.run', uri);
    await panel(uri, 'running', (state) => assert.equal(pointCounts(state).meanField, 5));
    await replace(other, 'traffic = video', 'traffic = radar');
    await diagnostic(other, /radar/);
    await panel(uri, 'running');
    await executeCommand('wlan.cancel');
    await ended;
    assert.equal(pointCounts(await panel(uri, 'cancelled')).meanField, 5);
  },

  'the panel follows a burst of edits to the last, and keeps its curves through an error': async () => {
    const document = await open('live.wlan', ANALYTIC_OFFICE);
    await executeCommand('wlan.run');
    for (let end = 5; end < 9; end++) await replace(document, `to 0.${end} Mbps`, `to 0.${end + 1} Mbps`);
    await panel(document.uri, 'done', (state) => assert.deepEqual(pointCounts(state), { meanField: 9 }));
    await replace(document, 'count = people', 'count = ');
    assert.deepEqual(pointCounts(await panel(document.uri, 'stale')), { meanField: 9 });
    await replace(document, 'count = ', 'count = 3');
    await panel(document.uri, 'done', ({ view }) => assert.match(view!.source!, /count = 3/));
  },

  'the panel follows an edit of an imported file': async () => {
    const imported = await open('rate.wlan', 'traffic pings = poisson { rate = 10 /s }\n');
    const { uri } = await open(
      'uses-rate.wlan',
      'import "rate.wlan"\nstudy s of pings {\n  methods = [analytic]\n  plot rate\n}\n',
    );
    await executeCommand('wlan.run', uri);
    await replace(imported, '10', '25');
    await panel(uri, 'done', (state) => assert.equal(firstPlot(state).series[0].points[0].y, 25));
  },

  'with `wlan.rerun` at onSave, the panel follows a save': async () => {
    const settings = vscode.workspace.getConfiguration('wlan');
    await settings.update('rerun', 'onSave', vscode.ConfigurationTarget.Workspace);
    try {
      const document = await open('on-save.wlan', ANALYTIC_OFFICE);
      await executeCommand('wlan.run');
      await replace(document, 'traffic = video', 'traffic = radar');
      await diagnostic(document, /radar/);
      await panel(document.uri, 'edited');
      await document.save();
      await panel(document.uri, 'stale');
    } finally {
      await settings.update('rerun', undefined, vscode.ConfigurationTarget.Workspace);
    }
  },

  'the panel follows its file through a rename, and through one of its folder': async () => {
    const { uri } = await open('before/old.wlan', ANALYTIC_OFFICE);
    await executeCommand('wlan.run', uri);
    const at = (path: string) => vscode.Uri.joinPath(uri, '../..', path);
    for (const [from, to] of [
      ['before/old.wlan', 'before/new.wlan'],
      ['before', 'after'],
    ]) {
      const edit = new vscode.WorkspaceEdit();
      edit.renameFile(at(from), at(to));
      assert.ok(await vscode.workspace.applyEdit(edit));
    }
    await replace(await vscode.workspace.openTextDocument(at('after/new.wlan')), 'to 0.5 Mbps', 'to 0.3 Mbps');
    await panel(at('after/new.wlan'), 'done', (state) => assert.deepEqual(pointCounts(state), { meanField: 3 }));
  },

  'saved results open in the panel': async () => {
    const uri = await write('saved.results.json', JSON.stringify(results()));
    await executeCommand('wlan.openResults', uri);
    assert.deepEqual(pointCounts(await panel(uri, 'done')), { model: 2, simulation: 2 });
  },

  'a study runs after the language server is restarted': async () => {
    const { uri } = await open('restart.wlan', LONG_OFFICE);
    await executeCommand('wlan.restartServer');
    void executeCommand('wlan.run', uri);
    await panel(uri, 'running', (state) => assert.equal(pointCounts(state).meanField, 5));
    await executeCommand('wlan.cancel');
  },
};
