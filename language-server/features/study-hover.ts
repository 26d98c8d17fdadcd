import { AstUtils, type AstNode } from 'langium';
import { TOTAL } from '../../src/engine/measurement.js';
import { FUNCTIONS } from '../catalogue/functions.js';
import type { Evaluator } from '../compile/evaluator.js';
import { destinationOf, interiorOf, partsOf } from '../compile/paths.js';
import { declaredSubjects } from '../compile/study/subjects.js';
import * as ast from '../generated/ast.js';
import { aboutKeyword } from './keywords.js';
import { aboutMetric, aboutProperty, sentence } from './markdown.js';
import { propertyNamed, studiedBy, type Studied } from './meaning.js';
import { isInQuestion } from './scope.js';

/**
 * What a keyword, or a name inside a study, means: as Markdown, or as the node that declares it. `feature` is the part
 * of `node` under the pointer, and is absent for a keyword.
 */
export function meaningOfWord(
  node: AstNode,
  feature: string | undefined,
  text: string,
  evaluator: Evaluator,
): string | AstNode | undefined {
  const isKeyword =
    feature === undefined || feature === 'goal' || feature === 'log' || feature === 'category' || feature === 'time';
  if (isKeyword) return ast.isSimulate(node) ? undefined : aboutKeyword(text);
  if (feature === 'subjects' || feature === 'base') return evaluator.lookup(node, text);
  if (ast.isPath(node)) return aboutPath(node, partsOf(node).lastIndexOf(text), evaluator);
  if (ast.isProperty(node) && ast.isExtension(node.$container.$container)) {
    const property = propertyNamed(interiorOf(node.$container.$container, evaluator)?.kind, node.name);
    return property && aboutProperty(property);
  }
  if (ast.isReference(node) && text === 'infinite') return aboutKeyword(text);
  const isUnlinked = (ast.isReference(node) && !node.target.ref) || (ast.isCall(node) && !FUNCTIONS.has(text));
  const isColour = ast.isProperty(node.$container) && node.$container.name === 'colour';
  return isUnlinked && (isInQuestion(node) || isColour)
    ? aboutMetricNamed(text, studiedBy(node, evaluator))
    : undefined;
}

function aboutMetricNamed(name: string, { metrics }: Studied): string | undefined {
  const metric = metrics.find((each) => each.name === name);
  return metric && aboutMetric(metric);
}

function aboutPath(node: ast.Path, index: number, evaluator: Evaluator): string | AstNode | undefined {
  const path = partsOf(node);
  const name = path[index];
  const linked = node.parts[index]?.ref;
  if (linked) return linked;
  if (name === TOTAL) return 'The whole system: all its groups and flows together.';
  const study = AstUtils.getContainerOfType(node, ast.isStudy);
  const property =
    study && destinationOf(path.slice(0, index + 1), declaredSubjects(study, evaluator), node, evaluator)?.property;
  const studied = studiedBy(node, evaluator);
  const figure = Object.hasOwn(studied.figures, name) && studied.figures[name];
  const chart = studied.charts.includes(name) && 'A chart of several metrics that belong together.';
  const result = ast.isSweep(node.$container) ? undefined : aboutMetricNamed(name, studied);
  return result ?? (property ? aboutProperty(property) : (figure && sentence(figure)) || chart || undefined);
}
