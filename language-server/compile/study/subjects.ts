import { AstUtils, type AstNode } from 'langium';
import { TOTAL } from '../../../src/engine/measurement.js';
import type { Subject } from '../../../src/study/subject.js';
import { KINDS } from '../../catalogue/index.js';
import { built } from '../../catalogue/property-types.js';
import * as ast from '../../generated/ast.js';
import type { MemberBlock } from '../block.js';
import type { Evaluator } from '../evaluator.js';
import { interiorOf, type Names } from '../paths.js';
import { fail, failUnknown, mapAll, placeOf } from '../problem.js';
import { describeValue, type Value } from '../value.js';

export function lineOf(node: AstNode): number {
  return placeOf(node).range.start.line + 1;
}

/** Those of a study's subjects that are declared. */
export function declaredSubjects(study: ast.Study, names: Names): ast.Declaration[] {
  return study.subjects.flatMap(({ $refText }) => names.lookup(study, $refText) ?? []);
}

export function studiedDeclarations(node: ast.Study, evaluator: Evaluator): ast.Declaration[] {
  const names = node.subjects.map(({ $refText }) => $refText);
  return mapAll(names, (name, i) => {
    const at = placeOf(node, 'subjects', i);
    if (names.indexOf(name) !== i) fail(at, 'duplicate', `\`${name}\` is listed twice.`);
    const declared = (): string[] => evaluator.visible(node).map((each) => each.name);
    return evaluator.lookup(node, name) ?? failUnknown(at, name, `\`${name}\` is not declared.`, declared(), false);
  });
}

/** A `param` may hold what is studied, so that a sweep can run over several traffics or systems. */
export function asSubject(value: Value, user: AstNode, evaluator: Evaluator): Subject {
  const kind = value.type === 'recipe' ? KINDS.find(({ name }) => name === value.construct.kind) : undefined;
  const category = value.type === 'built' ? value.category : kind?.category.name;
  if (category !== 'system' && category !== 'network' && category !== 'traffic') {
    const message = `A study is of a network, a system, a chain or a traffic, but this is ${describeValue(value)}.`;
    return fail(placeOf(user, 'subjects'), 'type', message);
  }
  const data = evaluator.read(built({ name: category }), value, 'A study');
  return category === 'system'
    ? { type: (data as Subject).type, data: (data as Subject).data }
    : { type: category, data };
}

export function isStudiable(declaration: ast.Declaration): boolean {
  return declaration.$type === 'Definition' ? declaration.category !== 'phy' : declaration.$type !== 'Param';
}

/** The study that a file with none most likely wants: of its last network or system, or else of a traffic. */
export function firstStudy(evaluator: Evaluator): string | undefined {
  const { scenario } = evaluator.context;
  const candidates = [...evaluator.visible(scenario), ...scenario.declarations].filter(isStudiable);
  const subject =
    candidates.findLast((each) => !ast.isDefinition(each) || each.category === 'system') ?? candidates.at(-1);
  return subject && `study first of ${subject.name} { }`;
}

/** It follows the name of the file. */
export function noStudyAdvice(evaluator: Evaluator): string {
  const study = firstStudy(evaluator);
  const advice = study ? `Add \`${study}\`` : 'Declare a `network cell { … }`, and add `study first of cell { }`';
  return `has no study, so there is nothing to compute. ${advice}.`;
}

/** Where a subject is in several variants, the first one counts. */
export function subjectLines(subjects: ast.Declaration[], study: ast.Study, names: Names): Record<string, number> {
  const named = (members: readonly MemberBlock[] = [], prefix = ''): [string, AstNode][] =>
    members.flatMap((member) => [
      [prefix + member.name, member.node],
      ...named(member.members, `${prefix}${member.name}.`),
    ]);
  const lines = new Map<string, number>();
  for (const subject of subjects) {
    const nodes: [string, AstNode][] = [[TOTAL, subject], ...named(interiorOf(subject, names)?.block.members)];
    for (const [name, node] of nodes)
      if (!lines.has(name) && AstUtils.findRootNode(node) === study.$container) lines.set(name, lineOf(node));
  }
  return Object.fromEntries(lines);
}

const mentions = new WeakMap<AstNode, { references: ast.Reference[]; names: string[] }>();

function mentionsIn(node: AstNode): { references: ast.Reference[]; names: string[] } {
  let known = mentions.get(node);
  if (!known) {
    const nodes = AstUtils.streamAst(node).toArray();
    const references = nodes.filter(ast.isReference);
    const links = [
      ...references.map(({ target }) => target),
      ...nodes.flatMap((each) =>
        ast.isNetwork(each) || ast.isExtension(each) ? (each.base ?? []) : ast.isStudy(each) ? each.subjects : [],
      ),
    ];
    mentions.set(node, (known = { references, names: [...new Set(links.map(({ $refText }) => $refText))] }));
  }
  return known;
}

/** The nodes with every declaration that they name, at any depth. */
export function reachableFrom(starts: readonly AstNode[], names: Names): Set<AstNode> {
  const reached = new Set(starts);
  for (const node of reached) {
    const written = (ast.isParam(node) && names.overrideOf?.(node)) || node;
    for (const name of mentionsIn(written).names) reached.add(names.lookup(written, name) ?? node);
  }
  return reached;
}

/** The properties of the subjects that have the parameter as their whole value. */
export function propertiesSetBy(param: ast.Param, subjects: readonly ast.Declaration[], names: Names): ast.Property[] {
  return [...reachableFrom(subjects, names)]
    .flatMap((node) => mentionsIn(node).references)
    .flatMap(({ target, $container }) =>
      target.$refText === param.name && ast.isProperty($container) ? [$container] : [],
    );
}
