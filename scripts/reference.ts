import { aboutDimension } from '../language-server/catalogue/dimensions.js';
import { figureKind } from '../language-server/catalogue/figure.js';
import { FUNCTIONS } from '../language-server/catalogue/functions.js';
import { KINDS, withMembers } from '../language-server/catalogue/index.js';
import type { Kind } from '../language-server/catalogue/kind.js';
import { simulateInTime } from '../language-server/catalogue/simulate.js';
import { UNITS } from '../language-server/catalogue/units.js';
import { listed } from '../language-server/compile/spelling.js';
import { defaultOf, paragraphs, sentence, table } from '../language-server/features/markdown.js';
import type { SubjectType } from '../src/study/subject.js';
import { SUBJECT_TYPES } from '../src/study/subjects/index.js';

const code = (text: string): string => `\`${text}\``;
const cells = (...texts: string[]): string[] => texts.map((text) => text.replaceAll('|', '\\|'));

function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): [string, T[]][] {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups];
}

function kindSection({ name, meaning, properties, members = [] }: Kind): string {
  const rows = Object.entries(properties).map(([key, each]) =>
    cells(code(key), each.meaning, each.type.label, defaultOf(each)),
  );
  return paragraphs(
    `### ${code(name)}`,
    sentence(meaning),
    rows.length > 0 && table(['Property', 'Meaning', 'Takes', 'Default'], rows),
    members.length > 0 &&
      `It holds ${listed(
        members.map((member) => `${member.name} name { … }`),
        'and',
      )}.`,
  );
}

function subjectSection({ name, methods, metrics, charts = [] }: SubjectType<unknown>): string {
  const methodRows = methods.map(({ name: method, meaning, options = {} }) => {
    const choices = Object.entries(options).map(
      ([key, option]) => `${code(key)} is ${listed(option.choices)}: ${sentence(option.meaning)}`,
    );
    return cells(code(method), [sentence(meaning), ...choices].join(' '));
  });
  const metricRows = metrics.map(({ name: metric, curve, unit, meaning }) =>
    cells(code(curve ? `${metric}(${curve.name})` : metric), unit, meaning),
  );
  return paragraphs(
    `### Studies of: ${name}`,
    table(['Method', 'Meaning'], methodRows),
    metricRows.length > 0 && table(['Metric', 'Unit', 'Meaning'], metricRows),
    charts.length > 0 &&
      `\`plot\` also takes ${listed(
        charts.map(({ title }) => title),
        'and',
      )}, each a chart of several metrics.`,
  );
}

/** The text of docs/reference.md. */
export function referenceManual(): string {
  const units = groupBy(UNITS, ([, { dimension }]) => aboutDimension(dimension).noun);
  const categories = groupBy(withMembers([...KINDS, simulateInTime, figureKind()]), ({ category }) => category.name);
  const text = paragraphs(
    '# Reference',
    'Every unit, function, kind, method and metric. `npm run manual` generates this page from the catalogue; [the language](language.md) explains how they fit together.',
    '## Units',
    table(
      ['For', 'Units'],
      units.map(([noun, entries]) => [noun, entries.map(([name]) => code(name)).join(' ')]),
    ),
    'Any unit, or none, may stand over a unit of time: `Mbit/s`, `kB/ms`, `/h`. Prefixes are decimal, so `1 kB` is 1000 B.',
    '## Functions',
    table(
      ['Function', 'Meaning'],
      [...FUNCTIONS].map(([name, { meaning }]) => [code(name), meaning]),
    ),
    ...categories.flatMap(([category, kinds]) => [`## Kinds of ${category}`, ...kinds.map(kindSection)]),
    '## Methods and metrics',
    'An option is written `method { option = choice }`, and its first choice is the default. A metric with an argument is a curve.',
    ...SUBJECT_TYPES.map(subjectSection),
  );
  return `${text}\n`;
}
