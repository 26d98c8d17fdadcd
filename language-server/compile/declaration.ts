import { kindsOf } from '../catalogue/index.js';
import { built } from '../catalogue/property-types.js';
import type * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { blockOf, writes } from './block.js';
import { buildBlock } from './build.js';
import { compileChain } from './chain.js';
import type { Evaluator } from './evaluator.js';
import { ancestry, networkBlock } from './paths.js';
import { fail, failUnknown, placeOf } from './problem.js';
import { patched, type Built, type Patch, type Value } from './value.js';

/** `further` are the changes of one use of the declaration. */
export function buildDeclaration(
  node: Built['declaration'],
  evaluator: Evaluator,
  further: readonly Patch[] = [],
): Built {
  const { name } = node;
  const as = (category: string, data: unknown): Built => ({
    type: 'built',
    name,
    category,
    data,
    node,
    declaration: node,
  });
  const patches = [...evaluator.patchesOf(node), ...further];
  switch (node.$type) {
    case 'Definition': {
      const value = patched(evaluator.evaluate(node.value), patches);
      return as(node.category, evaluator.read(built({ name: node.category }), value, `\`${node.category} ${name}\``));
    }
    case 'Network':
      return as('network', buildNetwork(node, evaluator, patches));
    case 'Chain':
      return as('system', compileChain(node, evaluator, patches));
  }
}

function buildNetwork(node: ast.Network, evaluator: Evaluator, own: Patch[]): unknown {
  const line = ancestry(node, evaluator);
  if (line[0].base) failBase(line, evaluator);
  // What is set on a base holds for a variant too, unless that gives the property itself.
  const inherited = line
    .slice(0, -1)
    .flatMap((base, i) =>
      evaluator
        .patchesOf(base)
        .filter(({ path }) => !line.slice(i + 1).some((heir) => writes(blockOf(heir, heir.name), path))),
    );
  return buildBlock(kindsOf('network')[0], networkBlock(line), evaluator, [...inherited, ...own]);
}

function failBase(line: ast.Network[], evaluator: Evaluator): never {
  const [network] = line;
  const at = placeOf(network, 'base');
  const base = baseOf(network, evaluator);
  if (base.$type !== 'Network')
    return fail(at, 'type', `A network extends a network, and \`${base.name}\` is not one.`);
  if (line.includes(base)) fail(at, 'cycle', `\`${network.name}\` extends itself.`);
  return fail(at, 'limit', `Networks may extend one another at most ${LIMITS.nesting} deep.`);
}

function baseOf(node: ast.Network | ast.Extension, evaluator: Evaluator): ast.Declaration {
  const name = node.base?.$refText ?? '';
  const declared = (): string[] => evaluator.visible(node).map((each) => each.name);
  return (
    evaluator.lookup(node, name) ??
    failUnknown(placeOf(node, 'base'), name, `\`${name}\` is not declared.`, declared(), false)
  );
}

/** `traffic b extends a { … }` is `a`, patched. */
export function extensionValue(node: ast.Extension, evaluator: Evaluator): Value {
  const { properties, members } = node.body;
  for (const member of members) fail(member, 'type', 'Only a network has members.');
  const patches = properties.map((written): Patch => {
    const at = placeOf(written, 'name');
    if (properties.find(({ name }) => name === written.name) !== written)
      fail(at, 'duplicate', `\`${written.name}\` is given twice.`);
    return { path: [written.name], value: evaluator.evaluate(written.value), at, written };
  });
  return patched({ ...evaluator.valueOf(baseOf(node, evaluator)), node }, patches);
}
