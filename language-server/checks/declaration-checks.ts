import { AstUtils } from 'langium';
import { loadFactor } from '../../src/engine/wifi/models/shared/capacity.js';
import type { Network } from '../../src/engine/wifi/network.js';
import { formatNumber } from '../../src/study/units.js';
import { KINDS } from '../catalogue/index.js';
import { built } from '../catalogue/property-types.js';
import type { Evaluator } from '../compile/evaluator.js';
import { fail, failUnknown, mapAll, placeOf, type Problem } from '../compile/problem.js';
import type { Value } from '../compile/value.js';
import * as ast from '../generated/ast.js';

function namesMustBeFree(declaration: ast.Declaration, evaluator: Evaluator): Problem[] {
  const { name } = declaration;
  const at = placeOf(declaration, 'name');
  if (name === '_' || name === 'infinite')
    fail(at, 'reserved-name', `\`${name}\` has a meaning of its own; choose another name.`);
  const first = evaluator.lookup(declaration, name);
  if (!first || first === declaration) return [];
  return fail(at, 'duplicate', `\`${name}\` is already declared on line ${placeOf(first).range.start.line + 1}.`);
}

function declarationsMustEvaluate(declaration: ast.Declaration, evaluator: Evaluator): Problem[] {
  const value = evaluator.valueOf(declaration);
  if (declaration.$type === 'Param') checkLoose(value, evaluator);
  return [];
}

/** What a `param` holds is normally judged where it is used; this catches what could be right nowhere. */
function checkLoose(value: Value, evaluator: Evaluator): void {
  if (value.type === 'word' && !evaluator.isKnown(value)) evaluator.failUndeclared(value);
  if (value.type === 'list') mapAll(value.items, (item) => checkLoose(item, evaluator));
  if (value.type !== 'recipe') return;
  const { construct } = value;
  const kinds = KINDS.filter(({ name }) => name === construct.kind);
  if (kinds.length === 1) evaluator.read(built(kinds[0].category), value, 'This');
  if (kinds.length > 0) return;
  const names = KINDS.map(({ name }) => name);
  failUnknown(placeOf(construct, 'kind'), construct.kind, `There is no kind \`${construct.kind}\`.`, names);
}

/** `6/h` is six an hour, even where `h` is declared. */
function unitsShouldNotHideNames(declaration: ast.Declaration, evaluator: Evaluator): Problem[] {
  const literals = AstUtils.streamAllContents(declaration).filter(ast.isNumberLiteral).toArray();
  return literals.flatMap((literal): Problem[] => {
    const name = literal.unit?.startsWith('/') ? literal.unit.slice(1) : undefined;
    if (!name || evaluator.lookup(literal, name)?.$type !== 'Param' || /\s/.test(placeOf(literal).text)) return [];
    const message = `\`/${name}\` is read as a unit. To divide by the parameter, write \`/ ${name}\`.`;
    return [{ severity: 'warning', code: 'unit-or-name', message, at: placeOf(literal, 'unit') }];
  });
}

function loadShouldFitTheCell(declaration: ast.Declaration, evaluator: Evaluator): Problem[] {
  const value = declaration.$type === 'Network' && evaluator.valueOf(declaration);
  const factor = value && value.type === 'built' ? loadFactor(value.data as Network) : undefined;
  if (factor === undefined || factor <= 1) return [];
  const share = Number.isFinite(factor) ? ` (${formatNumber(100 * factor, 3)}% of it)` : '';
  const message = `The offered load exceeds this cell's capacity${share}, so buffers fill and frames are lost.`;
  return [{ severity: 'info', code: 'overload', message, at: placeOf(declaration, 'name') }];
}

export const DECLARATION_CHECKS = [
  namesMustBeFree,
  declarationsMustEvaluate,
  unitsShouldNotHideNames,
  loadShouldFitTheCell,
];
