import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { ANALYTIC_OFFICE as OFFICE } from '../scenarios.js';
import type { Tests } from '../verdicts.js';
import { eventually } from '../wait.js';
import { ask, diagnostic, expectHover, open, rangeOf, replace, textOf, write } from './documents.js';

const IMPORTER = 'import "sources.wlan"\nstudy shape of beacons { methods = [analytic] }\n';
const IMPORTED = 'traffic beacons = poisson { rate = 10 /s }\n';

async function completions(document: vscode.TextDocument, after: string): Promise<vscode.CompletionItem[]> {
  return (await ask<vscode.CompletionList>('CompletionItemProvider', document, rangeOf(document, after).end)).items;
}

function labelOf({ label }: vscode.CompletionItem | vscode.InlayHint): string {
  if (Array.isArray(label)) return label.map(({ value }) => value).join('');
  return typeof label === 'string' ? label : label.label;
}

async function hintsIn(document: vscode.TextDocument): Promise<vscode.InlayHint[]> {
  const whole = new vscode.Range(0, 0, document.lineCount, 0);
  return ask<vscode.InlayHint[]>('InlayHintProvider', document, whole);
}

function errorsIn({ uri }: vscode.TextDocument): vscode.Diagnostic[] {
  return vscode.languages.getDiagnostics(uri).filter(({ severity }) => severity === vscode.DiagnosticSeverity.Error);
}

/** Spoils the scenario, applies the first quick fix, and expects `fixed` in a file without errors. */
function quickFix(name: string, good: string, bad: string, fixed: RegExp): Tests[string] {
  return async () => {
    const document = await open(`${name}.wlan`, OFFICE.replace(good, bad));
    const edit = await eventually(async () => {
      const errors = errorsIn(document);
      const actions = await Promise.all(
        errors.map(({ range }) => ask<vscode.CodeAction[]>('CodeActionProvider', document, range)),
      );
      const [first] = actions.flat();
      assert.ok(first?.edit, `no fix for ${JSON.stringify(errors.map(({ message }) => message))}`);
      return first.edit;
    });
    await vscode.workspace.applyEdit(edit);
    assert.match(textOf(document), fixed);
    await eventually(() => assert.deepEqual(errorsIn(document), []));
  };
}

export const languageTests: Tests = {
  'a misspelt name gets a diagnostic with a suggestion, which goes when it is mended': async () => {
    const document = await open('misspelt.wlan', OFFICE.replace('traffic = video', 'traffic = vidoe'));
    const { range } = await diagnostic(document, /Did you mean `video`/);
    assert.equal(document.getText(range), 'vidoe');
    await replace(document, 'vidoe', 'video');
    await eventually(() => assert.deepEqual(errorsIn(document), []));
  },

  'a failed expect is a diagnostic with the value found': async () => {
    const document = await open('expect.wlan', OFFICE.replace('plot', 'expect cameras.delay < 1 us\n  plot'));
    const { range } = await diagnostic(document, /\d ms/);
    assert.equal(range.start.line, rangeOf(document, 'expect').start.line);
  },

  'hovers explain a property, a traffic and a group, with or without a model, and plot a study': async () => {
    const document = await open('hover.wlan', OFFICE);
    await expectHover(document, 'payload', /payload/i);
    // The phases have probabilities 0.8 and 0.2, so the rate is 0.8 + 1.8.
    await expectHover(document, 'video', /2\\?\.6/);
    await expectHover(document, 'cameras', /delay.*ms/s);
    await expectHover(document, 'growth', /data:image\/svg\+xml/);
    // No model replays a trace, so a simulation answers, and the hover asks for no other.
    await write('gaps.csv', `gap (s)\n${'0.01\n0.03\n'.repeat(50)}`);
    await replace(document, 'traffic = video', 'traffic = trace { file = "gaps.csv" }');
    await expectHover(document, 'cameras', /^(?!.*Run a simulation).*By `simulation`.*delay.*±.*does not apply/s);
  },

  'hints end their lines, in the scale of the row and with their method, until a setting turns them off': async () => {
    const document = await open('hints.wlan', OFFICE.replace('[[_, 0.5], [2, _]]', '[[_, 30 /min], [2 /s, _]]'));
    await eventually(async () => {
      const hints = await hintsIn(document);
      assert.match(hints.map(labelOf).join('\n'), /^_ = -30 \/min\n_ = -2 \/s\n.*refined: .*ms.*loss/);
      for (const { position } of hints) assert.ok(position.isEqual(document.lineAt(position).range.end));
    });
    await eventually(async () => {
      const [run, result] = (await ask<vscode.CodeLens[]>('CodeLensProvider', document)).map((lens) => lens.command!);
      assert.match(run.title, /Run/);
      assert.match(result.title, /throughput.*\d/);
    });
    const settings = vscode.workspace.getConfiguration('wlan');
    await settings.update('inlayHints', false, vscode.ConfigurationTarget.Workspace);
    try {
      await eventually(async () => assert.deepEqual(await hintsIn(document), []));
    } finally {
      await settings.update('inlayHints', undefined, vscode.ConfigurationTarget.Workspace);
    }
  },

  'completion knows its place': async () => {
    await write('library.wlan', IMPORTED);
    const document = await open('complete.wlan', `import ""\n${OFFICE}`);
    const places = {
      'cameras {\n    ': 'buffer',
      'video = ': 'onOff',
      'payload = 500 ': 'kB',
      'methods = [': 'bianchi',
      'plot ': 'loss',
      'import "': 'library.wlan',
    };
    for (const [after, expected] of Object.entries(places)) {
      const labels = (await completions(document, after)).map(labelOf);
      assert.ok(labels.includes(expected), `no ${expected} after "${after}", only ${labels.join(' ')}`);
      assert.ok(after === 'video = ' || !labels.includes('onOff'), `onOff is offered after "${after}"`);
    }
  },

  'declarations complete as snippets': async () => {
    const document = await open('snippet.wlan', '// empty\n');
    const study = (await completions(document, '// empty\n')).find((item) => labelOf(item) === 'study');
    assert.match((study?.insertText as vscode.SnippetString).value, /study \$\{1/);
  },

  'names have semantic colours': async () => {
    const document = await open('colours.wlan', OFFICE);
    const provide = <T>(what: string) =>
      vscode.commands.executeCommand<T>(`vscode.provideDocument${what}`, document.uri);
    await eventually(async () => {
      const { tokenTypes } = await provide<vscode.SemanticTokensLegend>('SemanticTokensLegend');
      const { data } = await provide<vscode.SemanticTokens>('SemanticTokens');
      const used = new Set([...data].filter((_, index) => index % 5 === 3).map((type) => tokenTypes[type]));
      assert.ok(used.has('property') && used.size > 3, [...used].join());
    });
  },

  'the outline lists the declarations, and blocks fold': async () => {
    const document = await open('outline.wlan', OFFICE);
    const symbols = await ask<vscode.DocumentSymbol[]>('DocumentSymbolProvider', document);
    assert.deepEqual(
      symbols.map(({ name }) => name),
      ['load', 'people', 'video', 'office', 'growth'],
    );
    const folds = await ask<vscode.FoldingRange[]>('FoldingRangeProvider', document);
    assert.ok(folds.some(({ start }) => start === rangeOf(document, 'network').start.line));
  },

  'definition, references and rename reach across an import': async () => {
    const imported = await write('sources.wlan', IMPORTED);
    const document = await open('importer.wlan', IMPORTER);
    const position = rangeOf(document, 'beacons').start;
    await eventually(async () => {
      const [definition] = await ask<vscode.LocationLink[]>('DefinitionProvider', document, position);
      assert.equal(definition.targetUri.path, imported.path);
    });
    const references = await ask<vscode.Location[]>('ReferenceProvider', document, position);
    assert.deepEqual(references.map(({ uri }) => uri.path).sort(), [document.uri.path, imported.path]);
    await vscode.workspace.applyEdit(await ask('DocumentRenameProvider', document, position, 'pings'));
    assert.equal(textOf(document), IMPORTER.replace('beacons', 'pings'));
    assert.equal(textOf(await vscode.workspace.openTextDocument(imported)), IMPORTED.replace('beacons', 'pings'));
  },

  'the formatter aligns a matrix and keeps comments': async () => {
    const document = await open(
      'format.wlan',
      'traffic t=mmpp{ // two levels\nswitching=[\n[_,0.125],\n[20,_]\n]\nrates=[1,9]\n}\n',
    );
    const edit = new vscode.WorkspaceEdit();
    edit.set(
      document.uri,
      await ask<vscode.TextEdit[]>('FormatDocumentProvider', document, { tabSize: 2, insertSpaces: true }),
    );
    await vscode.workspace.applyEdit(edit);
    const [first, , upper, lower] = textOf(document).split('\n');
    assert.equal(first, 'traffic t = mmpp { // two levels');
    assert.equal(upper.indexOf(']'), lower.indexOf(']'), textOf(document));
  },

  'a quick fix balances a row': quickFix('balance', '[_, 0.5]', '[-0.4, 0.5]', /\[(_|-0\.5), 0\.5\]/),
  'a quick fix adds a unit': quickFix('unit', '500 B', '500', /payload = 500 B/),
  'a quick fix corrects a name': quickFix('name', 'payload', 'paylaod', /payload = 500 B/),
  'a quick fix converts a MATLAB matrix': quickFix('matlab', '[[_, 0.5], [2, _]]', '[-0.5 0.5; 2 -2]', /-0\.5, 0\.5/),
  'a quick fix converts a NumPy matrix': quickFix(
    'numpy',
    '[[_, 0.5], [2, _]]',
    'np.array([[-0.5, 0.5], [2, -2]])',
    /switching = \[/,
  ),
};
