import type { Method, Metric } from '../../src/study/subject.js';
import type { Facts, Kind, Property } from '../catalogue/kind.js';

// The catalogue in words, for hovers, completion and the reference manual.

/** Users' text stays text. */
export function escaped(text: string): string {
  return text.replace(/[\\`*_[\]<>|~#&$]/g, '\\$&').replace(/\s+/g, ' ');
}

export function table(head: readonly string[], rows: readonly string[][]): string {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function factList(facts: Facts): string {
  return facts.map(([label, text]) => `- ${escaped(label)}: **${escaped(text)}**`).join('\n');
}

export function paragraphs(...parts: (string | undefined | false)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

export function sentence(text: string): string {
  return `${text[0].toUpperCase()}${text.slice(1)}${text.endsWith('.') ? '' : '.'}`;
}

export function defaultOf({ required, whenAbsent }: Property<unknown>): string {
  return required ? 'required' : (whenAbsent ?? 'none');
}

export function aboutProperty(property: Property<unknown>): string {
  const absent = property.required ? 'Required.' : `Default: ${defaultOf(property)}.`;
  return paragraphs(sentence(property.meaning), `Takes ${property.type.label}. ${absent}`);
}

export function aboutKind({ meaning, properties }: Kind): string {
  const lines = Object.entries(properties).map(
    ([name, each]) => `- \`${name}\`${each.required ? '' : ' (optional)'}: ${each.meaning}`,
  );
  return paragraphs(sentence(meaning), lines.join('\n'));
}

export function aboutMethod({ meaning, assumptions, options = {} }: Method<unknown>): string {
  const lines = Object.entries(options).map(
    ([name, option]) => `Option \`${name} = ${option.choices.join(' | ')}\`: ${option.meaning}`,
  );
  return paragraphs(sentence(meaning), assumptions.map((each) => `- ${each}`).join('\n'), ...lines);
}

export function aboutMetric({ name, meaning, unit, curve }: Metric<unknown>): string {
  const shape = curve && `A curve over ${curve.name}; \`${name}(x)\` is its value at x.`;
  return paragraphs(sentence(meaning), unit && `In results, its unit is ${unit}.`, shape);
}
