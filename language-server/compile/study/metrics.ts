import { GrammarUtils, type CstNode } from 'langium';
import { TOTAL } from '../../../src/engine/measurement.js';
import type { Axis, MetricInfo } from '../../../src/study/results.js';
import { metricsOf, type Metric, type SubjectType } from '../../../src/study/subject.js';
import { SUBJECT_TYPES } from '../../../src/study/subjects/index.js';
import * as ast from '../../generated/ast.js';
import { withPlainCharacters } from '../../syntax/lexer.js';
import { partsOf } from '../paths.js';
import { fail, failUnknown, mapAll, placeOf } from '../problem.js';
import { listed, withArticle } from '../spelling.js';
import { measureMeant, synonymOf } from '../synonyms.js';

/** A metric as a study writes it: `delay`, `phones.delay` or `phones.delayTail(50 ms)`. */
export interface Mention {
  node: ast.Path | ast.Reference | ast.Call;
  subject?: string;
  name: string;
  argument?: ast.Expression;
}

export function mentionOf(node: Mention['node']): Mention {
  if (ast.isReference(node)) return { node, name: node.target.$refText };
  if (ast.isCall(node)) return { node, name: node.callee, argument: node.operands.at(0) };
  const parts = partsOf(node);
  return {
    node,
    subject: parts.slice(0, -1).join('.') || undefined,
    name: parts[parts.length - 1],
    argument: node.argument,
  };
}

export function fullName({ subject, name }: Pick<Mention, 'subject' | 'name'>): string {
  return subject ? `${subject}.${name}` : name;
}

/** A metric's name in the rows: `delay`, or `delayTail(50 ms)`. */
export function labelOf({ name, argument }: Mention): string {
  return argument ? `${name}(${writtenText(argument)})` : name;
}

export function namePlace({ node }: Mention): CstNode {
  return ast.isPath(node) ? placeOf(node, 'parts', node.parts.length - 1) : placeOf(node, 'callee');
}

/** On one line and in plain characters, however the file spaces it. */
export function writtenText(node: ast.Expression | ast.Search): string {
  return withPlainCharacters(placeOf(node).text).replace(/\s+/g, ' ');
}

/** The metrics and the subjects that a study may name. What the user names wins over a metric on request. */
export class StudyMetrics {
  readonly parts: string[];
  /** Those of the subject. */
  readonly own: Metric<unknown>[];
  /** One for each number that a search chooses. */
  readonly answers: Metric<unknown>[];

  /** `samples` are the subjects at some points. */
  constructor(
    readonly study: ast.Study,
    readonly type: SubjectType<unknown>,
    samples: unknown[],
    searched: Axis[],
  ) {
    const taken = [...study.measures, ...searched].map(({ name }) => name);
    const all = samples.flatMap((sample) => metricsOf(type, sample));
    this.own = all.filter(
      ({ name, onRequest, curve }, i) =>
        all.findIndex((other) => other.name === name) === i && !((onRequest || curve) && taken.includes(name)),
    );
    this.parts = [...new Set(samples.flatMap((sample) => type.parts?.(sample) ?? [])), TOTAL];
    const [search] = study.searches;
    const meaning = (name: string): string =>
      search.span
        ? `The ${search.goal === 'maximize' ? 'largest' : 'smallest'} \`${name}\` that keeps the condition`
        : `The \`${name}\` that ${search.goal}s \`${writtenText(search.objective)}\``;
    this.answers = searched
      .filter(({ name }) => !this.ownNamed(name))
      .map((axis) => ({ ...axis, meaning: meaning(axis.name) }));
    mapAll(study.measures, (measure) => {
      const { name } = measure;
      const at = placeOf(measure, 'name');
      if (this.measureNamed(name) !== measure) fail(at, 'duplicate', `\`${name}\` is declared twice.`);
      if (this.ownNamed(name) ?? this.answerNamed(name))
        fail(at, 'duplicate', `\`${name}\` is already in the results; choose another name.`);
    });
  }

  ownNamed(name: string): Metric<unknown> | undefined {
    return this.own.find((metric) => metric.name === name);
  }

  answerNamed(name: string): Metric<unknown> | undefined {
    return this.answers.find((metric) => metric.name === name);
  }

  measureNamed(name: string): ast.Measure | undefined {
    return this.study.measures.find((measure) => measure.name === name);
  }

  checkSubject({ node, subject }: Mention): void {
    if (subject === undefined || this.parts.includes(subject)) return;
    const at = placeOf(node, 'parts', subject.split('.').length - 1);
    const message = `\`${this.study.subjects[0].$refText}\` has no results for \`${subject}\`.`;
    const flows = this.parts.filter((part) => part.startsWith(`${subject}.`));
    if (flows.length === 0) failUnknown(at, subject, message, this.parts);
    const fixes = flows.map((text) => ({ title: `Change to ${text}`, at, text }));
    fail(at, 'unknown-name', `${message} Each of its flows has its own: ${listed(flows)}.`, fixes);
  }

  /** The edit that puts a statement first in the study. */
  private firstLine(statement: string): { at: CstNode; text: string } {
    const whole = placeOf(this.study);
    const at = GrammarUtils.findNodeForKeyword(whole, '{') ?? whole;
    const gap = /^[ \t]*(\r?\n[ \t]*)/.exec(whole.text.slice(at.end - whole.offset))?.[1];
    return { at, text: gap ? `{${gap}${statement}` : `{ ${statement},` };
  }

  /** `others` are further names that could stand there. */
  failUnknown(mention: Mention, others: readonly string[] = []): never {
    const { name } = mention;
    const names = [...this.answers, ...this.study.measures, ...this.own].map((each) => each.name);
    const at = namePlace(mention);
    if (this.parts.includes(fullName(mention)))
      fail(
        at,
        'unknown-name',
        `\`${fullName(mention)}\` is not a metric. Name one of its own, as in \`${fullName(mention)}.${this.own[0].name}\`.`,
      );
    const message = `\`${name}\` is not a metric of ${withArticle(this.type.name)}.`;
    const expression = measureMeant(name, names);
    if (expression) {
      const line = `measure ${name} = ${expression}`;
      fail(at, 'unknown-name', `${message} Declare it in the study: \`${line}\`.`, [
        { title: `Add ${line}`, ...this.firstLine(line) },
      ]);
    }
    const holder = SUBJECT_TYPES.find(({ metrics }) => metrics.some((metric) => metric.name === name));
    if (holder && !synonymOf(name, names))
      fail(at, 'unknown-name', `${message} It is one of ${withArticle(holder.name)}.`);
    return failUnknown(at, name, message, [...names, ...others]);
  }
}

export function infoOf({ curve, onRequest: _onRequest, ...info }: Metric<unknown>): MetricInfo {
  if (!curve) return info;
  const { grid: _grid, firstRunOnly: _firstRunOnly, ...argument } = curve;
  return { ...info, argument };
}
