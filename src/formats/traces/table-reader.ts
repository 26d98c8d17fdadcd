import { BYTES_IN, counted, quoted, TraceError, type Trace } from '../../engine/traces/trace.js';
import { numberIn } from '../numbers.js';
import { splitCells } from '../table/cells.js';
import { Clock } from '../table/clock.js';
import { isBlank, isComment, RowSplitter, type Line } from '../table/rows.js';
import type { Profile } from './columns.js';
import type { EventLog } from './event-log.js';
import { flowFilterFor } from './table-flows.js';
import { layoutOf, type TableLayout } from './table-layout.js';
import { shapeOf, type TableShape } from './table-shape.js';
import { refuseLine, type TextSink } from './text-sink.js';

/** The layout is found from this many rows, or characters, at the start. */
const SAMPLE_ROWS = 1000;
const SAMPLE_CHARACTERS = 500_000;
const LONGEST_HEADER = 10_000;
/** The largest 802.11 payload. Events that are larger on average are not packets. */
const LARGEST_PACKET = 2304;
const LARGEST_AMOUNT = 2 ** 40;

/** Reads delimited text: it holds the first lines back until they show the layout, and streams the rest. */
export class TableReader implements TextSink {
  private readonly lines = new RowSplitter((text, line) => this.takeLine(text, line), refuseLine);
  private readonly sample: Line[] = [];
  private sampleRows = 0;
  private sampleCharacters = 0;
  private rows?: RowReader;

  constructor(private readonly log: EventLog) {}

  write(text: string): void {
    this.lines.write(text);
  }

  finish(isCut: boolean): Trace {
    this.lines.finish(isCut);
    return (this.rows ?? this.start()).finish();
  }

  private takeLine(text: string, line: number): void {
    if (this.rows) this.rows.read(text, line);
    else if (!isBlank(text)) this.hold({ text, line });
  }

  private hold(line: Line): void {
    if (isComment(line.text)) {
      if (this.sample.length < 2 * SAMPLE_ROWS && line.text.length < LONGEST_HEADER) this.sample.push(line);
      return;
    }
    this.sample.push(line);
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

class RowReader {
  private readonly clock: Clock;
  private readonly admits: (cells: string[], bytes: number) => boolean;
  private readonly headers: Set<string>;
  private readonly isFfprobe: boolean;
  private rows = 0;
  private untimed = 0;
  private firstSums?: number;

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
    if (!/^"?\d/.test(text) && this.skips(text, line)) return;
    const cells = splitCells(text, this.shape.delimiter);
    const { time, timing, size, count, sizeUnit } = this.layout;
    if (cells.length > this.shape.columns.length) this.checkWidth(cells, text, line);
    if (time && cells[time.index] === 'N/A' && this.isFfprobe) {
      this.untimed++;
      return;
    }
    const when = time ? this.timeIn(cells, time, line) : timing === 'time' ? this.rows++ : 1;
    const bytes = size ? amountIn(cells, size, 'size', line) * BYTES_IN[sizeUnit] : 0;
    if (this.admits(cells, bytes)) this.log.add(when, count ? amountIn(cells, count, 'count', line) : bytes);
  }

  finish(): Trace {
    const { format, timing, timeScale, size, count, isVideo } = this.layout;
    const { amounts, warnings } = this.log;
    if (this.untimed > 0) warnings.push(`Left out: ${counted(this.untimed, 'packet')} with no time.`);
    if (this.firstSums) warnings.push(`Left out: the totals in line ${this.firstSums}.`);
    const meanSize = amounts.reduce((total, amount) => total + amount, 0) / amounts.length;
    const needsCutting = !!size && (isVideo || (meanSize > LARGEST_PACKET && format !== 'Wireshark CSV'));
    const kind = size ? 'sizes' : count && 'counts';
    return this.log.finish({ format, timing, timeScale, needsCutting, amounts: kind, isReordered: isVideo });
  }

  private timeIn(cells: string[], column: Profile, line: number): number {
    const cell = cells[column.index] ?? '';
    const isGap = this.layout.timing !== 'time';
    const value = isGap ? numberIn(cell, column.mark) : this.clock.read(cell);
    if (Number.isFinite(value) && (value >= 0 || !isGap)) return value;
    throw malformed(cells, column, isGap ? 'gap' : 'time', line);
  }

  /** A number to spare in a table of nothing else means that a comma has split a cell, or two rows have joined. */
  private checkWidth(cells: string[], text: string, line: number): void {
    const { columns } = this.layout;
    const spare = cells.slice(columns.length).find((cell) => cell !== '') ?? '';
    if (Number.isNaN(numberIn(spare, '.')) || !columns.every(({ isNumeric }) => isNumeric)) return;
    throw new TraceError(`This row has more than ${counted(columns.length, 'cell')}: ${quoted(text)}.`, { line });
  }

  /** No event: a comment, a blank, the header again, another section of ffprobe's output, or a spreadsheet's sums. */
  private skips(text: string, line: number): boolean {
    if (/^\W*(totals?|sum|mean|average)\b/i.test(text) && !isComment(text)) {
      this.firstSums ??= line;
      return true;
    }
    const isOtherSection = this.isFfprobe && /^(side_data|stream|format|program)\b/.test(text);
    return isComment(text) || isBlank(text) || this.headers.has(text) || isOtherSection;
  }
}

/** In a column of whole numbers, a fraction is most likely a misread separator. */
function amountIn(cells: string[], column: Profile, role: string, line: number): number {
  const amount = numberIn(cells[column.index] ?? '', column.mark);
  if (amount >= 0 && amount < LARGEST_AMOUNT && (Number.isInteger(amount) || !column.isWhole)) return amount;
  throw malformed(cells, column, role, line);
}

function malformed(cells: string[], { index }: Profile, role: string, line: number): TraceError {
  const cell = cells.at(index);
  const problem = cell
    ? `is ${quoted(cell)}, which is not a valid ${role}`
    : `should hold the ${role}, but is ${cell === '' ? 'empty' : 'missing'}`;
  return new TraceError(`Column ${index + 1} ${problem}.`, { line });
}
