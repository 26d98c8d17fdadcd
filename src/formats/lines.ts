export const LONGEST_LINE = 1_000_000;

/** Makes the reader's own error for a line. */
export type Refuse = (message: string, line: number) => Error;

/** Cuts text into lines, which may end in LF, CRLF or CR, and numbers them from 1. */
export class LineSplitter {
  private rest = '';
  private line = 0;
  private endedInReturn = false;

  constructor(
    private readonly onLine: (text: string, line: number) => void,
    private readonly refuse: Refuse,
  ) {}

  write(text: string): void {
    if (text === '') return;
    const fresh = this.endedInReturn && text.startsWith('\n') ? text.slice(1) : text;
    this.endedInReturn = text.endsWith('\r');
    const lines = fresh.split(fresh.includes('\r') ? /\r\n?|\n/ : '\n');
    lines[0] = this.rest + lines[0];
    this.rest = lines.pop() ?? '';
    for (const line of lines) this.onLine(this.checked(line), ++this.line);
    this.checked(this.rest);
  }

  /** Hands on a last line that has no line end, unless the file is known to be cut. */
  finish(isCut: boolean): void {
    // DOS ended a file with Control-Z.
    if (!isCut && this.rest !== '' && this.rest !== '\x1a') this.onLine(this.rest, ++this.line);
  }

  private checked(text: string): string {
    if (text.length <= LONGEST_LINE) return text;
    throw this.refuse('This line is longer than a million characters.', this.line + 1);
  }
}
