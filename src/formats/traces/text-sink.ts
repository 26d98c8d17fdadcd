import { counted, quoted, TraceError, type InputFormat, type Trace } from '../../engine/traces/trace.js';
import { LineSplitter, type Refuse } from '../lines.js';
import { isBlank, isComment } from '../table/rows.js';
import type { EventLog } from './event-log.js';

/** The named formats say all that is read of them within so many characters of a line. */
export const LONGEST_READ = 4000;

/** Takes a file's text in pieces that may end anywhere. */
export interface TextSink {
  write(text: string): void;
  finish(isCut: boolean): Trace;
}

/** A format with a grammar of its own. `sample` has the first lines that are not blank. */
export interface TextFormat {
  /** What `--input-format` calls it. */
  names: InputFormat[];
  recognises(sample: string[]): boolean;
  open(log: EventLog, sample: string[]): TextSink;
}

export interface LineReader {
  read(text: string, line: number): void;
  finish(isCut: boolean): Trace;
}

export const refuseLine: Refuse = (message, line) => new TraceError(message, { line });

/** Without the colours of a terminal, and the no-break spaces of a web page. */
export function plainLine(text: string): string {
  return /[^\t -~]/.test(text) ? text.replace(/\p{Cc}\[[\d;]*m/gu, '').replaceAll('\xa0', ' ') : text;
}

/** Blank lines do not reach the reader. */
export function lineSink(reader: LineReader, longest = LONGEST_READ): TextSink {
  const lines = new LineSplitter((text, line) => {
    if (text.trim() !== '') reader.read(plainLine(text.slice(0, longest)), line);
  }, refuseLine);
  return {
    write: (text) => lines.write(text),
    finish(isCut) {
      lines.finish(isCut);
      return reader.finish(isCut);
    },
  };
}

/** Whether more than half of the lines fit a grammar, of those that are neither comments nor `other`. */
export function mostFit(sample: string[], grammar: RegExp, other?: RegExp): boolean {
  const lines = sample.filter((line) => grammar.test(line) || !(isComment(line) || isBlank(line) || other?.test(line)));
  return 2 * lines.filter((line) => grammar.test(line)).length > lines.length;
}

/** The lines that fit no rule of a format. Tools mix messages into their output, so they only bring a warning. */
export class StrayLines {
  private count = 0;
  private first = '';

  add(text: string, line: number): void {
    if (isComment(text) || isBlank(text)) return;
    if (this.count++ === 0) this.first = `line ${line}, ${quoted(text.trim())}`;
  }

  report({ warnings }: EventLog, format: string): void {
    if (this.count > 0)
      warnings.push(`Left out: ${counted(this.count, 'line')} of no ${format} form. The first is ${this.first}.`);
  }
}
