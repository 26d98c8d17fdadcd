import { sum, type Rows } from '../../src/engine/numerics/matrices.js';
import { formatNumber } from '../../src/study/units.js';
import { fail } from '../compile/problem.js';
import type { Value } from '../compile/value.js';
import { TIME } from './dimensions.js';
import { defineKind, optional, type Category, type PropertyType } from './kind.js';
import { checkRowSums, generator, ROW_SUM_TOLERANCE, squareMatrix } from './matrix-types.js';
import { either, integer, mapped, number, quantity } from './property-types.js';

/** What a chain writes as properties. Its variables, rules and measures have a syntax of their own. */
export interface ChainProperties {
  matrix?: Rows;
  horizon?: number;
}

const CHAIN: Category<ChainProperties> = { name: 'chain' };
const MAX_ROWS = 500;

const HORIZON = 'The time of `transientDistribution`, and the end of the curves over time';
const SOME_JUMPS = 'about 100 jumps';

const balance: PropertyType<Value> = { label: '`_` on the diagonal', read: (value) => value };
const entry = either(balance, ({ type }) => type === 'balance', number({ min: 0 }));

const stochasticMatrix = mapped(
  squareMatrix(entry, MAX_ROWS, 'a square matrix of probabilities, where `_` fills a row up to 1'),
  (rows, value) =>
    rows.map((row, i) => {
      const written = row.map((cell, j) => {
        if (typeof cell === 'number') return cell;
        return i === j ? 0 : fail(cell.node, 'type', '`_` stands only on the diagonal.');
      });
      const rest = 1 - sum(written);
      if (rest < -ROW_SUM_TOLERANCE || (rest > ROW_SUM_TOLERANCE && typeof row[i] === 'number')) {
        const message = `The probabilities out of the state in row ${i + 1} add up to ${formatNumber(1 - rest, 8)}, not to 1.`;
        fail((value.type === 'list' ? value.items[i] : value).node, 'row-sum', message);
      }
      return written.with(i, Math.max(written[i] + rest, 0));
    }),
);

export const CHAIN_KINDS = {
  ctmc: defineKind({
    name: 'ctmc',
    category: CHAIN,
    meaning: 'A Markov chain in continuous time, from `state` variables and `when` rules, or from a matrix',
    properties: {
      matrix: optional(generator(MAX_ROWS), 'The generator, in place of `when` rules'),
      horizon: optional(quantity(TIME), HORIZON, SOME_JUMPS),
    },
    build({ matrix, horizon }, context) {
      if (matrix) checkRowSums(matrix, context, ['matrix']);
      return { matrix: matrix?.rates, horizon };
    },
  }),
  dtmc: defineKind({
    name: 'dtmc',
    category: CHAIN,
    meaning: 'A Markov chain in discrete time, from `state` variables and `when` rules, or from a matrix',
    properties: {
      matrix: optional(stochasticMatrix, 'The transition matrix, in place of `when` rules'),
      horizon: optional(integer({ min: 1, max: 1e15 }), `${HORIZON}, in steps`, SOME_JUMPS),
    },
    build: (properties) => properties,
  }),
};
