import { LineSplitter, type Refuse } from '../lines.js';
import { endsInsideQuotes } from './cells.js';

export interface Line {
  text: string;
  line: number;
}

/** A quote that stays open for more characters than this is a stray one. */
const LONGEST_QUOTE = 10_000;

export function isComment(text: string): boolean {
  return /^[\s"\ufeff]*(#(?!(DIV\/0|VALUE|REF|NUM)!|N\/A|NAME\?)|%|\/\/|```)/.test(text);
}

/** Nothing but delimiters, or a rule drawn under a header. */
export function isBlank(text: string): boolean {
  return /^[\s,;|"=_+*-]*$/.test(text);
}

/** Cuts text into rows: lines, but for those that a quoted cell runs on from. */
export class RowSplitter {
  private readonly lines: LineSplitter;
  private open?: Line;

  constructor(
    private readonly onRow: (text: string, line: number) => void,
    private readonly refuse: Refuse,
  ) {
    this.lines = new LineSplitter((text, line) => this.takeLine(text, line), refuse);
  }

  write(text: string): void {
    this.lines.write(text);
  }

  finish(isCut: boolean): void {
    this.lines.finish(isCut);
    if (this.open && !isCut) throw this.unclosedQuote(this.open);
  }

  private takeLine(text: string, line: number): void {
    if (this.open) [text, line] = [`${this.open.text} ${text}`, this.open.line];
    this.open = endsInsideQuotes(text) && !isComment(text) ? { text, line } : undefined;
    if (!this.open) this.onRow(text, line);
    else if (text.length > LONGEST_QUOTE) throw this.unclosedQuote(this.open);
  }

  private unclosedQuote({ line }: Line): Error {
    return this.refuse('A quote opens here and is never closed.', line);
  }
}
