import { sum, type Rows } from '../../src/engine/numerics/matrices.js';
import { formatNumber } from '../../src/study/units.js';
import { fail } from '../compile/problem.js';
import type { Value } from '../compile/value.js';
import { isListRow, isNumberLiteral } from '../generated/ast.js';
import { PLAIN, RATE, sameDimension } from './dimensions.js';
import type { BuildContext, PropertyType } from './kind.js';
import { list, mapped } from './property-types.js';

/** How far a written diagonal may miss, relative to its row's rates: enough for matrices printed to seven digits. */
export const ROW_SUM_TOLERANCE = 1e-6;

const signedRate: PropertyType<number> = {
  label: 'a rate, per second unless it has a unit',
  read(value, reader) {
    const isRate = value.type === 'number' && [PLAIN, RATE].some((each) => sameDimension(each, value.dimension));
    return isRate && Number.isFinite(value.value) ? value.value : reader.reject(value, signedRate);
  },
};

function notNegative(rate: number, { node }: Value): number {
  return rate >= 0
    ? rate
    : fail(node, 'negative-rate', `A rate cannot be negative, but this one is ${formatNumber(rate, 6)}.`);
}

/** An entry of a `rates` list or of an arrival matrix. */
export const perSecond = mapped(signedRate, notNegative);

/** A list of rows, all as long as the list. */
export function squareMatrix<T>(
  entry: PropertyType<T>,
  maxSize: number,
  label = 'a square matrix',
): PropertyType<T[][]> {
  const row = list(entry, { max: maxSize, label: 'a row in brackets, as in `[[1, 2], [3, 4]]`' });
  return mapped(list(row, { max: maxSize, label }), (rows, value) => {
    const odd = rows.findIndex(({ length }) => length !== rows.length);
    if (odd < 0) return rows;
    const message = `The matrix must be square: it has ${rows.length} rows, but row ${odd + 1} has ${rows[odd].length} entries.`;
    return fail((value.type === 'list' ? value.items[odd] : value).node, 'shape', message);
  });
}

/** A generator as written: its rates, with 0 on the diagonal, and its diagonal, with `undefined` for each `_`. */
export interface WrittenGenerator {
  rates: Rows;
  diagonal: (number | undefined)[];
  /** For each `_`, the scale that its row is written in. */
  scales: RowScale[];
}

/** A rate of `size` per second is written as 1 `unit`. */
interface RowScale {
  size: number;
  unit: string;
}

/** The numbers beside a `_` may have a unit, and their matrix may be multiplied. With no one scale, the unit is named. */
function scaleOfRow(row: Value[], diagonal: number): RowScale {
  const written = row[diagonal].node.$container;
  const scales = row.flatMap((entry, j): RowScale[] => {
    const item = isListRow(written) ? written.items.at(j) : undefined;
    if (entry.type !== 'number' || entry.value === 0) return [];
    if (isNumberLiteral(item) && item.value) return [{ size: entry.value / item.value, unit: item.unit ?? '' }];
    return [{ size: 1, unit: entry.node === item && sameDimension(entry.dimension, PLAIN) ? '' : '/s' }];
  });
  const [first = { size: 1, unit: '' }] = scales;
  const agree = scales.every(({ size, unit }) => unit === first.unit && Math.abs(size / first.size - 1) < 1e-9);
  return agree ? first : { size: 1, unit: '/s' };
}

/** A square matrix of rates whose diagonal may be `_`. Check its rows with `checkRowSums`. */
export function generator(maxSize: number): PropertyType<WrittenGenerator> {
  const raw: PropertyType<Value> = { label: signedRate.label, read: (value) => value };
  const shape = squareMatrix(raw, maxSize, 'a square matrix of rates per second, where `_` balances a row');
  return {
    ...shape,
    show: undefined,
    read(value, reader) {
      const rows = shape.read(value, reader);
      const entries = { ...reader, what: `An entry of ${reader.what}` };
      return {
        rates: rows.map((row, i) => row.map((entry, j) => (i === j ? 0 : perSecond.read(entry, entries)))),
        diagonal: rows.map((row, i) => (row[i].type === 'balance' ? undefined : signedRate.read(row[i], entries))),
        scales: rows.map(scaleOfRow),
      };
    },
  };
}

/** Fails, with a quick fix, unless each written diagonal entry is minus its row's rates and `otherRates`. */
export function checkRowSums<N extends string>(
  { rates, diagonal, scales }: WrittenGenerator,
  context: BuildContext<N>,
  matrix: [N, ...number[]],
  otherRates: (row: number) => number = () => 0,
): void {
  diagonal.forEach((written, i) => {
    const leaving = sum(rates[i]) + otherRates(i);
    const { size, unit } = scales[i];
    if (written === undefined)
      context.annotate([...matrix, i, i], `${formatNumber(0 - leaving / size)} ${unit}`.trimEnd());
    if (written === undefined || Math.abs(written + leaving) <= ROW_SUM_TOLERANCE * leaving) return;
    const found = `Row ${i + 1} sums to ${formatNumber(written + leaving)}, not to 0`;
    context.fail(
      [...matrix, i, i],
      `${found}: its diagonal entry should be ${formatNumber(0 - leaving, 8)}, or \`_\`.`,
      {
        code: 'row-sum',
        fix: { title: 'Balance the row with _', text: '_' },
      },
    );
  });
}
