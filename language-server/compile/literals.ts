import type { CstNode } from 'langium';
import { PLAIN } from '../catalogue/dimensions.js';
import { withoutRoundOff } from '../catalogue/functions.js';
import { kindsOf } from '../catalogue/index.js';
import { adviceOnUnit } from '../catalogue/unit-mistakes.js';
import { unitNamed } from '../catalogue/units.js';
import type * as ast from '../generated/ast.js';
import { fail, placeOf } from './problem.js';
import { listed } from './spelling.js';
import { standardMeant } from './synonyms.js';
import type { Quantity } from './value.js';

export function literalValue(node: ast.NumberLiteral): Quantity {
  const unit =
    node.unit === undefined ? { size: 1, dimension: PLAIN } : (unitNamed(node.unit) ?? failUnit(node, node.unit));
  const value = unit.size === 1 ? node.value : withoutRoundOff(node.value * unit.size);
  if (!Number.isFinite(value)) fail(node, 'range', 'This number is too large.');
  return { type: 'number', value, dimension: unit.dimension, node, literal: node };
}

function failUnit(node: ast.NumberLiteral, name: string): never {
  const whole = placeOf(node);
  const standard =
    /^(802\.?11|11(?!b$))/.test(whole.text) && !/^11\s/.test(whole.text) ? standardMeant(whole.text) : undefined;
  const isPhy = 'name' in node.$container && node.$container.name === 'phy';
  if (standard ?? (isPhy && whole.text === '11b')) failStandard(whole, standard ?? 'dot11b');
  const at = placeOf(node, 'unit');
  const { advice, units } = adviceOnUnit(name);
  const fixes = units.map((text) =>
    text
      ? { title: `Change to ${text}`, at, text }
      : { title: `Remove ${name}`, at: whole, text: placeOf(node, 'value').text },
  );
  return fail(at, 'unknown-name', `\`${name}\` is not a unit. ${advice}`, fixes);
}

/** The message for a standard that is written as people say it, and whether the language has it. */
export function adviceOnStandard(standard: string): { message: string; exists: boolean } {
  const names = kindsOf('phy').map(({ name }) => name);
  const exists = names.includes(standard);
  const message = exists
    ? `The standard 802.11${standard.slice('dot11'.length)} is written \`${standard}\`.`
    : `There is no PHY for 802.11${standard.slice('dot11'.length)}. Choose from ${listed(names)}.`;
  return { message, exists };
}

export function failStandard(at: CstNode, standard: string): never {
  const { message, exists } = adviceOnStandard(standard);
  return fail(at, 'unknown-name', message, exists ? [{ title: `Change to ${standard}`, at, text: standard }] : []);
}
