import { AstUtils } from 'langium';
import type { Evaluator } from '../compile/evaluator.js';
import { interiorOf, pathsTo } from '../compile/paths.js';
import { placeOf, type Problem } from '../compile/problem.js';
import { listed } from '../compile/spelling.js';
import type { CompiledStudy } from '../compile/study/index.js';
import { declaredSubjects, reachableFrom } from '../compile/study/subjects.js';
import * as ast from '../generated/ast.js';

// A parameter that is varied or set, but that changes nothing.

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
