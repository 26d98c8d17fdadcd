import { stringify } from 'csv-stringify/sync';
import { paramAxes } from '../study.js';
import type { ResultStream } from './result-stream.js';

const ROW_COLUMNS = ['method', 'subject', 'metric', 'value', 'unit', 'ci95', 'at', 'runs', 'note'] as const;

/** A parameter that shares a name with another column is told apart by a prefix. */
export function paramColumn(name: string): string {
  return ['study', ...ROW_COLUMNS].includes(name) ? `param.${name}` : name;
}

/** A spreadsheet would run text that starts like a formula. */
function asText(text: string): string {
  return /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
}

export async function* csvFormat({ studies }: ResultStream): AsyncGenerator<string> {
  const params = [...new Set(studies.flatMap(({ header }) => paramAxes(header).map(({ name }) => name)))];
  yield stringify([['study', ...params.map(paramColumn), ...ROW_COLUMNS]]);
  for (const { header, rows: batches } of studies) {
    for await (const rows of batches) {
      const records = rows.map((row) => [
        header.name,
        ...params.map((name) => (Object.hasOwn(row.params, name) ? row.params[name] : undefined)),
        ...ROW_COLUMNS.map((column) => row[column]),
      ]);
      yield stringify(records, { cast: { string: asText } });
    }
  }
}
