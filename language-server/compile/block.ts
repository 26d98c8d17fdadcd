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
  // Text that is being typed may have no braces yet.
  const body = node.body as ast.Body | undefined;
  return {
    name,
    body,
    properties: body?.properties ?? [],
    members: body?.members.map((member) => Object.assign(blockOf(member, member.name), { node: member })),
    get head() {
      return placeOf(node, node.$type === 'Construct' ? 'kind' : 'name');
    },
  };
}

/** `base` with the properties and members that `changes` writes. A member of the same name is changed likewise. */
export function extended(base: Block, changes: Block): Block {
  const { properties, members = [] } = changes;
  const inherited = base.members ?? [];
  const namesakes = inherited.map(({ name }) => members.find((member) => member.name === name));
  return {
    name: changes.name,
    body: changes.body,
    properties: [...base.properties.filter(({ name }) => !properties.some((own) => own.name === name)), ...properties],
    members: [
      ...inherited.map((member, i) => {
        const own = namesakes[i];
        return own ? Object.assign(extended(member, own), { node: own.node }) : member;
      }),
      ...members.filter((member) => !namesakes.includes(member)),
    ],
    get head() {
      return changes.head;
    },
  };
}

/** Whether the block itself gives the property at `path`, or the value that holds it. */
export function writes(block: Block, [first, ...rest]: readonly string[]): boolean {
  const member = rest.length > 0 && block.members?.find(({ name }) => name === first);
  return member ? writes(member, rest) : block.properties.some(({ name }) => name === first);
}

type Edit = Omit<Fix, 'title'>;

/** The one edit that gives properties these values, whether or not they are written. */
export function settingEdit(block: Block, texts: Record<string, string>): Edit | undefined {
  const { body } = block;
  const edits: Edit[] = [];
  const entries: string[] = [];
  for (const [name, text] of Object.entries(texts)) {
    const written = (body ?? block).properties.find((property) => property.name === name);
    if (written) edits.push({ at: placeOf(written.value), text });
    else entries.push(`${name} = ${text}`);
  }
  if (!body) {
    const { head } = block;
    const isBare = edits.length === 0 && head.text === block.name;
    return isBare
      ? { at: head, text: `${head.text} { ${entries.join(', ')} }` }
      : edits.length === 1 && entries.length === 0
        ? edits[0]
        : undefined;
  }
  if (edits.length === 1 && entries.length === 0) return edits[0];
  const at = placeOf(body);
  const splices = edits.map(({ at: { offset, end }, text }): Splice => [offset - at.offset, end - at.offset, text]);
  if (entries.length > 0) splices.push(insertion(body, entries));
  const text = splices
    .sort(([a], [b]) => b - a)
    .reduce((whole, [start, end, by]) => whole.slice(0, start) + by + whole.slice(end), at.text);
  return { at, text };
}

/** Offsets count from the opening brace. */
type Splice = [start: number, end: number, text: string];

/** After the last property or before the first member, and on a line of its own where that one has. */
function insertion(body: ast.Body, entries: string[]): Splice {
  const braces = placeOf(body);
  const last = body.properties.at(-1);
  const neighbour = last ?? body.members.at(0);
  if (!neighbour) return [1, 1, ` ${entries.join(', ')}${braces.text === '{}' ? ' ' : ''}`];
  const [start, end] = [placeOf(neighbour).offset - braces.offset, placeOf(neighbour).end - braces.offset];
  const gap = /\r?\n[ \t]*$/.exec(braces.text.slice(0, start))?.[0] ?? ', ';
  return last ? [end, end, gap + entries.join(gap)] : [start, start, entries.join(gap) + gap];
}
