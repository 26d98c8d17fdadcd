import type { Results } from '../study/results.js';

/** Earlier results, drawn faded behind those of the same study. */
export interface Pin {
  name: string;
  results: Results;
}

const MOST_DIFFERENCES = 4;

/** What a scenario says, a statement or a property at a time, each with the names of the blocks around it. */
function statementsOf({ scenario }: Results): { key: string; text: string }[] {
  const { text = '', imports = {}, overrides = {} } = scenario ?? {};
  const plain = [text, ...Object.values(imports)].join('\n').replace(/("[^"\n]*")|\/\/.*|\/\*[^]*?\*\//g, '$1');
  const statements: { key: string; text: string }[] = [];
  const blocks: string[] = [];
  let [pending, depth] = ['', 0];
  for (const [piece] of `${plain}\n`.matchAll(/"[^"\n]*"|[^"]/gs)) {
    if ('[('.includes(piece)) depth++;
    if ('])'.includes(piece)) depth--;
    if (depth > 0 || !'{},\n'.includes(piece)) {
      pending += piece;
      continue;
    }
    const written = pending
      .replace(/\s+/g, ' ')
      .replace(/ ?= ?/, ' = ')
      .replace(/^ ?param /, '')
      .trim();
    const [head] = /^[^=]*?(?= =)|^sweep \S+|^\S+/.exec(written) ?? [''];
    const isSet = blocks.length === 0 && Object.hasOwn(overrides, head);
    if (written)
      statements.push({ key: [...blocks, head].join('/'), text: isSet ? `${head} = ${overrides[head]}` : written });
    if (piece === '{') blocks.push(written.includes('=') ? head : written);
    if (piece === '}') blocks.pop();
    pending = '';
  }
  return statements;
}

/** How the pinned scenario differs from the present one, as in "payload = 500 B (now 900 B)". */
export function differences(pinned: Results, present: Results): string[] {
  const [before, after] = [statementsOf(pinned), statementsOf(present)];
  const lacking = (some: typeof before, others: typeof before): typeof before => {
    const known = new Set(others.map(({ key, text }) => `${key}\n${text}`));
    return some.filter(({ key, text }) => !known.has(`${key}\n${text}`));
  };
  const [gone, come] = [lacking(before, after), lacking(after, before)];
  const all = [
    ...gone.map(({ key, text }) => {
      const successor = come.find((other) => other.key === key);
      return successor ? `${text} (now ${successor.text.replace(/^[^=]* = |^sweep \S+ /, '')})` : `with ${text}`;
    }),
    ...come.filter(({ key }) => !gone.some((other) => other.key === key)).map(({ text }) => `without ${text}`),
  ];
  return all.length > MOST_DIFFERENCES
    ? [...all.slice(0, MOST_DIFFERENCES), `${all.length - MOST_DIFFERENCES} more`]
    : all;
}
