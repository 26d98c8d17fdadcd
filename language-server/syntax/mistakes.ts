import { adviceOnStandard } from '../compile/literals.js';
import { standardMeant } from '../compile/synonyms.js';

// Natural ways to write a line that the grammar does not take. They are looked for only where the parser has stopped.

export interface Mistake {
  /** Offsets in the line. */
  start: number;
  end: number;
  message: string;
  /** What should stand there. */
  text?: string;
}

const PATH = String.raw`[\p{L}_][\p{L}\w.]*`;
const VARIED = String.raw`(?<=\b(?:sweep|over|maximize|minimize)\s+${PATH}\s*)`;
const IN_CONDITION = String.raw`(?<=\b(?:expect|while|when)\b.*)`;
const rule = (pattern: string, message: string, text?: string): [string, string, string?] => [pattern, message, text];

/** `text` may use the groups of its pattern. */
const RULES = [
  rule(String.raw`${IN_CONDITION}\b(?:and|AND)\b`, 'Write `&&` for "and".', '&&'),
  rule(String.raw`${IN_CONDITION}\b(?:or|OR)\b`, 'Write `||` for "or".', '||'),
  rule('≤|=<', 'Write `<=` for "at most".', '<='),
  rule('≥', 'Write `>=` for "at least".', '>='),
  rule(String.raw`(?<=\bwhen\b.*:.*)(?:=>|→)`, 'The updates of a rule follow `->`.', '->'),
  rule(String.raw`(?<!\/)\*\*(?!\/)`, 'A power is written with `^`.', '^'),
  rule(String.raw`\b(m(?:in|ax)imi)se\b`, 'The keyword is spelt with a z.', '$1ze'),
  rule(
    String.raw`(?<=\bm(?:in|ax)imize\b.*)\b(?:subject to|such that|s\.t\.|where|when|if|with)(?=\s)`,
    'The condition of a search follows `while`.',
    'while',
  ),
  rule(
    String.raw`(?<=\bplot\b.*\s)(?:versus|against|over|vs\.)(?=\s)`,
    'One metric is plotted against another with `vs`.',
    'vs',
  ),
  rule(
    String.raw`(?<=\bplot\s+(?:[^{(]|\([^)]*\))*)[-+*\/]`,
    '`plot` takes names. Name the expression first, as in `measure share = throughput / offered`.',
  ),
  rule(
    String.raw`(?<=\bplot\s[^{]*\{[^{}]*\}\s*),\s*(?!(?:plot|sweep|measure|expect|simulate|m(?:in|ax)imize)\b)(?=${PATH}\s*(?:$|[,({}]))`,
    'The braces end a `plot`. Begin another for what follows.',
    ' plot ',
  ),
  rule(String.raw`${VARIED}=\s*(?=\[|[^,]*\.\.)`, 'The values follow `in`, as in `sweep n in 1..10`.', 'in '),
  rule(String.raw`${VARIED}(?:=|\bin)\s*(?=.*\bto\b)`, 'A range is `from a to b`, or `in a..b`.', 'from '),
  rule(String.raw`${VARIED}\bfrom(?=.*\.\.)`, 'A range is `from a to b`, or `in a..b`.', 'in'),
  rule(
    String.raw`${VARIED}(?:=|\bin)\s*([\d.]+)\s*:\s*([\d.]+)(?![\d.]|\s*:)`,
    'A range is written `in a..b`.',
    'in $1..$2',
  ),
  rule(String.raw`${VARIED}(?:=|\bin)\s*[\d.]+\s*:.*`, 'A range with a step is written `from a to b step c`.'),
  rule(String.raw`(?<=\bin\s*)\[([^\][,]+\.\.[^\][,]+)\]`, 'A range needs no brackets.', '$1'),
  rule(String.raw`${VARIED}\bin\s*[{(]([^})]*,[^})]*)[})]`, 'A list has square brackets.', 'in [$1]'),
  rule(String.raw`(?<=\bsweep\b.*\s)(?:by|steps?\s*=)(?=\s)`, 'The distance between values follows `step`.', 'step'),
  rule(String.raw`(?<=\bsweep\b.*\s)log\s+(points\s+\w+)`, '`log` comes last.', '$1 log'),
  rule(
    String.raw`(?<=\bsweep\b.*\s)(?:(\d+)\s+points|points\s*=\s*(\d+))`,
    'The number follows `points`.',
    'points $1$2',
  ),
  rule(
    String.raw`(?<=\bexpect\b[^=<>!~]*)=(?!=)`,
    'A condition compares with `<`, `>` or `~`, as in `delay ~ 5 ms within 2%`.',
  ),
  rule(String.raw`~(?!.*\bwithin\b)`, '`~` needs a tolerance, as in `delay ~ 5 ms within 2%`.'),
  rule(
    String.raw`(?<=\bexpect\b[^&|]*[<>][^&|<>]*)[<>]`,
    'Join two comparisons with `&&`, as in `delay > 1 ms && delay < 5 ms`.',
  ),
  rule(String.raw`(?<=\bstudy\s+${PATH}\s+)(?:on|for|in)\b`, 'What is studied follows `of`.', 'of'),
  rule(String.raw`(?<=\bstudy\s+${PATH}\s+of\s.*\S)\s+(?:and|vs)\b`, 'Several subjects have commas between them.', ','),
  rule(String.raw`\bstudy\s+(?=of\s)`, 'A study needs a name.', 'study first '),
  rule(String.raw`(?<=\bstudy\s+${PATH}\s*)\{`, 'A study says what it is of, as in `study first of cell { … }`.'),
  rule(
    String.raw`(?<=\bnetwork\s+${PATH})\s*(?::|\binherits\b|\bfrom\b)\s*(?=\p{L})`,
    'A variant is written with `extends`.',
    ' extends ',
  ),
  rule(
    String.raw`(?<=\b(?:ctmc|dtmc|study)\s+${PATH}\s+)extends\b`,
    'Only a network, a PHY, a traffic or a system can extend another. Use a `param` for what differs.',
  ),
  rule(String.raw`(?<=\b(?:network\s+${PATH}|simulate)\s*)=\s*(?=\{)`, 'No `=` stands before these braces.', ''),
  rule(String.raw`\bsimulate\s+(?=\p{L})`, 'The settings go in braces, as in `simulate { duration = 60 s }`.'),
  rule(
    String.raw`(?<!=\s*)\b(stations|accessPoint|flow|link|network)\s*\{`,
    'It needs a name, as in `stations laptops { … }`.',
    '$1 main {',
  ),
  rule(
    String.raw`(?<=^\s*(?:phy|traffic|system)\s+${PATH})\s+(?=(?!extends\b)${PATH}\s*\{)`,
    'An `=` stands between the name and the kind.',
    ' = ',
  ),
  rule(String.raw`(?<=(?:^|[{,]|\bparam\s)\s*${PATH})\s*:\s*(?!.*->)`, 'A value follows `=`, not `:`.', ' = '),
  rule(String.raw`(?<!\[[^\]]*);(?=\s*(?:$|\}))`, 'A line needs no `;`.', ''),
  rule(String.raw`(?<!\[[^\]]*);(?=\s*${PATH}\s*=)`, 'Properties have commas or line breaks between them.', ','),
];

const STANDARD = /(?:IEEE\s*)?802\.11[ ]?[a-z]{1,2}\b|Wi-?Fi[ -]\dE?\b/i;

/** `line` has its comments and texts blanked. */
export function mistakeIn(line: string): Mistake | undefined {
  const named = STANDARD.exec(line);
  const standard = named && standardMeant(named[0]);
  if (standard) {
    const { message, exists } = adviceOnStandard(standard);
    return { start: named.index, end: named.index + named[0].length, message, text: exists ? standard : undefined };
  }
  for (const [pattern, message, template] of RULES) {
    const match = new RegExp(pattern, 'u').exec(line);
    const text = match && template?.replace(/\$(\d)/g, (_, group: string) => match[Number(group)] ?? '');
    if (match) return { start: match.index, end: match.index + match[0].length, message, text: text ?? undefined };
  }
  return undefined;
}
