import { AstUtils } from 'langium';
import { ModelError } from '../src/engine/model-error.js';
import type { AnalysisOptions } from './checks/analysis.js';
import { OVERRIDE_TEXTS } from './checks/finding.js';
import { destinationOf, interiorOf, pathsTo, strayOf, type Names, type Setting } from './compile/paths.js';
import { placeOf } from './compile/problem.js';
import { didYouMean, listed } from './compile/spelling.js';
import { declaredSubjects } from './compile/study/subjects.js';
import * as ast from './generated/ast.js';
import type { Workspace } from './prepare.js';

/** Reads what `--set` and the sliders give: source text, by a parameter's name or a property's path. */
export function parseOverrides(
  texts: Record<string, string>,
  root: ast.Scenario,
  workspace: Workspace,
): Pick<AnalysisOptions, 'overrides' | 'settings'> {
  const { environment } = workspace;
  const overrides = new Map<ast.Param, ast.Expression>();
  const settings = new Map<ast.Declaration, Setting[]>();
  const names: Names = {
    lookup(from, name) {
      const scenario = AstUtils.findRootNode(from);
      return environment.lookup(scenario.$document ? (scenario as ast.Scenario) : root, name);
    },
    overrideOf: (param) => overrides.get(param),
  };
  const paths = Object.entries(texts).filter(([name, text]) => {
    const param = environment.lookup(root, name);
    if (ast.isParam(param)) overrides.set(param, parseValue(name, text, workspace));
    return !ast.isParam(param);
  });
  if (paths.length === 0) return { overrides };

  const visible = environment.visible(root);
  const studied = [...new Set(root.studies.flatMap((study) => declaredSubjects(study, names)))];
  const subjects = studied.length > 0 ? studied : visible.filter(ast.isNetwork);
  for (const [name, text] of paths) {
    const destination = destinationOf(name.split('.'), subjects, root, names);
    if (!destination) throw new ModelError(whyNot(name, subjects, visible, root, names));
    const value = parseValue(name, text, workspace);
    for (const declaration of destination.declarations)
      settings.set(declaration, [
        ...(settings.get(declaration) ?? []),
        { path: destination.path, value, at: placeOf(value) },
      ]);
  }
  return { overrides, settings };
}

function whyNot(
  name: string,
  subjects: ast.Declaration[],
  visible: ast.Declaration[],
  root: ast.Scenario,
  names: Names,
): string {
  const path = name.split('.');
  if (path.length > 1) {
    const { index, message, candidates } = strayOf(path, subjects, root, names);
    return `Cannot set \`${name}\`. ${message}${didYouMean(path[index], candidates)}`;
  }
  const interiors = subjects.flatMap((subject) => interiorOf(subject, names) ?? []);
  const meant = [...new Set(interiors.flatMap((interior) => pathsTo(name, interior, names)))].slice(0, 4);
  const params = visible.filter(ast.isParam).map((param) => param.name);
  const advice = meant.length > 0 ? ` A property is named by its path: ${listed(meant)}.` : didYouMean(name, params);
  return `There is no \`param ${name}\` to set.${advice}`;
}

function parseValue(name: string, text: string, { language }: Workspace): ast.Expression {
  const { value, lexerErrors, parserErrors } = language.parser.LangiumParser.parse<ast.Scenario>(
    `param value = ${text}`,
  );
  const isOneValue = value.declarations.length === 1 && value.imports.length + value.studies.length === 0;
  const error = [...lexerErrors, ...parserErrors].at(0)?.message ?? (isOneValue ? undefined : 'It must be one value.');
  if (error) throw new ModelError(`Cannot set \`${name}\` to \`${text}\`. ${error}`);
  OVERRIDE_TEXTS.set(value, `${name} = ${text}`);
  return (value.declarations[0] as ast.Param).value;
}
