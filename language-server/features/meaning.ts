import { AstUtils, type AstNode } from 'langium';
import { TOTAL } from '../../src/engine/measurement.js';
import { metricsOf, type Method, type Metric, type SubjectType } from '../../src/study/subject.js';
import { subjectTypeNamed, SUBJECT_TYPES } from '../../src/study/subjects/index.js';
import type { Evaluator } from '../compile/evaluator.js';
import { isInMethods, kindNamed, kindOf, propertyNamed, propertyOf } from '../compile/kinds.js';
import { partsOf } from '../compile/paths.js';
import { asSubject, declaredSubjects } from '../compile/study/subjects.js';
import * as ast from '../generated/ast.js';

// What the catalogue says that a node means. It holds for trees with errors too, as no value is needed.

export { isInMethods, kindNamed, kindOf, propertyNamed, propertyOf };

/** Whether the name is one of its property's choices, and so refers to no declaration. */
export function isChoice(reference: ast.Reference): boolean {
  const property = AstUtils.getContainerOfType(reference, ast.isProperty);
  return (property && propertyOf(property)?.type.choices?.includes(reference.target.$refText)) ?? false;
}

/** The name of a network's or a member's rows. */
export function subjectOf(node: ast.Network | ast.Member): string {
  const outer = node.$container.$container;
  if (ast.isNetwork(node)) return TOTAL;
  return ast.isMember(outer) ? `${subjectOf(outer)}.${node.name}` : node.name;
}

export interface Studied {
  methods: Method<unknown>[];
  metrics: Metric<unknown>[];
  charts: string[];
  /** The kinds of figure, with their meanings. */
  figures: Record<string, string>;
  parts: string[];
}

/** What a study of the declaration may name. While that has errors, it is everything its sort could have. */
export function studied(declaration: ast.Declaration | undefined, evaluator: Evaluator): Studied {
  const offer = (types: SubjectType<unknown>[], data?: unknown): Studied => ({
    methods: unique(types.flatMap(({ methods }) => methods)),
    metrics: unique(types.flatMap((type) => (data ? metricsOf(type, data) : type.metrics))),
    charts: types.flatMap(({ charts = [] }) => charts.map(({ title }) => title)),
    figures: Object.fromEntries(
      types.flatMap(({ methods, figures = {} }) => [
        ...methods.flatMap((method) => Object.entries(method.figures ?? {})),
        ...Object.entries(figures).map(([name, { meaning }]) => [name, meaning] as const),
      ]),
    ),
    parts: data
      ? (types[0].parts?.(data) ?? [])
      : ast.isNetwork(declaration)
        ? (declaration.body?.members ?? []).map(({ name }) => name)
        : [],
  });
  const subject = declaration && attempt(() => asSubject(evaluator.valueOf(declaration), declaration, evaluator));
  if (subject) return offer([subjectTypeNamed(subject.type)], subject.data);
  const sort = ast.isNetwork(declaration)
    ? 'network'
    : ast.isDefinition(declaration)
      ? declaration.category
      : undefined;
  const known = SUBJECT_TYPES.filter(({ name }) => name === sort);
  return offer(known.length > 0 ? known : SUBJECT_TYPES);
}

function unique<T extends { name: string }>(items: T[]): T[] {
  return items.filter((item, i) => items.findIndex(({ name }) => name === item.name) === i);
}

/** Half-typed text fails to evaluate in any number of ways, and none of them is news to the user. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** What the study around a node may name. */
export function studiedBy(node: AstNode, evaluator: Evaluator): Studied {
  const study = AstUtils.getContainerOfType(node, ast.isStudy);
  return studiedTogether(study ? declaredSubjects(study, evaluator) : [], evaluator);
}

export function studiedTogether(subjects: ast.Declaration[], evaluator: Evaluator): Studied {
  const all = (subjects.length > 0 ? subjects : [undefined]).map((subject) => studied(subject, evaluator));
  return {
    ...all[0],
    metrics: unique(all.flatMap(({ metrics }) => metrics)),
    parts: [...new Set(all.flatMap(({ parts }) => parts))],
  };
}

/** The parameters and paths that a study's search chooses. */
export function searchedNames({ searches }: ast.Study): string[] {
  return searches
    .flatMap(({ span, objective, ranges }) => (span ? [objective] : ranges.flatMap(({ targets }) => targets)))
    .flatMap((node) => node?.$cstNode?.text.replace(/\s/g, '') ?? []);
}

export function variedNames(study: ast.Study): string[] {
  const swept = study.sweeps.flatMap(({ targets }) => targets.map((target) => partsOf(target).join('.')));
  return [...swept, ...searchedNames(study)];
}
