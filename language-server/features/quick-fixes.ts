import type { LangiumDocument } from 'langium';
import type { CodeActionProvider } from 'langium/lsp';
import { CodeActionKind, type CodeAction, type CodeActionParams, type Position } from 'vscode-languageserver';
import { hasErrors } from '../checks/analysis.js';
import { toDiagnostic } from '../checks/diagnostic.js';
import { firstStudy } from '../compile/study/subjects.js';
import type { LiveResults } from '../evaluation/live-results.js';

function isAfter(a: Position, b: Position): boolean {
  return a.line > b.line || (a.line === b.line && a.character > b.character);
}

/** Offers the fixes that the checks attached to their findings, and a study for a file that has none. */
export class WlanQuickFixes implements CodeActionProvider {
  constructor(private readonly live: LiveResults) {}

  getCodeActions(document: LangiumDocument, { range, textDocument }: CodeActionParams): CodeAction[] {
    const analysis = this.live.of(document)?.analysis;
    if (!analysis) return [];
    const fixes = analysis.findings
      .filter(
        (finding) =>
          finding.uri === document.uri &&
          !isAfter(finding.range.start, range.end) &&
          !isAfter(range.start, finding.range.end),
      )
      .flatMap((finding) =>
        finding.fixes.map((fix, i) => ({
          title: fix.title,
          kind: CodeActionKind.QuickFix,
          isPreferred: i === 0,
          diagnostics: [toDiagnostic(finding, document.uri)],
          edit: { changes: { [textDocument.uri]: [{ range: fix.range, newText: fix.text }] } },
        })),
      );
    const study =
      analysis.evaluator.context.scenario.studies.length === 0 &&
      !hasErrors(analysis) &&
      firstStudy(analysis.evaluator);
    if (!study) return fixes;
    const text = document.textDocument.getText();
    const end = document.textDocument.positionAt(text.length);
    const newText = `${text.endsWith('\n') ? '' : '\n'}\n${study}\n`.replaceAll(
      '\n',
      text.includes('\r\n') ? '\r\n' : '\n',
    );
    const edit = { changes: { [textDocument.uri]: [{ range: { start: end, end }, newText }] } };
    return [...fixes, { title: `Add \`${study}\``, kind: CodeActionKind.Refactor, edit }];
  }
}
