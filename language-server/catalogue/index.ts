import type { Kind } from './kind.js';
import { multiplexerKinds } from './multiplexer.js';
import { networkKinds } from './network.js';
import { phyKinds } from './phy.js';
import { queueKinds } from './queue.js';
import { systemKinds } from './systems.js';
import { traceKinds } from './traces.js';
import { trafficKinds } from './traffic.js';

/** Every kind that is written `kind { … }`. Two categories may each have a kind of one name. */
export const KINDS: Kind[] = [
  ...trafficKinds,
  ...traceKinds,
  ...phyKinds,
  ...networkKinds,
  ...queueKinds,
  ...multiplexerKinds,
  ...systemKinds,
];

export function kindsOf(category: string): Kind[] {
  return KINDS.filter((kind) => kind.category.name === category);
}

export function withMembers(kinds: readonly Kind[]): Kind[] {
  return [...new Set(kinds.flatMap((kind) => [kind, ...withMembers(kind.members ?? [])]))];
}

/** The names that mean something without being declared: kinds, and the choices of their properties. */
export const WORDS = new Set([
  ...KINDS.map(({ name }) => name),
  ...withMembers(KINDS).flatMap((kind) => Object.values(kind.properties).flatMap(({ type }) => type.choices ?? [])),
]);
