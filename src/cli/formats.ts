import path from 'node:path';
import { Option } from 'commander';
import { csvFormat } from '../study/output/csv.js';
import { jsonFormat } from '../study/output/json.js';
import type { ResultStream } from '../study/output/result-stream.js';
import { tableFormat } from '../study/output/table.js';
import { Doubts } from './doubts.js';
import { writeOutput } from './output.js';
import { say } from './progress.js';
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
  const doubts = results.studies.map((study) => new Doubts(study));
  await writeOutput(out, FORMATS[chosen]({ ...results, studies: doubts.map(({ stream }) => stream) }));
  for (const each of doubts) {
    const place = `${file}:${each.stream.header.line}:1`;
    // A table on the screen has them at its foot.
    const notes = chosen !== 'table' || out !== undefined ? each.modelNotes() : [];
    // A note that is also a notice comes with the verdict.
    const { notices } = each.stream.summary();
    for (const note of notes)
      if (!notices.some(({ message }) => note.endsWith(message))) say(`${place}: note: ${note}`);
    for (const warning of each.warnings()) say(`${place}: warning: ${warning}`);
  }
  reportVerdict(
    file,
    results.studies.map((study) => study.summary()),
  );
}
