import type { ResultStream } from './result-stream.js';

/** An object's members, without its braces. */
function members(object: object): string {
  return JSON.stringify(object).slice(1, -1);
}

/** One row a line, so that `diff` and `grep` work on it. */
export async function* jsonFormat({ head, studies }: ResultStream): AsyncGenerator<string> {
  yield `{${members(head)},\n"studies":[`;
  for (const [i, study] of studies.entries()) {
    yield `${i > 0 ? ',' : ''}\n{${members({ name: study.header.name })},"rows":[`;
    let separator = '\n';
    for await (const rows of study.rows) {
      if (rows.length === 0) continue;
      yield separator + rows.map((row) => JSON.stringify(row)).join(',\n');
      separator = ',\n';
    }
    yield `\n],${members({ ...study.summary(), name: undefined })}}`;
  }
  yield '\n]}\n';
}
