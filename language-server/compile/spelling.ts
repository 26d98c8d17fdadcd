import { distance } from 'fastest-levenshtein';

/** The edits between two words in lower case. Two swapped letters are one slip. */
function slips(a: string, b: string): number {
  const sorted = (word: string): string => [...word].sort().join('');
  const edits = distance(a, b);
  return edits === 2 && sorted(a) === sorted(b) ? 1 : edits;
}

function allowedSlips(word: string): number {
  return Math.min(3, Math.floor((word.length + 1) / 3));
}

/** Names that differ in a number, in a standard's letters or in a whole word mean different things, however alike. */
function differInMeaning(name: string, candidate: string): boolean {
  const codeOf = (word: string): string => /^dot11(.*)/i.exec(word)?.[1].toLowerCase() ?? word.replace(/\D/g, '');
  if (/^dot11/i.test(name) === /^dot11/i.test(candidate) && codeOf(name) !== codeOf(candidate)) return true;
  const [typed, known] = [name, candidate].map((word) =>
    word.split(/(?<=[a-z])(?=[A-Z])/).map((part) => part.toLowerCase()),
  );
  if (/^m(in|ax)/.test(typed[0]) && /^m(in|ax)/.test(known[0]) && typed[0][1] !== known[0][1]) return true;
  if (typed.length === 1 || known.length === 1) return false;
  if (typed.length !== known.length) return slips(typed.join(''), known.join('')) > 1;
  return typed.some((word, i) => slips(word, known[i]) > (known[i].length < 3 ? 0 : known[i].length < 7 ? 1 : 2));
}

/** The candidate that `name` most likely misspells. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const typed = name.toLowerCase();
  let best: string | undefined;
  let fewest = allowedSlips(typed) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    if (candidate === name || Math.abs(known.length - typed.length) > 3) continue;
    const count = slips(typed, known);
    if (count < fewest && !differInMeaning(name, candidate)) [best, fewest] = [candidate, count];
  }
  return best;
}

export function didYouMean(name: string, candidates: Iterable<string>): string {
  const suggestion = closest(name, candidates);
  return suggestion ? ` Did you mean \`${suggestion}\`?` : '';
}

/** "`a`, `b` or `c`". */
export function listed(names: readonly string[], conjunction = 'or'): string {
  const quoted = names.map((name) => `\`${name}\``);
  return quoted.length < 2 ? quoted.join('') : `${quoted.slice(0, -1).join(', ')} ${conjunction} ${quoted.at(-1)}`;
}

export function withArticle(noun: string): string {
  return `${/^[aeiou]/i.test(noun) ? 'an' : 'a'} ${noun}`;
}
