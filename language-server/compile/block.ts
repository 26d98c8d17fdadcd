import type { CstNode } from 'langium';
import type * as ast from '../generated/ast.js';
import { placeOf, type Fix } from './problem.js';

/** Something written with properties in braces. */
export interface Block {
  name: string;
  /** Where a message about the whole block points. */
  head: CstNode;
  properties: readonly ast.Property[];
  members?: readonly MemberBlock[];
  /** The braces that a quick fix writes into. A bare kind has none. */
  body?: ast.Body;
}

export interface MemberBlock extends Block {
  node: ast.Member;
}

/** Finding the head in the text is slow, and is seldom needed. */
export function blockOf(node: ast.Network | ast.Construct | ast.Member | ast.Simulate, name: string): Block {
  const { body } = node;
  return {
    name,
    body,
    properties: body.properties,
    members: body.members.map((member) => Object.assign(blockOf(member, member.name), { node: member })),
    get head() {
      return placeOf(node, node.$type === 'Construct' ? 'kind' : 'name');
    },
  };
}

/** The edit that gives a property the value `text`, whether or not it is written. */
export function settingEdit(block: Block, name: string, text: string): Omit<Fix, 'title'> | undefined {
  const { body } = block;
  const written = (body ?? block).properties.find((property) => property.name === name);
  if (written) return { at: placeOf(written.value), text };
  const entry = `${name} = ${text}`;
  if (!body) {
    const { head } = block;
    return head.text === block.name ? { at: head, text: `${head.text} { ${entry} }` } : undefined;
  }
  const braces = placeOf(body);
  const [last, firstMember] = [body.properties.at(-1), body.members.at(0)];
  const neighbour = last ?? firstMember;
  if (!neighbour) return { at: braces, text: `{ ${entry}${braces.text.slice(1).replace(/^\s*}$/, ' }')}` };
  const at = placeOf(neighbour);
  const lineStart = /\r?\n[ \t]*$/.exec(braces.text.slice(0, at.offset - braces.offset))?.[0];
  return { at, text: (last ? [at.text, entry] : [entry, at.text]).join(lineStart ?? ', ') };
}
