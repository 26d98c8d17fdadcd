import type { AstNode, CstNode } from 'langium';
import { formatQuantity } from '../../src/study/units.js';
import { aboutDimension, type Dimension } from '../catalogue/dimensions.js';
import type { Construct, Declaration, NumberLiteral, Param, Property } from '../generated/ast.js';

interface Located {
  /** The expression that a message about the value points at. */
  node: AstNode;
  /** Changes to what it stands for, which apply when that is built. */
  patches?: readonly Patch[];
}

/** A property set from outside its block: by a sweep, by `--set` or by `extends`. */
export interface Patch {
  /** Through members and properties, as in `ap.downlink.users`. */
  path: readonly string[];
  value: Value;
  /** Where the path is written. */
  at: CstNode;
  /** For one of `extends`. */
  written?: Property;
}

export function patched<V extends Value>(value: V, patches: readonly Patch[]): V {
  return patches.length === 0 ? value : { ...value, patches: [...(value.patches ?? []), ...patches] };
}

/** Those that lead on inside the member or property `name`. */
export function patchesInside(patches: readonly Patch[], name: string): Patch[] {
  return patches.flatMap(({ path, ...rest }) =>
    path[0] === name && path.length > 1 ? [{ ...rest, path: path.slice(1) }] : [],
  );
}

/** A number in SI units. */
export interface Quantity extends Located {
  type: 'number';
  value: number;
  dimension: Dimension;
  /** Where it was written, when no arithmetic lies between. */
  literal?: NumberLiteral;
  /** It stands for a value that is known only later, and has only its dimension. */
  isSample?: true;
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
  declaration: Exclude<Declaration, Param>;
}

export type Value = Quantity | ListValue | TextValue | Balance | Word | Recipe | Built;

export function showQuantity({ value, dimension }: Pick<Quantity, 'value' | 'dimension'>): string {
  return formatQuantity(value, aboutDimension(dimension).si, 6);
}

/** For "…, but this is a list". */
export function describeValue(value: Value): string {
  switch (value.type) {
    case 'number':
      return `${aboutDimension(value.dimension).noun}${value.isSample ? '' : ` (${showQuantity(value)})`}`;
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
