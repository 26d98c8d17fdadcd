import type { AstNode } from 'langium';
import type { Evaluator } from '../compile/evaluator.js';
import * as ast from '../generated/ast.js';
import { aboutMetric } from './markdown.js';
import { studiedBy } from './meaning.js';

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
  if (ast.isMetricReference(node)) {
    const metric = studiedBy(node, evaluator).metrics.find(({ name }) => name === node.target.$refText);
    return metric && aboutMetric(metric);
  }
  if (feature === 'subject' || feature === 'param') return evaluator.lookup(node, text);
  return ast.isCondition(node) ? node.parts.find((part) => part.$refText === text)?.ref : undefined;
}
