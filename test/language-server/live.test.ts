import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { CancellationTokenSource, type Diagnostic } from 'vscode-languageserver';
import type { InitializationOptions, RunProgress, RunResponse } from '../../language-server/requests/protocol.js';
import { scratchFolder } from '../support/cli.js';
import { LspClient } from '../support/lsp-client.js';
import { rowsOf } from '../support/scenario.js';
import { lacksSymlinks } from '../support/system.js';

const scenario = (study: string, load = '0.2 Mbps') => `param load = ${load}
network cell { phy = dot11b, stations all { count = 5, traffic = poisson { rate = 1 /s }, load = load, payload = 500 B } }
study first of cell {
  ${study}
}`;

async function start(folder = scratchFolder(), options?: InitializationOptions) {
  const client = await LspClient.start(folder, options);
  onTestFinished(() => client.stop());
  return client;
}

const run = (client: LspClient, params = {}, source = new CancellationTokenSource()) =>
  client.connection.sendRequest<RunResponse>(
    'wlan/run',
    { uri: client.uri('a.wlan'), runId: 7, ...params },
    source.token,
  );
const hasAny = (diagnostics: Diagnostic[]) => diagnostics.length > 0;

it('shows a failed expect with the value found, and only for the newest text', async () => {
  const client = await start();
  const failing = (load: string) => scenario('methods = [meanField]\n  expect all.throughput > 1 Mbps', load);
  for (const load of ['0.1 Mbps', '0.15 Mbps']) await client.type('a.wlan', failing(load));
  const [failure] = await client.edit('a.wlan', failing('0.25 Mbps'), hasAny);
  expect(failure).toMatchObject({
    code: 'expect',
    range: { start: { line: 4 } },
    message: expect.stringContaining('250 kb/s'),
  });
});

it('streams analytic rows before simulated ones, and takes overrides', async () => {
  const client = await start();
  const reports: RunProgress[] = [];
  client.onProgress = (progress) => reports.push(progress);
  await client.type('a.wlan', scenario('methods = [simulation, meanField], simulate { duration = 5 s }'));
  const response = await run(client, { overrides: { load: '0.1 Mbps' } });
  expect(reports[0]).toMatchObject({
    runId: 7,
    done: 1,
    total: 2,
    parameters: [{ name: 'load', value: 0.2, unit: 'Mbps' }],
  });
  expect(new Set(reports[0].results.studies[0].rows.map(({ method }) => method))).toEqual(new Set(['meanField']));
  if (response.status !== 'done') throw new Error(response.status);
  const values = rowsOf(response.results.studies[0], { subject: 'all', metric: 'throughput' }).map(
    ({ value }) => value! / 1e5,
  );
  expect(values).toEqual([expect.closeTo(1, 0), expect.closeTo(1, 3)]);
});

it('brings the view with the results, and it is the one that a request of its own gives', async () => {
  const client = await start();
  await client.type('a.wlan', scenario('sweep load in [0.1 Mbps, 0.2 Mbps], methods = [meanField]'));
  const options = { added: { first: ['collision'] }, withoutValues: true };
  const response = await run(client, { view: options });
  if (response.status !== 'done') throw new Error(response.status);
  expect(response.view?.studies[0].figures.map(({ name }) => name)).toContain('collision');
  expect(response.view).toEqual(
    await client.connection.sendRequest('wlan/view', { results: response.results, options }),
  );
});

it('refuses a run for a mistake at a point that the check of the edit passed over', async () => {
  const client = await start();
  const loads = Array.from({ length: 30 }, (_, i) => (i === 17 ? '2 ms' : `${i + 1} kbps`));
  const text = scenario('sweep n from 0 to 29, methods = [meanField]').replace('load = load', 'load = loads[n]');
  expect(await client.edit('a.wlan', `param n = 0\nparam loads = [${loads}]\n${text}`)).not.toContainEqual(
    expect.objectContaining({ severity: 1 }),
  );
  expect(await run(client)).toMatchObject({
    status: 'invalid',
    errors: [{ message: expect.stringContaining('n = 17') }],
  });
});

it('keeps checking during a simulation, cancels it, and runs again', async () => {
  const client = await start();
  const source = new CancellationTokenSource();
  await client.type('a.wlan', scenario('simulate { duration = 1e6 s, runs = 100 }'));
  const begun = new Promise((resolve) => (client.onProgress = resolve));
  const endless = run(client, {}, source);
  await begun;
  expect(await client.edit('a.wlan', scenario('plot dealy'), hasAny)).toMatchObject([{ code: 'unknown-name' }]);
  expect(await run(client)).toMatchObject({ status: 'invalid', errors: [{ line: 4 }] });
  source.cancel();
  expect(await endless).toEqual({ status: 'cancelled' });
  await client.type('a.wlan', scenario('simulate { duration = 1 s }'));
  expect(await run(client)).toMatchObject({ status: 'done' });
});

it('computes the study in view first', async () => {
  const client = await start();
  const source = new CancellationTokenSource();
  const second = '\nstudy second of cell { methods = [simulation], simulate { duration = 1 s } }';
  await client.type('a.wlan', scenario('methods = [simulation], simulate { duration = 1e6 s, runs = 100 }') + second);
  const news = new Promise<RunProgress>((resolve) => (client.onProgress = (each) => each.done > 0 && resolve(each)));
  const endless = run(client, { first: 'second' }, source);
  expect((await news).results.studies.map(({ name, rows }) => [name, rows.length > 0])).toEqual([
    ['first', false],
    ['second', true],
  ]);
  source.cancel();
  await endless;
});

it('checks an importer again when the imported file is edited, and when those edits are dropped', async () => {
  const client = await start(scratchFolder({ 'b.wlan': 'param gap = 1 ms' }));
  expect(await client.edit('a.wlan', 'import "b.wlan"\ntraffic t = cbr { interval = gap }')).toEqual([]);
  const broken = client.nextDiagnostics('a.wlan', hasAny);
  await client.type('b.wlan', 'param gap = 1 B');
  expect(await broken).toMatchObject([{ code: 'unit' }]);
  const mended = client.nextDiagnostics('a.wlan');
  await client.close('b.wlan');
  expect(await mended).toEqual([]);
});

it.skipIf(lacksSymlinks())(
  'reads nothing outside an untrusted workspace, by path or link, until it is trusted (needs symlinks)',
  async () => {
    const folder = scratchFolder({ 'outside.wlan': 'param x = 1', 'work/inside.wlan': 'param y = 1' });
    symlinkSync(path.join(folder, 'outside.wlan'), path.join(folder, 'work/link.wlan'));
    const client = await start(path.join(folder, 'work'), { trusted: false });
    const refused = [{ message: expect.stringContaining('not trusted') }];
    expect(await client.edit('a.wlan', 'import "inside.wlan"')).toEqual([]);
    expect(await client.edit('a.wlan', 'import "link.wlan"')).toMatchObject(refused);
    expect(await client.edit('a.wlan', 'import "../outside.wlan"')).toMatchObject(refused);
    const trusted = client.nextDiagnostics('a.wlan');
    await client.connection.sendNotification('wlan/trusted');
    expect(await trusted).toEqual([]);
  },
);
