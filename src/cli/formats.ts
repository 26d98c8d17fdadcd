import path from 'node:path';
import { Option } from 'commander';
import { csvFormat } from '../study/output/csv.js';
import { jsonFormat } from '../study/output/json.js';
import type { ResultStream } from '../study/output/result-stream.js';
import { tableFormat } from '../study/output/table.js';
import { writeOutput } from './output.js';
import { reportVerdict } from './verdict.js';

const FORMATS = { table: tableFormat, json: jsonFormat, csv: csvFormat };

export interface FormatOptions {
  format?: keyof typeof FORMATS;
  out?: string;
}

export function formatOption(): Option {
  return new Option('--format <format>', 'default: by the ending of --out, else table').choices(Object.keys(FORMATS));
}

/** Writes the rows as they come, then gives the verdict on the studies of `file`. */
export async function writeResults(results: ResultStream, file: string, { format, out }: FormatOptions): Promise<void> {
  const ending = path.extname(out ?? '').toLowerCase();
  const chosen = format ?? (ending === '.json' ? 'json' : ending === '.csv' ? 'csv' : 'table');
  await writeOutput(out, FORMATS[chosen](results));
  reportVerdict(
    file,
    results.studies.map((study) => study.summary()),
  );
}
