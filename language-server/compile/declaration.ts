import { kindsOf } from '../catalogue/index.js';
import { built } from '../catalogue/property-types.js';
import type * as ast from '../generated/ast.js';
import { blockOf } from './block.js';
import { buildBlock } from './build.js';
import { compileChain } from './chain.js';
import type { Evaluator } from './evaluator.js';
import type { Built } from './value.js';

export function buildDeclaration(node: Exclude<ast.Declaration, ast.Param>, evaluator: Evaluator): Built {
  const { name } = node;
  const as = (category: string, data: unknown): Built => ({ type: 'built', name, category, data, node });
  switch (node.$type) {
    case 'Definition': {
      const type = built({ name: node.category });
      return as(node.category, evaluator.read(type, evaluator.evaluate(node.value), `\`${node.category} ${name}\``));
    }
    case 'Network':
      return as('network', buildBlock(kindsOf('network')[0], blockOf(node, name), evaluator));
    case 'Chain':
      return as('system', compileChain(node, evaluator));
  }
}
