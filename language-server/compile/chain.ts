import type { System } from '../catalogue/system.js';
import type { Chain } from '../generated/ast.js';
import type { Evaluator } from './evaluator.js';
import { fail, placeOf } from './problem.js';

export function compileChain(chain: Chain, _evaluator: Evaluator): System {
  return fail(placeOf(chain, 'name'), 'invalid', 'Chains are not supported.');
}
