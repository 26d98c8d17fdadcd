import {
  Range,
  Selection,
  TextEditorRevealType,
  ViewColumn,
  window,
  workspace,
  WorkspaceEdit,
  type TextDocument,
  type Uri,
} from 'vscode';
import type { ParameterInfo } from '../../../language-server/requests/protocol.js';
import type { RunState } from './live-run.js';

// What the panel does to the scenario's text.

export function overrideText({ unit }: ParameterInfo, value: number): string {
  return `${value}${unit === '%' ? '' : ' '}${unit}`.trimEnd();
}

/** Whether the results were computed from the document as it is now, whatever its line ends. */
export function isSourceOf(document: TextDocument, { results }: RunState): boolean {
  const plain = (text?: string): string | undefined => text?.replace(/\r\n?/g, '\n');
  return plain(document.getText()) === plain(results?.scenario?.text);
}

/** Lines count from 1. It uses an editor that already shows the file, so that the panel stays in view. */
export async function revealLine(uri: Uri, line: number, panelColumn: ViewColumn | undefined): Promise<void> {
  const open = window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
  const viewColumn = open?.viewColumn ?? (panelColumn === ViewColumn.One ? ViewColumn.Beside : ViewColumn.One);
  const editor = await window.showTextDocument(uri, { viewColumn });
  const { range, firstNonWhitespaceCharacterIndex } = editor.document.lineAt(
    Math.min(line, editor.document.lineCount) - 1,
  );
  const start = range.start.with({ character: firstNonWhitespaceCharacterIndex });
  editor.selection = new Selection(start, start);
  editor.revealRange(range, TextEditorRevealType.InCenterIfOutsideViewport);
}

/** Puts the sliders' values in place of the declared ones, as one undoable edit. Returns the names written. */
export async function writeBack(uri: Uri, run: RunState, overrides: Record<string, number>): Promise<string[]> {
  const document = await workspace.openTextDocument(uri);
  if (!isSourceOf(document, run)) {
    throw new Error('The file has changed since these results. Run it again, then write the values back.');
  }
  const edit = new WorkspaceEdit();
  const written = run.parameters.flatMap((parameter) => {
    const { name, range } = parameter;
    if (!range || !Object.hasOwn(overrides, name)) return [];
    const { start, end } = range;
    edit.replace(
      uri,
      new Range(start.line, start.character, end.line, end.character),
      overrideText(parameter, overrides[name]),
    );
    return [name];
  });
  if (!(await workspace.applyEdit(edit))) throw new Error('The file could not be edited.');
  return written;
}
