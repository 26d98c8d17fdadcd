import { AstUtils, type AstNode } from 'langium';
import type { Evaluator } from '../compile/evaluator.js';
import { interiorOf, pathsTo } from '../compile/paths.js';
import { placeOf, type Problem } from '../compile/problem.js';
import { listed } from '../compile/spelling.js';
import type { CompiledStudy } from '../compile/study/index.js';
import { declaredSubjects, reachableFrom } from '../compile/study/subjects.js';
import * as ast from '../generated/ast.js';

// A parameter that is varied or set, but that does not change what it seems to.

export function unusedVariables(study: CompiledStudy, evaluator: Evaluator): Problem[] {
  return study.unused().map(({ name, at }) => {
    const node = AstUtils.getContainerOfType(at.astNode, ast.isStudy);
    const interior = node && interiorOf(declaredSubjects(node, evaluator)[0], evaluator);
    const paths = interior ? pathsTo(name, interior, evaluator).slice(0, 3) : [];
    const advice = paths.length > 0 ? ` To vary the property, write ${listed(paths)}.` : '';
    return {
      severity: 'warning',
      code: 'unused',
      message: `Nothing in this study uses the parameter \`${name}\`, so its values all give the same results.${advice}`,
      at,
      fixes: paths.map((text) => ({ title: `Change to ${text}`, at, text })),
    };
  });
}

/** A range is evaluated once, so it does not follow a parameter that the study varies. */
export function rangesOnVariables(node: ast.Study, { variables }: CompiledStudy, evaluator: Evaluator): Problem[] {
  // A kind in a list is built at each point, and does follow it.
  const paramsIn = (root: AstNode): ast.Param[] =>
    AstUtils.streamAst(root)
      .filter(ast.isReference)
      .filter((reference) => !AstUtils.hasContainerOfType(reference, ast.isConstruct))
      .map((reference) => evaluator.lookup(reference, reference.target.$refText))
      .filter(ast.isParam)
      .toArray();
  const spans = [...node.sweeps, ...node.searches.flatMap((search) => [search, ...search.ranges])].flatMap(
    ({ span }) => span ?? [],
  );
  return spans.flatMap((span): Problem[] => {
    const read = new Set(paramsIn(span));
    for (const param of read)
      for (const further of paramsIn(evaluator.overrideOf(param) ?? param.value)) read.add(further);
    const other = variables.find(
      ({ param, pinned, at }) => param && !pinned && read.has(param) && at.astNode.$container !== span.$container,
    );
    if (!other) return [];
    const message = `These values use \`${other.name}\` as it is declared, and do not follow its changes in this study. Derive a \`param\` from both instead.`;
    return [{ severity: 'warning', code: 'fixed-range', message, at: placeOf(span) }];
  });
}

/** `studies` are those that will run. */
export function unusedOverrides(evaluator: Evaluator, studies = evaluator.context.scenario.studies): Problem[] {
  const { scenario, overrides, settings } = evaluator.context;
  if (overrides.size === 0 && !settings?.size) return [];
  const values = [...(settings?.values() ?? [])].flat().map(({ value }) => value);
  const starts = studies.length > 0 ? studies : evaluator.visible(scenario).filter((each) => !ast.isParam(each));
  const reached = reachableFrom([...starts, ...values], evaluator);
  const isSearched = (param: ast.Param, study: ast.Study): boolean =>
    study.searches.some(
      ({ span, objective }) => span && ast.isReference(objective) && objective.target.$refText === param.name,
    );
  const warning = (value: ast.Expression, message: string): Problem => ({
    severity: 'warning',
    code: 'unused',
    message,
    at: placeOf(value),
  });
  const nothing = (name: string): string =>
    `${studies.length === 1 ? `The study \`${studies[0].name}\` does not use` : 'Nothing uses'} \`${name}\`, so setting it changes nothing.`;
  return [
    ...[...overrides].flatMap(([param, value]) => {
      if (!reached.has(param)) return [warning(value, nothing(param.name))];
      const users = studies.filter((study) => reachableFrom([study], evaluator).has(param));
      const isChosen = users.length > 0 && users.every((study) => isSearched(param, study));
      return isChosen
        ? [warning(value, `The search chooses \`${param.name}\` itself, so setting it changes nothing.`)]
        : [];
    }),
    ...[...new Set(values)].flatMap((value) => {
      const holders = [...(settings ?? [])]
        .filter(([, own]) => own.some((each) => each.value === value))
        .map(([holder]) => holder);
      return holders.some((holder) => reached.has(holder)) ? [] : [warning(value, nothing(holders[0].name))];
    }),
  ];
}
