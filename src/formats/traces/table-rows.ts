import { BYTES_IN, counted, isFiltered, quoted, TraceError, type Trace } from '../../engine/traces/trace.js';
import { numberIn } from '../numbers.js';
import { splitCells } from '../table/cells.js';
import { Clock } from '../table/clock.js';
import { isBlank, isComment } from '../table/rows.js';
import type { Profile } from './columns.js';
import type { EventLog, Findings } from './event-log.js';
import { referenceTime, wiresharkRows } from './named/wireshark.js';
import { rowSinkFor, type RowSink } from './table-flows.js';
import type { TableLayout } from './table-layout.js';
import { LONGEST_FOOTER, type TableShape } from './table-shape.js';

/** The largest 802.11 payload. Events that are larger on average are not packets. */
const LARGEST_PACKET = 2304;
const LARGEST_AMOUNT = 2 ** 40;
/** Under a heading, a footer may have this many rows that look like events. */
const MOST_FOOTER_FIGURES = 3;
const WORD = /\p{L}{2}|[^\0-\u024f]/u;

/** The rows since one that is no event. They are a footer if the file ends before the events go on. */
interface Footer {
  line: number;
  error: TraceError;
  isHeading: boolean;
  rows: number;
  figures: number;
}

/** Turns the rows of a table whose layout is known into events. */
export class RowReader {
  private readonly clock: Clock;
  private readonly sink: RowSink;
  private readonly headers: Set<string>;
  /** A first column of numbers that has no role, where a summary has its label. */
  private readonly numbering?: Profile;
  /** Gaps become times where rows may be left out, so that the gaps of those are not lost. */
  private readonly timing: Findings['timing'];
  private elapsed = 0;
  private rows = 0;
  private untimed = 0;
  private firstSums?: number;
  private footer?: Footer;

  constructor(
    private readonly shape: TableShape,
    private readonly layout: TableLayout,
    private readonly log: EventLog,
  ) {
    const { columns, time, size, count, format, timing } = layout;
    const isWireshark = format === 'Wireshark CSV';
    this.clock = new Clock(time?.mark ?? '.');
    this.sink = isWireshark ? wiresharkRows(columns, log) : rowSinkFor(columns, !!size, log);
    this.headers = new Set(shape.preamble);
    this.numbering = columns[0].isIndex && ![time, size, count].includes(columns[0]) ? columns[0] : undefined;
    this.timing = isWireshark || isFiltered(log.options) ? 'time' : timing;
  }

  read(text: string, line: number): void {
    if (!/^"?\d/.test(text) && this.skips(text, line)) return;
    const cells = splitCells(text, this.shape.delimiter);
    const { time, size, count, sizeUnit, format } = this.layout;
    if (time && cells[time.index] === 'N/A' && format === 'ffprobe CSV') {
      this.untimed++;
      return;
    }
    let when: number;
    let amount = 0;
    try {
      if (cells.length > this.shape.columns.length) this.checkWidth(cells, text, line);
      if (this.numbering && !/^\W*\p{Nd}/u.test(cells[0])) throw malformed(cells, this.numbering, 'number', line);
      when = time ? this.timeIn(cells, time, line) : 1;
      if (size ?? count)
        amount = size
          ? amountIn(cells, size, 'size', line) * BYTES_IN[sizeUnit]
          : amountIn(cells, count as Profile, 'count', line);
    } catch (error) {
      if (!(error instanceof TraceError)) throw error;
      return this.setAside(cells, text, line, error);
    }
    const { footer } = this;
    if (footer && (!footer.isHeading || ++footer.figures > MOST_FOOTER_FIGURES)) throw footer.error;
    if (footer) footer.rows++;
    else this.sink.add(cells, this.loggedTime(when), amount);
  }

  finish(): Trace {
    const { format, timeScale, size, count, isVideo } = this.layout;
    const { footer, timing, log } = this;
    if (footer && this.rows <= footer.figures) throw footer.error;
    this.sink.finish?.();
    const { amounts, warnings } = log;
    if (this.untimed > 0) warnings.push(`Left out: ${counted(this.untimed, 'packet')} with no time.`);
    if (this.firstSums) warnings.push(`Left out: the summary in line ${this.firstSums}.`);
    if (footer) warnings.push(`Left out as a footer: ${counted(footer.rows, 'row')} from line ${footer.line} on.`);
    const total = amounts.reduce((before, amount) => before + amount, 0);
    const meanSize = total / amounts.length;
    if (amounts.length > 4 && total > 0 && 2 * amounts[amounts.length - 1] === total) {
      warnings.push('The last row is as large as all the others together. If it holds their sum, delete it.');
    }
    const needsCutting = !!size && (isVideo || (meanSize > LARGEST_PACKET && format !== 'Wireshark CSV'));
    const kind = size ? 'sizes' : count && 'counts';
    return log.finish({ format, timing, timeScale, needsCutting, amounts: kind, isReordered: isVideo });
  }

  private loggedTime(value: number): number {
    const { time, timing } = this.layout;
    const row = this.rows++;
    if (timing === 'time') return time ? value : row;
    if (this.timing !== 'time') return value;
    this.elapsed += value;
    return timing === 'gap' ? this.elapsed : this.elapsed - value;
  }

  /** A row that is no event: a cell beside the table, the start of a footer, or a fault. */
  private setAside(cells: string[], text: string, line: number, error: TraceError): void {
    const { time, size, count } = this.layout;
    const own = [this.numbering, time, size, count].flatMap((column) => (column ? [cells[column.index] ?? ''] : []));
    if (!this.footer && own.every((cell) => cell === '')) {
      this.firstSums ??= line;
      return;
    }
    const startsFooter = own[0] === '' || own.some((cell) => WORD.test(cell)) || /^[=#]/.test(own[0]);
    if (error.needs || !(this.footer ?? startsFooter)) throw error;
    this.footer ??= { line, error, isHeading: !/\d/.test(text), rows: 0, figures: 0 };
    if (++this.footer.rows > LONGEST_FOOTER) throw this.footer.error;
  }

  private timeIn(cells: string[], column: Profile, line: number): number {
    const cell = cells[column.index] ?? '';
    if (cell === '*REF*') return referenceTime(this.rows, line);
    const isGap = this.layout.timing !== 'time';
    const value = isGap && !column.isClock ? numberIn(cell, column.mark) : this.clock.read(cell);
    if (Number.isFinite(value) && (value >= 0 || !isGap)) return value;
    throw malformed(cells, column, isGap ? 'gap' : 'time', line);
  }

  /** A number to spare in a table of nothing else means that a comma has split a cell, or two rows have joined. */
  private checkWidth(cells: string[], text: string, line: number): void {
    const { columns } = this.layout;
    const spare = cells[columns.length];
    if (Number.isNaN(numberIn(spare, '.')) || !columns.every(({ isNumeric }) => isNumeric)) return;
    throw new TraceError(`This row has more than ${counted(columns.length, 'cell')}: ${quoted(text)}.`, { line });
  }

  /** No event: a comment, a blank, the header again, or a subtotal. */
  private skips(text: string, line: number): boolean {
    if (/^\W*(totals?|sum|mean|average)\b.*\d/i.test(text) && !isComment(text)) {
      this.firstSums ??= line;
      return true;
    }
    return isComment(text) || isBlank(text) || this.headers.has(text);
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
