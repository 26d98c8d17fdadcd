import { BYTES_IN, counted, quoted, TraceError, type Trace } from '../trace.js';
import { endsInsideQuotes, numberIn, splitCells } from './cells.js';
import { Clock } from './clock.js';
import type { Profile } from './columns.js';
import type { EventLog } from './event-log.js';
import { LineSplitter, LONGEST_LINE } from './lines.js';
import { flowFilterFor } from './table-flows.js';
import { layoutOf, type TableLayout } from './table-layout.js';
import { isBlank, isComment, shapeOf, type Line, type TableShape } from './table-shape.js';
import type { TextSink } from './text-reader.js';

/** The layout is found from this many rows, or characters, at the start. */
const SAMPLE_ROWS = 1000;
const SAMPLE_CHARACTERS = 500_000;
/** The largest 802.11 payload. Events that are larger on average are not packets. */
const LARGEST_PACKET = 2304;

/** Reads delimited text: it holds the first lines back until they show the layout, and streams the rest. */
export class TableReader implements TextSink {
  private readonly lines = new LineSplitter((text, line) => this.takeLine(text, line));
  private readonly sample: Line[] = [];
  private sampleRows = 0;
  private sampleCharacters = 0;
  private rows?: RowReader;
  /** A row with a line break inside quotes. */
  private open?: Line;

  constructor(private readonly log: EventLog) {}

  write(text: string): void {
    this.lines.write(text);
  }

  finish(isCut: boolean): Trace {
    this.lines.finish(isCut);
    if (this.open && !isCut) throw unclosedQuote(this.open);
    return (this.rows ?? this.start()).finish();
  }

  private takeLine(text: string, line: number): void {
    if (this.open) [text, line] = [`${this.open.text} ${text}`, this.open.line];
    this.open = endsInsideQuotes(text) && !isComment(text) ? { text, line } : undefined;
    if (this.open) {
      if (text.length > LONGEST_LINE / 100) throw unclosedQuote(this.open);
    } else if (this.rows) this.rows.read(text, line);
    else if (!isBlank(text)) this.hold({ text, line });
  }

  private hold(line: Line): void {
    if (isComment(line.text) && this.sample.length >= 2 * SAMPLE_ROWS) return;
    this.sample.push(line);
    if (isComment(line.text)) return;
    this.sampleCharacters += line.text.length;
    if (++this.sampleRows >= SAMPLE_ROWS || this.sampleCharacters >= SAMPLE_CHARACTERS) this.start();
  }

  private start(): RowReader {
    const shape = shapeOf(this.sample, this.log.options.columns);
    const rows = (this.rows = new RowReader(shape, layoutOf(shape, this.log), this.log));
    for (const { text, line } of this.sample) if (line >= shape.firstDataLine) rows.read(text, line);
    return rows;
  }
}

function unclosedQuote({ line }: Line): TraceError {
  return new TraceError('A quote opens here and is never closed.', { line });
}

class RowReader {
  private readonly clock: Clock;
  private readonly admits: (cells: string[], bytes: number) => boolean;
  private readonly headers: Set<string>;
  private readonly isFfprobe: boolean;
  private rows = 0;
  private untimed = 0;

  constructor(
    private readonly shape: TableShape,
    private readonly layout: TableLayout,
    private readonly log: EventLog,
  ) {
    this.clock = new Clock(layout.time?.mark ?? '.');
    this.admits = flowFilterFor(layout.columns, log.flows);
    this.headers = new Set(shape.preamble);
    this.isFfprobe = layout.format === 'ffprobe CSV';
  }

  read(text: string, line: number): void {
    const cells = splitCells(text, this.shape.delimiter);
    const { time, timing, size, count, sizeUnit } = this.layout;
    const timeCell = time ? (cells[time.index] ?? '') : '';
    let when = 1;
    if (time) when = timing === 'time' ? this.clock.read(timeCell) : numberIn(timeCell, time.mark);
    const column = size ?? count;
    const amount = column ? numberIn(cells[column.index] ?? '', column.mark) : 0;
    const isTimeValid = Number.isFinite(when) && (timing === 'time' || when >= 0);
    const isAmountValid =
      amount >= 0 &&
      amount < 2 ** 40 &&
      (Number.isInteger(amount) || sizeUnit.startsWith('k') || column?.isWhole === false);
    const isSplit = cells.length !== this.shape.columns.length && this.isMisaligned(cells);
    if (isTimeValid && isAmountValid && !isSplit) {
      const bytes = size ? amount * BYTES_IN[sizeUnit] : 0;
      if (text.charCodeAt(0) < 48 && isComment(text)) return;
      if (this.admits(cells, bytes))
        this.log.add(time || timing !== 'time' ? when : this.rows++, size ? bytes : amount);
    } else if (this.isFfprobe && timeCell === 'N/A') this.untimed++;
    else if (!this.isAside(text)) {
      if (isSplit)
        throw new TraceError(
          `This row has ${counted(cells.length, 'cell')}, and the others have ${this.shape.columns.length}: ${quoted(text)}.`,
          { line },
        );
      throw malformed(
        cells,
        (isTimeValid ? column : time) as Profile,
        isTimeValid ? (size ? 'size' : 'count') : timing === 'time' ? 'time' : 'gap',
        line,
      );
    }
  }

  finish(): Trace {
    const { format, timing, timeScale, size, count, isVideo } = this.layout;
    const { amounts, warnings } = this.log;
    if (this.untimed > 0) warnings.push(`Left out: ${counted(this.untimed, 'packet')} with no time.`);
    const meanSize = amounts.reduce((total, amount) => total + amount, 0) / amounts.length;
    const needsCutting = !!size && (isVideo || (meanSize > LARGEST_PACKET && format !== 'Wireshark CSV'));
    const kind = size ? 'sizes' : count && 'counts';
    return this.log.finish({ format, timing, timeScale, needsCutting, amounts: kind, isReordered: isVideo });
  }

  /** Numbers to spare in a table of nothing else: a decimal or grouping comma has split a cell, or two rows have joined. */
  private isMisaligned(cells: string[]): boolean {
    const { columns } = this.layout;
    const spare = cells.slice(columns.length).find((cell) => cell !== '');
    return spare !== undefined && !Number.isNaN(numberIn(spare, '.')) && columns.every(({ isNumeric }) => isNumeric);
  }

  /** Not a row at all: a comment, a blank, the header again, or another section of ffprobe's output. */
  private isAside(text: string): boolean {
    const isOtherSection = this.isFfprobe && /^(side_data|stream|format|program)\b/.test(text);
    return isComment(text) || isBlank(text) || this.headers.has(text) || isOtherSection;
  }
}

function malformed(cells: string[], { index }: Profile, role: string, line: number): TraceError {
  const cell = cells.at(index);
  const problem = cell
    ? `is ${quoted(cell)}, which is not a valid ${role}`
    : `should hold the ${role}, but is ${cell === '' ? 'empty' : 'missing'}`;
  return new TraceError(`Column ${index + 1} ${problem}.`, { line });
}
