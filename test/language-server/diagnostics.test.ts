import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { diagnose, prepareText } from '../support/scenario.js';

const FOLDER = path.join(import.meta.dirname, 'diagnostics');

// Each line names the diagnostic that it must get, as `// severity code: part of the message`. No other may appear.
// After that, ` // not: text` must be in neither its message nor its fixes, and ` // fix: text` is what its first fix writes.
describe.each(readdirSync(FOLDER))('%s', (name) => {
  it('gets exactly the diagnostics that it names', async () => {
    const text = readFileSync(path.join(FOLDER, name), 'utf8');
    const wanted = text.split(/\r?\n/).flatMap((line, i) => {
      const [, severity, code, marks] = /\/\/ (error|warning|info|hint) ([\w-]+): (.*)/.exec(line) ?? [];
      if (!severity) return [];
      const [part, ...further] = marks.split(/ \/\/ (?=not: |fix: )/);
      const marked = (key: string) => further.flatMap((mark) => (mark.startsWith(key) ? [mark.slice(5)] : []));
      return [{ line: i + 1, severity, code, part, banned: marked('not'), fix: marked('fix').at(0) }];
    });
    const { findings } = await prepareText(text);
    const found = findings.map(({ range, severity, code, message }) => {
      const line = range.start.line + 1;
      const part = wanted.find((each) => each.line === line && message.includes(each.part))?.part;
      return `${line} ${severity} ${code}: ${part ?? message}`;
    });
    expect(found).toEqual(wanted.map(({ line, severity, code, part }) => `${line} ${severity} ${code}: ${part}`));
    findings.forEach(({ message, fixes }, i) => {
      const { line, banned, fix } = wanted[i];
      for (const word of banned)
        expect([message, ...fixes.map((each) => each.text)].join('\n'), `line ${line}`).not.toContain(word);
      if (fix !== undefined) expect(fixes[0]?.text, `line ${line}`).toContain(fix);
    });
  });
});

describe('limits', () => {
  const chain = Array.from({ length: 2000 }, (_, i) => `param p${i} = p${i + 1}`).join('\n');
  const doubling = Array.from({ length: 4 }, (_, i) => `param p${i + 1} = [${`p${i}, `.repeat(200)}]`).join('\n');
  it.each([
    ['brackets', `param a = ${'('.repeat(10_000)}1${')'.repeat(10_000)}`, 'nest at most'],
    ['signs', `param a = ${'-'.repeat(100_000)}1`, 'operators'],
    ['sums', `param a = 1${' + 1'.repeat(100_000)}`, 'operators'],
    ['definitions', `${chain}\nparam p2000 = 1`, 'steps deep'],
    ['lists of lists', `param p0 = 1\n${doubling}`, 'entries'],
    ['size', `// ${'x'.repeat(3_000_000)}`, '2 MB'],
    ['binary', '\0\x01\x02', 'not a text file'],
  ])('refuses too much in %s', async (_, text, message) => {
    expect((await diagnose(text))[0]).toContain(message);
  });

  it('takes what lies just within them', async () => {
    expect(await diagnose(`param a = ${'('.repeat(50)}${'-'.repeat(300)}1${')'.repeat(50)}`)).toEqual([]);
  });
});

describe('imports', () => {
  const check = (text: string, files: Record<string, string>) =>
    diagnose(text, { file: path.join(scratchFolder(files), 'main.wlan') });

  it('are transitive, relative to their own file, and may form a circle', async () => {
    const files = { 'lib/a.wlan': 'import "b.wlan"\nparam a = b + 1', 'lib/b.wlan': 'import "a.wlan"\nparam b = 2' };
    expect(await check('import "lib\\a.wlan"\nparam c = a + b', files)).toEqual([]);
  });

  it.each([
    ['a missing file', {}, 'no such file'],
    ['a syntax error', { 'a.wlan': '\nparam = 1' }, 'a.wlan:2:7'],
    ['a missing file further on', { 'a.wlan': 'import "b.wlan"' }, 'a.wlan:1: Cannot import "b.wlan"'],
    ['a name declared twice', { 'a.wlan': 'param c = 1' }, 'both in a.wlan and in this file'],
  ])('report %s on the import', async (_, files, message) => {
    const [only, ...others] = await check('import "a.wlan"\nparam c = 2', files);
    expect([only.slice(0, 9), others]).toEqual(['1:8 error', []]);
    expect(only).toContain(message);
  });
});

it('answers any damage to a scenario with diagnostics, not with an exception', async () => {
  const pieces = readFileSync('samples/mixed-cell.wlan', 'utf8').split(/(?<=\W)|(?=\W)/);
  const place = fc.nat(pieces.length - 1);
  const extra = fc.constantFrom('', '0', '-1', '1e400', 'infinite', '_', '[]', '{', '"', 'cell', 'video', 'saturated');
  await fc.assert(
    fc.asyncProperty(
      fc.array(
        fc.tuple(
          place,
          fc.oneof(
            extra,
            place.map((i) => pieces[i]),
          ),
        ),
        { minLength: 1, maxLength: 3 },
      ),
      async (edits) => {
        const damaged = [...pieces];
        for (const [at, piece] of edits) damaged[at] = piece;
        for (const line of await diagnose(damaged.join(''))) expect(line).not.toMatch(/NaN|undefined|\[object/);
      },
    ),
    { numRuns: 400 },
  );
});
