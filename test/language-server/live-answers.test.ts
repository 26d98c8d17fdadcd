import path from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Hover, InlayHint, MarkupContent } from 'vscode-languageserver';
import { checkOf, doubtsAbout, modelNotes } from '../../language-server/evaluation/doubts.js';
import type { LiveNetwork } from '../../language-server/evaluation/live-network.js';
import type { RunResponse } from '../../language-server/requests/protocol.js';
import { LspClient, positionOf } from '../support/lsp-client.js';
import { DELAY_ROWS, study } from '../support/made-up-results.js';

// The files are only ever open, so any folder without scenarios will do.
let client: LspClient;
beforeAll(async () => void (client = await LspClient.start(path.resolve('syntaxes'))));
afterAll(() => client.stop());

const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
const labels = async () => (await client.ask<InlayHint[]>('inlayHint', 'a.wlan', { range })).map(({ label }) => label);
const eventually = <T>(work: () => Promise<T>) => expect.poll(work, { timeout: 60_000, interval: 200 });
const cell = () =>
  `network cell { phy = dot11b, stations all { count = 2, traffic = poisson { rate = 20 /s }, payload = 500 B } }\n`;

it.each([
  ['[[_, 7 /min], [2 /ms, _]]', ['_ = -7 /min', '_ = -2 /ms']],
  ['[[_, 7], [2, _]] * 100', ['_ = -7', '_ = -2']],
  ['[[_, 1 / 250 ms], [2, _]]', ['_ = -4 /s', '_ = -2']],
])('gives each `_` of %s in the scale of its row', async (matrix, expected) => {
  await client.edit('a.wlan', `traffic t = mmpp { switching = ${matrix}, rates = [1, 2] }`);
  await eventually(labels).toEqual(expected);
});

it('answers by simulation where no model applies', async () => {
  const text = cell().replace(/poisson.*?}/, 'trace { file = "../samples/traces/camera.csv" }, load = 80 kbps');
  await client.edit('a.wlan', text);
  await eventually(labels).toEqual([expect.stringMatching(/^simulation: [\d.]+ ± .*s · [78]\d[\d.]* kb\/s · loss < /)]);
  const { contents } = await client.ask<Hover>('hover', 'a.wlan', { position: positionOf(text, 'all') });
  expect((contents as MarkupContent).value).not.toContain('Run a simulation');
});

it('ticks a model that a simulation confirms', async () => {
  await client.edit('a.wlan', cell());
  await eventually(labels).toEqual([expect.stringMatching(/^✓ \w+: .* · 80 kb\/s · loss/)]);
});

it('doubts a model by its own note, or by a simulation that is sure of itself', () => {
  const answer = (method: string, fields: object, warnings: string[] = []) => ({
    method,
    warnings,
    estimates: [{ subject: 'all', metric: 'delay', value: 0.002, ...fields }],
  });
  const network = (simulation?: object, note?: string) =>
    ({ model: answer('refined', { note }), simulation, isSimulating: true }) as LiveNetwork;
  expect(doubtsAbout(network(undefined, 'Poor here.'), 'all')).toEqual(['`refined`: Poor here.']);
  expect(doubtsAbout(network(answer('simulation', { value: 0.004, ci95: 1e-4 })), 'all')).toEqual([
    'A short simulation disagrees with `refined` on `all`: it finds `delay` 4 ± 0.1 ms.',
  ]);
  expect(checkOf(network(answer('simulation', { value: 0.002, ci95: 0.001 })), 'all')).toEqual({
    disputed: [],
    confirmed: false,
  });
  expect(checkOf(network(answer('simulation', { value: 0.004, ci95: 1e-4 }, ['Short.'])), 'all')).toBeUndefined();
  const rows = DELAY_ROWS.map((row) => ({ ...row, note: 'Poor here.' }));
  expect(modelNotes(study({ rows }))).toEqual(['model at load = 100 kb/s and 1 more point: Poor here.']);
});

it('follows a file past a study and a parameter that are gone, and pins no sweep', async () => {
  const text = `param n = 2\n${cell().replace('count = 2', 'count = n')}
    study swept of cell { sweep n in [1, 2], methods = [meanField], plot throughput }
    study free of cell { methods = [meanField], plot throughput }`;
  await client.edit('a.wlan', text);
  const params = {
    uri: client.uri('a.wlan'),
    runId: 1,
    study: 'gone',
    overrides: { n: '5', gone: '1' },
    following: true,
  };
  const response = await client.connection.sendRequest<RunResponse>('wlan/run', params);
  if (response.status !== 'done') throw new Error(JSON.stringify(response));
  const totals = response.results.studies.map(({ rows }) =>
    rows
      .filter(({ metric, subject }) => metric === 'offered' && subject === 'total')
      .map(({ value }) => Math.round(value! / 8e4)),
  );
  expect(totals).toEqual([[1, 2], [5]]);
});
