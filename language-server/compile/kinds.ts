import { AstUtils, type AstNode } from 'langium';
import { CHAIN_KINDS } from '../catalogue/chains.js';
import { figureKind } from '../catalogue/figure.js';
import { KINDS, kindsOf } from '../catalogue/index.js';
import type { Kind, Property, PropertyType } from '../catalogue/kind.js';
import { simulateInTime } from '../catalogue/simulate.js';
import * as ast from '../generated/ast.js';

// The catalogue's entry for a node. It holds for trees with errors too, as no value is needed.

/** Without a category to go by, as in a `param`, the first kind of that name. */
export function kindNamed(name: string, category: string | undefined): Kind | undefined {
  return (category ? kindsOf(category) : KINDS).find((kind) => kind.name === name);
}

export function propertyNamed(kind: Kind | undefined, name: string | undefined): Property<unknown> | undefined {
  return kind && name !== undefined && Object.hasOwn(kind.properties, name) ? kind.properties[name] : undefined;
}

export function kindOf(block: AstNode): Kind | undefined {
  if (ast.isNetwork(block)) return kindsOf('network')[0];
  if (ast.isChain(block)) return CHAIN_KINDS[block.time];
  if (ast.isSimulate(block)) return simulateInTime;
  if (ast.isPlot(block)) return figureKind();
  if (ast.isMember(block)) return kindOf(block.$container.$container)?.members?.find(({ name }) => name === block.kind);
  if (!ast.isConstruct(block) || isInMethods(block)) return undefined;
  const property = AstUtils.getContainerOfType(block, ast.isProperty);
  const category = property
    ? propertyOf(property)?.type.category?.name
    : AstUtils.getContainerOfType(block, ast.isDefinition)?.category;
  return kindNamed(block.kind, category) ?? kindNamed(block.kind, undefined);
}

export function propertyOf({ $container: owner, name }: ast.Property): Property<unknown> | undefined {
  return propertyNamed(kindOf(ast.isBody(owner) ? owner.$container : owner), name);
}

/** Whether it is a method, or an option of one. */
export function isInMethods(node: AstNode): boolean {
  return AstUtils.hasContainerOfType(node, (each) => ast.isProperty(each) && ast.isStudy(each.$container));
}

/** The kind that a property has when it is left out, where it can have only one. */
export function soleKind({ category, choices = [], dimension }: PropertyType<unknown>): Kind | undefined {
  const kinds = category && !dimension && choices.length === 0 ? kindsOf(category.name) : [];
  return kinds.length === 1 ? kinds[0] : undefined;
}
