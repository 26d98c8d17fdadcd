import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { TextDocument } from 'langium';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type * as lsp from 'vscode-languageserver';
import { LspClient, positionOf } from '../support/lsp-client.js';

const LIBRARY = `param load = 0.3 Mbps
traffic video = mmpp { switching = [[_, 1], [3, _]], rates = [8, 4] }
`;
const MAIN = `import "library.wlan"
phy b = dot11b { dataRate = 11 Mbps }
traffic voice = mmpp { switching = [[_, 2.5], [3, _]], rates = [8, 4] }
network office {
  phy = b
  stations cameras { count = 10, traffic = video, load = load, payload = 500 B, buffer = 50 }
}
study sweeping of office {
  sweep load in [0.1 Mbps, 0.2 Mbps]
  methods = [meanField]
  plot throughput
  expect cameras.loss < 1%
}
`;
const WHOLE = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };

let client: LspClient;
beforeAll(async () => {
  const folder = mkdtempSync(path.join(tmpdir(), 'wlan-'));
  writeFileSync(path.join(folder, 'library.wlan'), LIBRARY);
  writeFileSync(path.join(folder, 'main.wlan'), MAIN);
  client = await LspClient.start(folder);
  expect(await client.edit('main.wlan', MAIN)).toEqual([]);
});
afterAll(async () => {
  await client.stop();
  rmSync(client.folder, { recursive: true });
});

const applied = (text: string, edits: lsp.TextEdit[]) =>
  TextDocument.applyEdits(TextDocument.create('', '', 0, text), edits);
/** Results come from workers, and an editor asks again when told that they are there. */
const eventually = <T>(ask: () => Promise<T>) => expect.poll(ask, { timeout: 60_000 });

describe('hover', () => {
  const hover = async (needle: string) => {
    const found = await client.ask<lsp.Hover | null>('hover', 'main.wlan', { position: positionOf(MAIN, needle, 1) });
    return (found?.contents as lsp.MarkupContent | undefined)?.value;
  };

  it.each([
    ['buffer =', /frames.*whole number.*Default: `50`/is],
    ['switching =', /square matrix of rates.*Required/s],
    // π = (3/4, 1/4), so the rate is 6 + 1.
    ['video,', /\b7 frames\/s.*0\.75, 0\.25/s],
    // 192 + ⌈8 · 536 / 11⌉.
    [' b = dot', /500 B.*582 µs/],
    ['load, payload', /300 kb\/s/],
    ['cameras {', /delay: \*\*[\d.]+ ms.*throughput: \*\*300 kb\/s.*loss/s],
    ['mmpp', /`switching`/],
    ['meanField', /queue/i],
    ['throughput', /Delivered payload/],
    ['sweep load', /first sweep is the x axis/],
    ['expect', /must hold at every point/],
    ['loss <', /not delivered/],
    ['[_, 2.5', /-2\.5/],
    ['sweeping', /100 kb\/s to 200 kb\/s.*data:image\/svg\+xml/s],
  ])('on %s', (needle, pattern) => eventually(() => hover(needle)).toMatch(pattern));
});

describe('completion', () => {
  const complete = async (text: string) => {
    const whole = `${MAIN}${text}`;
    await client.type('draft.wlan', whole.replace('|', ''));
    const list = await client.ask<lsp.CompletionList>('completion', 'draft.wlan', { position: positionOf(whole, '|') });
    return list.items;
  };

  it.each([
    ['|', ['param', 'network', 'study'], ['rate']],
    ['traffic t = |', ['poisson', 'saturated', 'video'], ['dot11b', 'b', 'queue']],
    ['traffic t = onOff { rate = 1 /s, |', ['on', 'off', 'batch'], ['rate']],
    ['traffic t = onOff {\n  rate = 1 /s\n  o| }', ['on', 'off'], ['rate', 'ms']],
    ['traffic t = onOff { on = 3 | }', ['ms', 's'], ['Mbps', 'off']],
    ['traffic t = poisson { batch = geometric { |', ['ratio', 'max'], ['rate']],
    ['network n { phy = b\n|', ['access', 'stations'], ['phy', 'count']],
    ['network n { access = |', ['basic', 'rtsCts'], ['video']],
    ['network n { stations s { count = 1, traffic = v|', ['video', 'voice', 'poisson'], ['b']],
    ['study s of |', ['office', 'video'], ['b', 'load']],
    ['study s of office {\n|', ['sweep', 'methods', 'expect'], ['param']],
    ['study s of office { methods = [meanField, |', ['simulation', 'bianchi'], ['meanField', 'analytic']],
    ['study s of office { methods = [bianchi { variant = |', ['corrected'], ['simulation']],
    ['study s of office { plot delay, |', ['loss', 'airtime'], ['scv']],
    ['study s of office { expect |', ['cameras', 'total', 'delay'], ['load']],
    ['study s of office { expect cameras.delay < 5 |', ['ms'], ['Mbps']],
    ['study s of office { sweep |', ['load', 'cameras', 'maxAttempts'], ['video']],
    ['study s of office { sweep cameras.|', ['count', 'cwMin'], ['delay', 'cameras']],
    ['study s of office { sweep phy.|', ['dataRate'], ['mcs']],
    ['study s of office { sweep cameras.payload from 1 |', ['B', 'to'], ['ms']],
    ['study s of office { sweep access in [|', ['rtsCts'], ['video']],
    ['study s of office { sweep load from 1 Mbps to 2 Mbps |', ['step', 'points'], ['to']],
    ['study s of office { sweep load from 1 Mbps to 2 Mbps points 4 |', ['log'], ['step']],
    ['study s of office, |', ['video'], ['office']],
    ['study s of office { plot cameras.|', ['delay', 'jitter'], ['count']],
    ['study s of office { plot delay |', ['vs'], ['loss']],
    ['study s of office { plot delay vs |', ['total', 'throughput'], ['airtime']],
    ['study s of office { plot delay { |', ['title', 'yScale'], ['sweep']],
    ['study s of office { plot delay { yScale = |', ['log', 'linear'], ['delay']],
    ['study s of office { measure d = 1 - |', ['loss', 'cameras', 'load'], ['sweep']],
    ['study s of office {\nmeasure d = 1 - loss\nplot |\n}', ['d'], ['sweep']],
    ['study s of office { minimize |', ['delay', 'cameras', 'load'], ['over']],
    ['study s of office { minimize delay |', ['over'], ['loss']],
    ['study s of office { minimize delay over load in [1 Mbps], cameras.|', ['buffer'], ['delay']],
    ['study s of office { minimize delay over load in [1 Mbps] |', ['while'], ['step']],
    ['study s of office { maximize load in 1..2 while loss < 1% && |', ['delay', 'cameras'], ['while']],
    ['network n |', ['extends'], ['phy']],
    ['network n extends |', ['office'], ['video', 'n']],
    ['network n extends office { | }', ['stations cameras', 'access'], ['count']],
    ['traffic t extends video { | }', ['rates', 'batch'], ['phy']],
    ['study s of office { sweep load from 1 |', ['Mbps', 'to'], ['ms']],
    ['study s of office { simulate { |', ['duration', 'precision'], ['sweep']],
    ['ctmc c { state busy in 0..3\n|', ['when', 'matrix'], ['sweep']],
    ['ctmc c { state busy in 0..3\nwhen |', ['busy', 'load'], ['video']],
    ['import "|', ['library.wlan'], ['param']],
  ])('at %j', async (text, wanted, unwanted) => {
    const labels = (await complete(text)).map(({ label }) => label);
    expect(labels).toEqual(expect.arrayContaining(wanted));
    expect(labels.filter((label) => unwanted.includes(label))).toEqual([]);
  });

  it('is silent in comments, and fills in the required properties of a kind', async () => {
    expect(await complete('// traffic t = |')).toEqual([]);
    const kind = (await complete('traffic t = on|')).find(({ label }) => label === 'onOff');
    expect(kind?.textEdit?.newText).toBe('onOff { rate = $1 /s, on = $2 s, off = $3 s }');
  });
});

describe('quick fixes', () => {
  it.each([
    ['traffic t = poisson { rate = 40 }', 'traffic t = poisson { rate = 40 /s }'],
    ['param r = 40\ntraffic t = poisson { rate = r }', 'param r = 40 /s\ntraffic t = poisson { rate = r }'],
    ['traffic t = poisson { rtae = 4 /s }', 'traffic t = poisson { rate = 4 /s }'],
    [
      'traffic t = mmpp { switching = [[-1.1, 1], [2, _]], rates = [1, 2] }',
      'traffic t = mmpp { switching = [[_, 1], [2, _]], rates = [1, 2] }',
    ],
    ['param m = [1 -2; 3 4]', 'param m = [[1, -2], [3, 4]]'],
    ['phy p = 802.11a { }', 'phy p = dot11a { }'],
  ])('mend %j', async (broken, mended) => {
    const diagnostics = await client.edit('fix.wlan', broken);
    const [action] = await client.ask<lsp.CodeAction[]>('codeAction', 'fix.wlan', {
      range: diagnostics[0].range,
      context: { diagnostics },
    });
    expect(applied(broken, action.edit!.changes![client.uri('fix.wlan')])).toBe(mended);
    expect(await client.edit('fix.wlan', mended)).toEqual([]);
  });
});

describe('navigation', () => {
  const at = (needle: string) => ({ position: positionOf(MAIN, needle, 1) });
  beforeAll(() => client.close('draft.wlan'));

  it('goes to definitions, across imports too', async () => {
    const target = async (needle: string) => {
      const [link] = await client.ask<lsp.LocationLink[]>('definition', 'main.wlan', at(needle));
      return `${path.basename(link.targetUri)}:${link.targetSelectionRange.start.line + 1}`;
    };
    const targets = await Promise.all(['video,', 'cameras.loss', 'library'].map(target));
    expect(targets).toEqual(['library.wlan:2', 'main.wlan:6', 'library.wlan:1']);
  });

  it('renames a parameter in every file, but not the property of the same name', async () => {
    const { changes } = await client.ask<lsp.WorkspaceEdit>('rename', 'main.wlan', {
      ...at('load, payload'),
      newName: 'offer',
    });
    expect(applied(LIBRARY, changes![client.uri('library.wlan')])).toBe(LIBRARY.replace('load', 'offer'));
    expect(applied(MAIN, changes![client.uri('main.wlan')])).toBe(
      MAIN.replace('= load', '= offer').replace('sweep load', 'sweep offer'),
    );
  });

  it.each(['video', 'two words', 'study'])('refuses to rename to %j', async (newName) => {
    await expect(client.ask('rename', 'main.wlan', { ...at('voice'), newName })).rejects.toThrow(newName);
  });

  it('finds references, and outlines and folds the file', async () => {
    expect(
      await client.ask('references', 'main.wlan', { ...at('office'), context: { includeDeclaration: false } }),
    ).toHaveLength(1);
    const symbols = await client.ask<lsp.DocumentSymbol[]>('documentSymbol', 'main.wlan');
    expect(symbols.flatMap(({ name, children = [] }) => [name, ...children.map((child) => child.name)])).toEqual([
      'b',
      'voice',
      'office',
      'cameras',
      'sweeping',
    ]);
    expect(
      (await client.ask<lsp.FoldingRange[]>('foldingRange', 'main.wlan')).map(({ startLine }) => startLine),
    ).toEqual(expect.arrayContaining([3, 7]));
  });
});

it('shows results inline', async () => {
  const hints = async () =>
    (await client.ask<lsp.InlayHint[]>('inlayHint', 'main.wlan', { range: WHOLE })).map(({ label }) => label);
  await eventually(hints).toEqual(['_ = -2.5', '_ = -3', expect.stringMatching(/ms · 300 kb\/s · loss/)]);
  const lenses = async () =>
    (await client.ask<lsp.CodeLens[]>('codeLens', 'main.wlan')).map(({ command }) => command!.title);
  await eventually(lenses).toEqual([
    '▶ Run',
    expect.stringMatching(/^meanField: .*throughput 100 kb\/s to 200 kb\/s.*✓ 1 expect$/),
  ]);
});

it('colours a name by what it is', async () => {
  await client.edit('colours.wlan', 'param rate = 2 ms\ntraffic t = cbr { interval = rate }');
  const { data } = await client.ask<lsp.SemanticTokens>('semanticTokens/full', 'colours.wlan');
  const [declared, unit, traffic, kind, property, used] = data.filter((_, i) => i % 5 === 3);
  expect(used).toBe(declared);
  expect(new Set([declared, unit, traffic, kind, property]).size).toBe(5);
});

it('formats a document, an unsaved one too', async () => {
  const text = 'param  a=[1,20; // one\n300,4]';
  await client.edit('untitled:Untitled-1', text);
  const edits = await client.ask<lsp.TextEdit[]>('formatting', 'untitled:Untitled-1', {
    options: { tabSize: 2, insertSpaces: true },
  });
  expect(applied(text, edits)).toBe('param a = [\n    1, 20; // one\n  300,  4\n]\n');
});

describe('a file with variants and paths', () => {
  const TEXT = `param n = 3
network office {
  phy = dot11a
  stations laptops { count = 7 % n, traffic = saturated, payload = n > 2 ? [1 kB, 2 kB][0] : 100 B }
}
network polite extends office {
  stations laptops { cwMin = 63 }
}
study s of office, polite {
  sweep (n, laptops.buffer) in [[3, 4], [5, 6]]
  measure share = laptops.throughput / total.throughput
  plot laptops.delayPercentile(99%) vs share { yScale = log }
  maximize share over laptops.cwMax in 63..1023 points 3 log while share < 2
}
`;
  beforeAll(async () => expect(await client.edit('variants.wlan', TEXT)).toEqual([]));
  const ask = <T>(name: string, needle: string, more = {}) =>
    client.ask<T>(name, 'variants.wlan', { position: positionOf(TEXT, needle, 1), ...more });

  it.each([
    ['laptops { cwMin', 'laptops'],
    ['laptops.buffer', 'laptops'],
    ['share =', 'share'],
    ['office, polite', 'office'],
  ])('renames every mention from %s', async (needle, name) => {
    const { changes } = await ask<lsp.WorkspaceEdit>('rename', needle, { newName: 'other' });
    expect(applied(TEXT, changes![client.uri('variants.wlan')])).toBe(TEXT.replaceAll(name, 'other'));
  });

  it.each([
    ['extends', /variant/],
    ['buffer)', /Default: `50`/],
    ['delayPercentile', /share of the delivered/],
    ['total.', /whole system/],
    ['vs', /x axis/],
    ['yScale', /scale of the y axis/],
    ['maximize', /largest/],
    ['over', /search chooses/],
    ['points', /both ends/],
    ['log while', /equal factors/],
    ['share <', /laptops\.throughput/],
  ])('explains %s', async (needle, pattern) => {
    expect(((await ask<lsp.Hover>('hover', needle)).contents as lsp.MarkupContent).value).toMatch(pattern);
  });

  it('is laid out as it stands', async () => {
    expect(await client.ask('formatting', 'variants.wlan', { options: { tabSize: 2, insertSpaces: true } })).toEqual(
      [],
    );
  });
});
