import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import type { ExtensionApi } from '../../../src/extension/main.js';
import { withLineEnds, type LineEnds } from '../line-ends.js';
import { eventually } from '../wait.js';

export function extensionApi(): Thenable<ExtensionApi> {
  return vscode.extensions.getExtension<ExtensionApi>('wlan-lab.wlan-lab')!.activate();
}

let lineEnds: LineEnds = 'LF';

export function useLineEnds(wanted: LineEnds): void {
  lineEnds = wanted;
}

/** Each kind of line end has a folder of its own. */
export async function write(name: string, text: string): Promise<vscode.Uri> {
  const uri = vscode.Uri.joinPath(vscode.workspace.workspaceFolders![0].uri, lineEnds, name);
  await vscode.workspace.fs.writeFile(uri, Buffer.from(withLineEnds(text, lineEnds)));
  return uri;
}

/** Writes a scenario and opens it in the first column. */
export async function open(name: string, text: string): Promise<vscode.TextDocument> {
  await (
    await extensionApi()
  ).ready;
  const options = { viewColumn: vscode.ViewColumn.One, preview: false };
  return (await vscode.window.showTextDocument(await write(name, text), options)).document;
}

export function rangeOf(document: vscode.TextDocument, text: string): vscode.Range {
  text = withLineEnds(text, lineEnds);
  const offset = document.getText().indexOf(text);
  assert.ok(offset >= 0, `no "${text}" in the document`);
  return new vscode.Range(document.positionAt(offset), document.positionAt(offset + text.length));
}

export async function replace(document: vscode.TextDocument, text: string, replacement: string): Promise<void> {
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, rangeOf(document, text), replacement);
  assert.ok(await vscode.workspace.applyEdit(edit));
}

/** Asks one of the editor's language providers, such as `HoverProvider`, as its user interface would. */
export function ask<T>(provider: string, document: vscode.TextDocument, ...args: unknown[]): Thenable<T> {
  return vscode.commands.executeCommand<T>(`vscode.execute${provider}`, document.uri, ...args);
}

export function diagnostic(document: vscode.TextDocument, message: RegExp): Promise<vscode.Diagnostic> {
  return eventually(() => {
    const all = vscode.languages.getDiagnostics(document.uri);
    const found = all.find((each) => message.test(each.message));
    assert.ok(found, `no ${message} among ${JSON.stringify(all.map((each) => each.message))}`);
    return found;
  });
}

export async function expectHover(document: vscode.TextDocument, word: string, expected: RegExp): Promise<void> {
  await eventually(async () => {
    const hovers = await ask<vscode.Hover[]>('HoverProvider', document, rangeOf(document, word).start.translate(0, 1));
    const parts = hovers.flatMap(({ contents }) => contents as vscode.MarkdownString[]);
    assert.match(parts.map(({ value }) => value).join('\n'), expected);
  });
}

/** With LF, once it is sure that every line ends as the file was written. */
export function textOf(document: vscode.TextDocument): string {
  const plain = document.getText().replaceAll('\r\n', '\n');
  assert.equal(document.getText(), withLineEnds(plain, lineEnds));
  return plain;
}
