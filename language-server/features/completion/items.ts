import { CompletionItemKind as Icon, InsertTextFormat, type CompletionItem } from 'vscode-languageserver';
import { aboutDimension, sameDimension, type Dimension } from '../../catalogue/dimensions.js';
import type { Kind, Property } from '../../catalogue/kind.js';
import { UNITS } from '../../catalogue/units.js';
import { aboutKeyword } from '../keywords.js';
import { aboutKind, aboutProperty } from '../markdown.js';

/** Opens the list again, for the value that comes next. */
export const SUGGEST = { title: 'Suggest', command: 'editor.action.triggerSuggest' };

export function item(label: string, kind: Icon, documentation?: string, snippet?: string): CompletionItem {
  return {
    label,
    kind,
    documentation: documentation === undefined ? undefined : { kind: 'markdown', value: documentation },
    insertText: snippet,
    insertTextFormat: snippet === undefined ? undefined : InsertTextFormat.Snippet,
  };
}

export function keywords(...words: string[]): CompletionItem[] {
  return words.map((word) => item(word, Icon.Keyword, aboutKeyword(word)));
}

export function snippets(bodies: Record<string, string>): CompletionItem[] {
  return Object.entries(bodies).map(([label, body]) => item(label, Icon.Snippet, aboutKeyword(label), body));
}

export function propertyItem(name: string, property: Property<unknown>): CompletionItem {
  const hasNames =
    (property.type.category ?? property.type.memberKinds) !== undefined ||
    (property.type.choices && !property.type.dimension);
  return {
    ...item(name, Icon.Property, aboutProperty(property), `${name} = `),
    command: hasNames ? SUGGEST : undefined,
  };
}

/** A kind's braces, with a tab stop for each required property. */
function bodyOf({ properties }: Kind, firstStop: number): string {
  const required = Object.entries(properties).filter(([, property]) => property.required);
  const entries = required.map(([name, { type }], i) => {
    const stop = `$${firstStop + i}`;
    const unit = type.dimension && aboutDimension(type.dimension).usual[0];
    return `${name} = ${type.isList ? `[${stop}]` : type.isFile ? `"${stop}"` : unit ? `${stop} ${unit}` : stop}`;
  });
  if (entries.length > 3) return `{\n\t${entries.join('\n\t')}\n}`;
  return `{ ${entries.join(', ') || `$${firstStop}`} }`;
}

export function kindItem(kind: Kind): CompletionItem {
  const isBare = Object.keys(kind.properties).length === 0;
  return item(kind.name, Icon.Class, aboutKind(kind), isBare ? undefined : `${kind.name} ${bodyOf(kind, 1)}`);
}

export function memberItem(kind: Kind): CompletionItem {
  return item(kind.name, Icon.Struct, aboutKind(kind), `${kind.name} \${1:name} ${bodyOf(kind, 2)}`);
}

/** The units of a dimension, the usual ones first; all units when it is unknown. */
export function unitItems(dimension: Dimension | undefined): CompletionItem[] {
  const names = [...UNITS]
    .filter(([, unit]) => !dimension || sameDimension(unit.dimension, dimension))
    .map(([name]) => name);
  return [...new Set([...(dimension ? aboutDimension(dimension).usual : []), ...names])].map((name) =>
    item(name, Icon.Unit),
  );
}

export const DECLARATION_SNIPPETS = snippets({
  param: 'param ${1:load} = ${2:0.3 Mbps}',
  phy: 'phy ${1:wifi} = ${2:dot11b { dataRate = 11 Mbps \\}}',
  traffic: 'traffic ${1:data} = ${2:poisson { rate = 40 /s \\}}',
  network:
    'network ${1:cell} {\n\tphy = $2\n\tstations ${3:laptops} { count = ${4:10}, traffic = $5, payload = ${6:1500 B} }\n}',
  study: 'study ${1:first} of $2 {\n\t$0\n}',
  system: 'system ${1:server} = $2',
  ctmc: 'ctmc ${1:chain} {\n\tstate ${2:n} in 0..${3:10}\n\twhen $2 < $3: ${4:1 /s} -> $2 = $2 + 1\n\twhen $2 > 0: ${5:2 /s} -> $2 = $2 - 1\n\tmeasure ${6:mean} = $2\n}',
  dtmc: 'dtmc ${1:chain} {\n\tstate ${2:n} in 0..${3:10}\n\twhen $2 < $3: ${4:0.3} -> $2 = $2 + 1\n\twhen $2 > 0: ${5:0.5} -> $2 = $2 - 1\n\tmeasure ${6:mean} = $2\n}',
  import: 'import "$1"',
});

export const STUDY_SNIPPETS = snippets({
  sweep: 'sweep $1 from $2 to $3 step $4',
  methods: 'methods = [$1]',
  simulate: 'simulate { duration = ${1:200 s}, runs = ${2:5} }',
  plot: 'plot $1',
  expect: 'expect $1 < $2',
  measure: 'measure ${1:delivery} = ${2:1 - loss}',
  minimize: 'minimize $1 over $2 in [$3]',
  maximize: 'maximize $1 in ${2:1}..${3:100} while $4 < $5',
});

export const CHAIN_SNIPPETS = snippets({
  state: 'state ${1:n} in ${2:0}..${3:10}',
  when: 'when $1: $2 -> $3 = $4',
  measure: 'measure ${1:name} = $2',
});
