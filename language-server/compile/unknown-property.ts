import { KINDS, withMembers } from '../catalogue/index.js';
import type { Kind } from '../catalogue/kind.js';
import type * as ast from '../generated/ast.js';
import { fail, failUnknown, placeOf } from './problem.js';
import { closest, listed } from './spelling.js';
import { synonymOf } from './synonyms.js';

const MOST_NAMED = { holders: 4, properties: 8 };

/** A property of another kind is no misspelling, so it gets the place where it belongs, and no look-alike. */
export function failProperty(property: ast.Property, kind: Kind): never {
  const { name } = property;
  const at = placeOf(property, 'name');
  const message = `\`${kind.name}\` has no property \`${name}\`.`;
  const names = Object.keys(kind.properties);
  const kinds = withMembers(KINDS);
  const all = kinds.flatMap(({ properties }) => Object.keys(properties));
  const isPlural = names.some((own) => own === `${name}s` || `${own}s` === name);
  const isOwn =
    isPlural || synonymOf(name, names) !== undefined || (!all.includes(name) && closest(name, names) !== undefined);
  const meant = isOwn ? undefined : all.includes(name) ? name : synonymOf(name, all)?.name;
  if (!meant) return failUnknown(at, name, message, names);

  const holders = kinds.filter((other) => Object.hasOwn(other.properties, meant));
  const inner = withMembers(kind.members ?? []);
  const [nearest] = [
    holders.filter((other) => inner.includes(other)),
    holders.filter(({ category }) => category === kind.category),
    holders,
  ].filter(({ length }) => length > 0);
  const places = listed([...new Set(nearest.map((other) => other.name))].slice(0, MOST_NAMED.holders));
  const own =
    names.length > 0 && names.length <= MOST_NAMED.properties ? ` \`${kind.name}\` has ${listed(names, 'and')}.` : '';
  return fail(at, 'unknown-name', `${message} \`${meant}\` belongs in ${places}.${own}`);
}
