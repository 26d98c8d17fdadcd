import { distance } from 'fastest-levenshtein';

/** The candidate that `name` most likely misspells. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const typed = name.toLowerCase();
  const sorted = (word: string): string => [...word].sort().join('');
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.floor((typed.length + 1) / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    if (candidate === name || Math.abs(known.length - typed.length) > 3) continue;
    const edits = distance(typed, known);
    // Two swapped letters are one slip.
    const slips = edits === 2 && sorted(typed) === sorted(known) ? 1 : edits;
    if (slips < bestDistance) [best, bestDistance] = [candidate, slips];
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
