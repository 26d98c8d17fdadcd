import { quantityIn, type DecimalMark } from '../numbers.js';
import { OverlayError, readRecords, type CsvRecord } from './records.js';
import { unitNamed, type WrittenUnit } from '../units.js';

const MOST_LINES = 100_000;
/** The columns of `wlan run` that hold names. */
const TEXT_COLUMNS = new Set(['study', 'method', 'subject', 'metric', 'unit', 'note']);
const MISSING = /^(|-|–|—|#?n\/?a|-?nan|null|none)$/i;

export interface OverlayColumn {
  name: string;
  /** The SI unit that its numbers are now in, or an unknown unit as written. Absent where the file names none. */
  unit?: string;
  /** What the header's unit multiplied its numbers by. */
  factor: number;
}

export type OverlayCell = number | string | null;

/** A user's CSV file, read but not yet matched to a study. */
export interface Overlay {
  name: string;
  columns: OverlayColumn[];
  records: OverlayCell[][];
  /** The figure that the user laid it over. Columns that name no metric are taken for that figure's. */
  target?: { study?: string; metric: string };
}

/** Names match whatever their case, spaces and underscores. */
export function nameKey(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

export function parseOverlay(name: string, text: string): Overlay {
  if (text.includes('\0')) throw new OverlayError(name, undefined, 'it is not a text file; save it as CSV');
  if (text.split(/\r\n|\r|\n/, MOST_LINES + 2).length > MOST_LINES + 1) {
    throw new OverlayError(name, undefined, `it has more than ${MOST_LINES} lines, the limit for an overlay`);
  }
  const { header, body } = readRecords(name, text);
  const width = header.cells.length;
  const ragged = body.find(({ cells }) => cells.slice(width).some(Boolean));
  if (ragged) {
    const cause = `this row has ${ragged.cells.length} cells and the header ${width}; with decimal commas, use semicolons`;
    throw new OverlayError(name, ragged.line, cause);
  }
  const headings = header.cells.map((cell, index) => ({ ...headingOf(cell), index })).filter((h) => h.name !== '');
  const numeric = headings.filter((heading) => !TEXT_COLUMNS.has(nameKey(heading.name)));
  const mark = decimalMarkOf(name, body, numeric);
  const read = headings.map((heading) =>
    numeric.includes(heading)
      ? readColumn(name, heading, body, mark)
      : { column: { name: heading.name, factor: 1 }, cells: body.map(({ cells }) => cells[heading.index] || null) },
  );
  return {
    name,
    columns: read.map(({ column }) => column),
    records: body.map((_, record) => read.map(({ cells }) => cells[record])),
  };
}

interface Heading {
  name: string;
  unit?: WrittenUnit;
  index: number;
}

/** `delay (ms)`, `delay [ms]`, `delay_ms` and `delay / ms` all name a unit; `delayTail(50 ms)` does not. */
function headingOf(cell: string): Omit<Heading, 'index'> {
  const bracketed = /^(.+?) ?[([](1\/s|[^\d()[\]][^()[\]]*)[)\]]$/.exec(cell);
  if (bracketed) return { name: bracketed[1], unit: unitNamed(bracketed[2]) ?? { si: bracketed[2], factor: 1 } };
  const [, name, suffix] = /^(.+?)(?: in | ?\/ ?|[_ ])([^_ ]+)$/.exec(cell) ?? [];
  // `delay_min` is a minimum, and `method_h` is anyone's guess.
  const unit = suffix && !['min', 'h', 'B'].includes(suffix) ? unitNamed(suffix) : undefined;
  return unit ? { name, unit } : { name: cell };
}

function decimalMarkOf(file: string, body: CsvRecord[], numeric: Heading[]): DecimalMark {
  const cellsOf = ({ cells }: CsvRecord): string[] => numeric.map(({ index }) => cells[index] ?? '');
  const find = (test: (byPoint?: number, byComma?: number) => boolean): { line: number; cell: string } | undefined => {
    for (const record of body) {
      const cell = cellsOf(record).find((each) => test(quantityIn(each, '.')?.value, quantityIn(each, ',')?.value));
      if (cell !== undefined) return { line: record.line, cell };
    }
    return undefined;
  };
  const point = find((byPoint, byComma) => byPoint !== undefined && byComma === undefined);
  const comma = find((byPoint, byComma) => byPoint === undefined && byComma !== undefined);
  if (point && comma) {
    throw new OverlayError(
      file,
      comma.line,
      'this row has decimal commas, and the file also has decimal points; use one',
    );
  }
  // `1,250` is larger when its comma sets thousands apart.
  const doubtful = !(point ?? comma) && find((byPoint = 0, byComma = 0) => Math.abs(byPoint) > Math.abs(byComma));
  if (doubtful) {
    throw new OverlayError(
      file,
      doubtful.line,
      `\`${doubtful.cell}\` may be a fraction or thousands; use a decimal point`,
    );
  }
  return comma ? ',' : '.';
}

/** A column with no number in it holds names, such as those of a swept traffic. */
function readColumn(
  file: string,
  { name, unit, index }: Heading,
  body: CsvRecord[],
  mark: DecimalMark,
): { column: OverlayColumn; cells: OverlayCell[] } {
  const numbers = body.map(({ cells }) => quantityIn(cells[index] ?? '', mark));
  const holdsNames = numbers.every((number) => number === undefined);
  const si = (unit ?? numbers.find((number) => number?.unit)?.unit)?.si;
  const cells = body.map(({ line, cells: { [index]: cell = '' } }, record): OverlayCell => {
    const number = numbers[record];
    if (MISSING.test(cell)) return null;
    if (holdsNames || cell === 'infinite') return cell;
    if (!number) throw new OverlayError(file, line, `\`${cell.slice(0, 40)}\` in column \`${name}\` is not a number`);
    const own = number.unit ?? unit;
    if ((own?.si ?? '') !== (si ?? '')) {
      throw new OverlayError(file, line, `\`${cell}\` is not in the same kind of unit as the rest of \`${name}\``);
    }
    return number.value * (own?.factor ?? 1);
  });
  return { column: { name, unit: si, factor: unit?.factor ?? 1 }, cells };
}
