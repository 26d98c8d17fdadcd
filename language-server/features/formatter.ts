import type { LangiumDocument, Lexer } from 'langium';
import type { Formatter } from 'langium/lsp';
import type { DocumentFormattingParams, DocumentRangeFormattingParams, TextEdit } from 'vscode-languageserver';
import { layOut } from '../syntax/layout.js';

export class WlanFormatter implements Formatter {
  readonly formatOnTypeOptions = undefined;

  constructor(private readonly lexer: Lexer) {}

  /** One edit for each stretch between tokens that changes, so that the cursor and the selection stay where they are. */
  formatDocument(document: LangiumDocument, { options }: DocumentFormattingParams): TextEdit[] {
    const { textDocument } = document;
    const before = textDocument.getText();
    const after = layOut(document, this.lexer, options.insertSpaces ? ' '.repeat(options.tabSize) : '\t');
    if (after === undefined) return [];
    const [oldEnds, newEnds] = [before, after].map((text) => this.boundaries(text));
    return oldEnds.slice(1).flatMap((end, i) => {
      const newText = after.slice(newEnds[i], newEnds[i + 1]);
      const range = { start: textDocument.positionAt(oldEnds[i]), end: textDocument.positionAt(end) };
      return newText === before.slice(oldEnds[i], end) ? [] : [{ range, newText }];
    });
  }

  formatDocumentRange(document: LangiumDocument, params: DocumentRangeFormattingParams): TextEdit[] {
    const { start, end } = params.range;
    return this.formatDocument(document, params).filter(
      ({ range }) => range.end.line >= start.line && range.end.line <= end.line,
    );
  }

  formatDocumentOnType(): TextEdit[] {
    return [];
  }

  /** The offsets at which the text and each of its tokens start and end. Formatting keeps the tokens, and so their number. */
  private boundaries(text: string): number[] {
    const ends = this.lexer
      .tokenize(text)
      .tokens.flatMap(({ startOffset, endOffset = startOffset }) => [startOffset, endOffset + 1]);
    return [0, ...ends, text.length];
  }
}
