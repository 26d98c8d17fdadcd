import type { AstNode } from 'langium';
import { formatQuantity } from '../../src/study/units.js';
import { aboutDimension, type Dimension } from '../catalogue/dimensions.js';
import type { Construct, NumberLiteral } from '../generated/ast.js';

interface Located {
  /** The expression that a message about the value points at. */
  node: AstNode;
}

/** A number in SI units. */
export interface Quantity extends Located {
  type: 'number';
  value: number;
  dimension: Dimension;
  /** Where it was written, when no arithmetic lies between. */
  literal?: NumberLiteral;
}

export interface ListValue extends Located {
  type: 'list';
  items: Value[];
  /** The numbers in it at any depth. */
  entries: number;
}

export interface TextValue extends Located {
  type: 'text';
  text: string;
}

/** The `_` that balances a row. */
export interface Balance extends Located {
  type: 'balance';
}

/** A name that nothing declares. Whatever reads it decides whether it is a choice, a kind or a mistake. */
export interface Word extends Located {
  type: 'word';
  name: string;
  written: AstNode;
}

/** `kind { … }`, built only once its use says which category the kind is from. */
export interface Recipe extends Located {
  type: 'recipe';
  construct: Construct;
}

/** A declared traffic, PHY, network, system or chain. */
export interface Built extends Located {
  type: 'built';
  name: string;
  category: string;
  data: unknown;
}

export type Value = Quantity | ListValue | TextValue | Balance | Word | Recipe | Built;

export function showQuantity({ value, dimension }: Pick<Quantity, 'value' | 'dimension'>): string {
  return formatQuantity(value, aboutDimension(dimension).si, 6);
}

/** For "…, but this is a list". */
export function describeValue(value: Value): string {
  switch (value.type) {
    case 'number':
      return `${aboutDimension(value.dimension).noun} (${showQuantity(value)})`;
    case 'list':
      return value.items[0]?.type === 'list' ? 'a matrix' : 'a list';
    case 'text':
      return 'a text';
    case 'balance':
      return '`_`, which stands only on the diagonal of a generator';
    case 'word':
      return `\`${value.name}\``;
    case 'recipe':
      return `\`${value.construct.kind} { … }\``;
    case 'built':
      return `the ${value.category} \`${value.name}\``;
  }
}
