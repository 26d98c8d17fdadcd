import { AstUtils, type AstNode } from 'langium';
import type { Measure } from '../../src/engine/chains/chain.js';
import { aboutDimension, PLAIN, type Dimension } from '../catalogue/dimensions.js';
import { isTimeUnit, unitNamed } from '../catalogue/units.js';
import * as ast from '../generated/ast.js';
import type { Evaluator } from './evaluator.js';
import { FormulaCompiler, variableTerm } from './formula-compiler.js';
import { fail, failUnknown, mapAll, placeOf } from './problem.js';
import { closest } from './spelling.js';

/** Compiles expressions of a chain's state. A state variable hides a declaration of its name. */
export function stateCompiler(chain: ast.Chain, variables: string[], evaluator: Evaluator): FormulaCompiler {
  const indexOf = (node: AstNode): number => (ast.isReference(node) ? variables.indexOf(node.target.$refText) : -1);
  const measures = chain.measures.map(({ name }) => name);
  const checkName = (node: ast.Reference): void => {
    const name = node.target.$refText;
    if (evaluator.evaluate(node).type !== 'word' || (measures.includes(name) ? isTimeUnit(name) : unitNamed(name)))
      return;
    if (measures.includes(name)) {
      const advice = AstUtils.hasContainerOfType(node, ast.isMeasure)
        ? 'Make a measure of the part that has the variable, and combine the measures, as in `square - mean ^ 2`.'
        : 'A rule can use only the state variables.';
      fail(
        node,
        'type',
        `\`${name}\` is a measure, an average over all states, and has no value in one state. ${advice}`,
      );
    }
    const own = [...variables, ...measures];
    if (closest(name, own)) failUnknown(placeOf(node), name, `\`${name}\` is not declared.`, own);
  };
  const has = (node: AstNode): boolean => indexOf(node) >= 0;
  return new FormulaCompiler(
    { noun: 'a state variable', has, term: (node) => variableTerm(indexOf(node), PLAIN, node), checkName },
    evaluator,
  );
}

/** A measure of the state is averaged; a measure of measures is computed from their averages. */
export function compileMeasures(
  chain: ast.Chain,
  variables: string[],
  evaluator: Evaluator,
): { measures: Measure[]; derived: Measure[] } {
  const measureOf = (node: AstNode): ast.Measure | undefined => {
    const name = ast.isReference(node) ? node.target.$refText : '';
    const measure = chain.measures.find((each) => each.name === name);
    const isUnit =
      ast.isBinary(node.$container) &&
      node.$container.operator === '/' &&
      node.$container.right === node &&
      unitNamed(name);
    const isItself = AstUtils.getContainerOfType(node, ast.isMeasure) === measure;
    return variables.includes(name) || evaluator.lookup(node, name) || (isUnit && isItself) ? undefined : measure;
  };
  const isDerived = ({ value }: ast.Measure): boolean => {
    const names = AstUtils.streamAst(value).filter(ast.isReference).toArray();
    return names.some(measureOf) && !names.some(({ target }) => variables.includes(target.$refText));
  };
  const compiled = new Map<ast.Measure, { measure: Measure; dimension: Dimension; index: number }>();
  const underway = new Set<ast.Measure>();
  const compile = (node: ast.Measure, compiler: FormulaCompiler): { dimension: Dimension; index: number } => {
    const known = compiled.get(node);
    if (known) return known;
    if (underway.has(node)) fail(placeOf(node, 'name'), 'cycle', `\`${node.name}\` is defined in terms of itself.`);
    underway.add(node);
    const { formula, sample } = evaluator.deeper(node, () => compiler.term(node.value));
    const { dimension } = sample;
    const entry = {
      measure: { name: node.name, unit: aboutDimension(dimension).si, value: formula },
      dimension,
      index: compiled.size,
    };
    compiled.set(node, entry);
    return entry;
  };
  const ofState = stateCompiler(chain, variables, evaluator);
  const ofMeasures: FormulaCompiler = new FormulaCompiler(
    {
      noun: 'a measure',
      has: (node) => measureOf(node) !== undefined,
      term(node) {
        const { index, dimension } = compile(measureOf(node) as ast.Measure, ofMeasures);
        return variableTerm(index, dimension, node);
      },
    },
    evaluator,
  );
  const averaged = chain.measures.filter((node) => !isDerived(node));
  mapAll(averaged, (node) => compile(node, ofState));
  for (const node of chain.measures) compile(node, ofMeasures);
  const all = [...compiled.values()].map(({ measure }) => measure);
  return { measures: all.slice(0, averaged.length), derived: all.slice(averaged.length) };
}
