import type { AstNode, CstNode } from 'langium';
import { CHAIN_KINDS } from '../catalogue/chains.js';
import { kindsOf } from '../catalogue/index.js';
import type { Kind, Property } from '../catalogue/kind.js';
import type * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { blockOf, extended, type Block } from './block.js';
import { kindNamed, propertyNamed, soleKind } from './kinds.js';

// Where a path such as `ap.downlink.users` leads. It goes by the text alone, so it holds for files with errors too.

export interface Names {
  lookup(from: AstNode, name: string): ast.Declaration | undefined;
  /** What is set from outside in place of a parameter's value. */
  overrideOf?(param: ast.Param): ast.Expression | undefined;
}

/** A block, as far as a path may look into it. */
export interface Interior {
  kind: Kind;
  block: Pick<Block, 'properties' | 'members'>;
}

/** The network after all that it extends. If the first one has a base too, that base is at fault. */
export function ancestry(network: ast.Network, names: Names): ast.Network[] {
  const line = [network];
  while (line[0].base && line.length <= LIMITS.nesting) {
    const base = names.lookup(line[0], line[0].base.$refText);
    if (base?.$type !== 'Network' || line.includes(base)) break;
    line.unshift(base);
  }
  return line;
}

export function networkBlock(line: readonly ast.Network[]): Block {
  return line.map((network) => blockOf(network, network.name)).reduce((base, heir) => extended(base, heir));
}

export function interiorOf(
  node: ast.Declaration | ast.Expression | undefined,
  names: Names,
  category?: string,
  depth = 0,
): Interior | undefined {
  if (!node || depth > LIMITS.nesting) return undefined;
  const next = (to: typeof node | undefined, of = category): Interior | undefined =>
    interiorOf(to, names, of, depth + 1);
  const ofKind = (name: string, properties: ast.Property[] = []): Interior | undefined => {
    const kind = kindNamed(name, category);
    return kind && { kind, block: { properties } };
  };
  switch (node.$type) {
    case 'Network':
      return { kind: kindsOf('network')[0], block: networkBlock(ancestry(node, names)) };
    case 'Chain':
      return { kind: CHAIN_KINDS[node.time], block: node };
    case 'Definition':
      return next(node.value, node.category);
    case 'Param':
      return next(names.overrideOf?.(node) ?? node.value);
    case 'Parenthesized':
      return next(node.inner);
    case 'Construct':
      return ofKind(node.kind, node.body?.properties);
    case 'Reference':
      return next(names.lookup(node, node.target?.$refText)) ?? ofKind(node.target?.$refText);
    case 'Extension': {
      const base = next(names.lookup(node, node.base?.$refText));
      return base && { ...base, block: { properties: [...(node.body?.properties ?? []), ...base.block.properties] } };
    }
    default:
      return undefined;
  }
}

export function stepInto({ kind, block }: Interior, name: string, names: Names): Interior | undefined {
  const member = block.members?.find((each) => each.name === name);
  const memberKind = kind.members?.find((each) => each.name === member?.node.kind);
  if (member && memberKind) return { kind: memberKind, block: member };
  const type = propertyNamed(kind, name)?.type;
  if (!type?.category || type.isList) return undefined;
  const written = block.properties.find((each) => each.name === name);
  if (written) return interiorOf(written.value, names, type.category.name);
  const implied = soleKind(type);
  return implied && { kind: implied, block: { properties: [] } };
}

/** The interior of the declaration, and each that the path passes through, as far as it leads. */
export function walk(declaration: ast.Declaration | undefined, path: readonly string[], names: Names): Interior[] {
  const passed: Interior[] = [];
  for (let at = interiorOf(declaration, names); at;) {
    passed.push(at);
    at = passed.length <= path.length ? stepInto(at, path[passed.length - 1], names) : undefined;
  }
  return passed;
}

/** The property at the end of a path. */
export interface Destination {
  /** Those that have it. */
  declarations: ast.Declaration[];
  /** From inside each of them. */
  path: string[];
  property: Property<unknown>;
  /** The member that holds it. */
  owner?: string;
}

/** A path starts inside what is studied, or else with the name of a declaration. */
export function startsOf(
  path: readonly string[],
  subjects: readonly ast.Declaration[],
  from: AstNode,
  names: Names,
): [declarations: ast.Declaration[], path: string[]][] {
  const named = path.length > 1 ? names.lookup(from, path[0]) : undefined;
  const inside: [ast.Declaration[], string[]] = [[...subjects], [...path]];
  return named ? [inside, [[named], path.slice(1)]] : [inside];
}

export function destinationOf(
  whole: readonly string[],
  subjects: readonly ast.Declaration[],
  from: AstNode,
  names: Names,
): Destination | undefined {
  for (const [candidates, path] of startsOf(whole, subjects, from, names)) {
    const found = candidates.flatMap((declaration) => {
      const passed = walk(declaration, path.slice(0, -1), names);
      const property = propertyNamed(passed.at(path.length - 1)?.kind, path.at(-1));
      const members = path.filter(
        (name, i) => i < path.length - 1 && passed[i]?.block.members?.some((each) => each.name === name),
      );
      return property ? [{ declaration, property, owner: members.join('.') || undefined }] : [];
    });
    if (found.length > 0) return { ...found[0], declarations: found.map(({ declaration }) => declaration), path };
  }
  return undefined;
}

export function namesIn({ kind, block }: Interior): string[] {
  return [...(block.members ?? []).map(({ name }) => name), ...Object.keys(kind.properties)];
}

/** Why a path leads to no property: the index of the name at fault, a sentence, and what could stand there. */
export function strayOf(
  whole: readonly string[],
  subjects: readonly ast.Declaration[],
  from: AstNode,
  names: Names,
): { index: number; message: string; candidates: string[] } {
  const tries = startsOf(whole, subjects, from, names).flatMap(([declarations, path]) =>
    declarations.map((declaration) => {
      const passed = walk(declaration, path, names);
      return { declaration, last: passed.at(-1), index: whole.length - path.length + passed.length - 1 };
    }),
  );
  const { declaration, last, index = 0 } = tries.filter((each) => each.last).sort((a, b) => b.index - a.index)[0] ?? {};
  if (!last) return { index: 0, message: `\`${whole[0]}\` has no properties.`, candidates: [] };
  const holder = index === 0 ? declaration.name : whole.slice(0, index).join('.');
  const candidates = namesIn(last);
  if (index === whole.length)
    return {
      index: index - 1,
      message: `\`${holder}\` is no property; name one of its own, as in \`${holder}.${candidates[0]}\`.`,
      candidates: [],
    };
  if (!candidates.includes(whole[index]))
    return { index, message: `\`${holder}\` has no \`${whole[index]}\`.`, candidates };
  const advice = last.block.properties.some(({ name }) => name === whole[index]) ? '' : ' Give it a value first.';
  return { index, message: `\`${whole[index]}\` has no \`${whole[index + 1]}\` here.${advice}`, candidates: [] };
}

/** The full paths of the members' properties that have this name. */
export function pathsTo(name: string, { kind, block }: Interior, names: Names): string[] {
  return namesIn({ kind, block }).flatMap((step) => {
    const inner = stepInto({ kind, block }, step, names);
    if (!inner) return [];
    const deeper = inner.block.members ? pathsTo(name, inner, names) : [];
    return [...(propertyNamed(inner.kind, name) ? [name] : []), ...deeper].map((rest) => `${step}.${rest}`);
  });
}

export function partsOf(path: ast.Path): string[] {
  return path.parts.map((part) => part.$refText);
}

/** A property set from outside the file. */
export interface Setting {
  path: readonly string[];
  value: ast.Expression;
  at: CstNode;
}
