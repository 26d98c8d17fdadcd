import type { Tests } from './verdicts.js';

export type LineEnds = 'LF' | 'CRLF';

export function withLineEnds(text: string, lineEnds: LineEnds): string {
  return lineEnds === 'CRLF' ? text.replace(/\r?\n/g, '\r\n') : text;
}

/** The tests, and then the same again with the files that they write in CRLF. */
export function onBothLineEnds(tests: Tests, use: (lineEnds: LineEnds) => void): Tests {
  const pass = (lineEnds: LineEnds): [string, Tests[string]][] =>
    Object.entries(tests).map(([title, test]) => [
      `${title} (${lineEnds})`,
      () => {
        use(lineEnds);
        return test().finally(() => use('LF'));
      },
    ]);
  return Object.fromEntries([...pass('LF'), ...pass('CRLF')]);
}
