import type { LangiumDocument } from 'langium';
import type { CodeActionProvider } from 'langium/lsp';
import { CodeActionKind, type CodeAction, type CodeActionParams, type Position } from 'vscode-languageserver';
import { toDiagnostic } from '../checks/diagnostic.js';
import type { LiveResults } from '../evaluation/live-results.js';

function isAfter(a: Position, b: Position): boolean {
  return a.line > b.line || (a.line === b.line && a.character > b.character);
}

/** Offers the fixes that the checks attached to their findings. */
export class WlanQuickFixes implements CodeActionProvider {
  constructor(private readonly live: LiveResults) {}

  getCodeActions(document: LangiumDocument, { range, textDocument }: CodeActionParams): CodeAction[] {
    const findings = this.live.of(document)?.analysis.findings ?? [];
    return findings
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
  }
}
