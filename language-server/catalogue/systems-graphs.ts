import type { Csma } from '../../src/engine/chains/systems/csma.js';
import {
  exitProbabilities,
  offeredRates,
  type QueueingNetwork,
  type QueueingNode,
} from '../../src/engine/chains/systems/queueing-network.js';
import { sum, type Rows } from '../../src/engine/numerics/matrices.js';
import { unreachablePair } from '../../src/engine/numerics/stationary.js';
import { formatNumber } from '../../src/study/units.js';
import { fail, failUnknown, placeOf } from '../compile/problem.js';
import type { Value } from '../compile/value.js';
import { isReference } from '../generated/ast.js';
import { RATE, TIME } from './dimensions.js';
import {
  defaulted,
  defineKind,
  optional,
  required,
  type BuildContext,
  type Category,
  type PropertyType,
} from './kind.js';
import { ROW_SUM_TOLERANCE, squareMatrix } from './matrix-types.js';
import { integer, list, probability, quantity } from './property-types.js';
import { SYSTEM } from './system.js';

// The ready systems that are made of named parts.

const MAX_LINKS = 1000;
const MAX_NODES = 200;

function partsOf<T, N extends string>(context: BuildContext<N>, category: Category<T>, most: number): T[] {
  const parts = context.members(category);
  if (parts.length === 0) context.fail(undefined, `It needs at least one \`${category.name} name { … }\`.`);
  if (parts.length > most) context.fail(undefined, `It may have at most ${most} ${category.name}s.`, { code: 'limit' });
  return parts;
}

const LINK: Category<Csma['links'][number]> = { name: 'link' };

const link = defineKind({
  name: 'link',
  category: LINK,
  meaning: 'A saturated link',
  properties: {
    rate: required(quantity(RATE), 'The rate at which its backoff ends, while it senses no conflict'),
    transmit: required(quantity(TIME), 'The mean length of a transmission'),
  },
  build: (values, { name }) => ({ name, ...values }),
});

/** As written, so a link may share its name with a declaration. */
const linkName: PropertyType<{ name: string; value: Value }> = {
  label: 'the name of a link',
  read: (value, reader) =>
    isReference(value.node) ? { name: value.node.target.$refText, value } : reader.reject(value, linkName),
};

const csma = defineKind({
  name: 'csma',
  category: SYSTEM,
  meaning: 'Links that use carrier sensing, on a conflict graph',
  properties: {
    conflicts: optional(
      list(list(linkName, { min: 2, max: MAX_LINKS, label: 'a list of links, as in `[a, b]`' }), {
        min: 0,
        label: 'lists of links that all conflict with one another, as in `[[a, b], [b, c]]`',
      }),
      'The links that cannot send together',
      'all links conflict',
    ),
  },
  members: [link],
  build({ conflicts: written }, context) {
    const links = partsOf(context, LINK, MAX_LINKS);
    const names = links.map(({ name }) => name);
    const cliques = written?.map((clique) =>
      clique.map(({ name, value }, i) => {
        if (!names.includes(name)) failUnknown(placeOf(value.node), name, `There is no link \`${name}\`.`, names);
        if (clique.findIndex((other) => other.name === name) < i)
          fail(value.node, 'duplicate', `\`${name}\` is listed twice.`);
        return names.indexOf(name);
      }),
    );
    const data: Csma = { links, conflicts: cliques ?? [[...names.keys()]] };
    return { type: 'CSMA network', data, facts: () => [['Links', String(links.length)]] };
  },
});

const NODE: Category<QueueingNode> = { name: 'node' };

const nodeProperties = {
  service: required(quantity(TIME), 'The mean of its exponential service time'),
  servers: defaulted(integer({ min: 1, max: 100_000, infinite: true }), 1, 'The customers it serves at once'),
};

const openNode = defineKind({
  name: 'node',
  category: NODE,
  meaning: 'Servers with one unlimited queue',
  properties: {
    ...nodeProperties,
    arrivals: defaulted(quantity(RATE, { min: 0 }), 0, 'The Poisson rate from outside'),
  },
  build: (values, { name }) => ({ name, ...values }),
});

const closedNode = defineKind({
  name: 'node',
  category: NODE,
  meaning: openNode.meaning,
  properties: nodeProperties,
  build: (values, { name }) => ({ name, arrivals: 0, ...values }),
});

const routingMatrix = squareMatrix(probability, MAX_NODES, 'a square matrix of probabilities');
const ROUTING = 'The probability of going from one node to another, in the order in which the nodes are written';

/** A row that is 1 but for its printed digits is made exactly 1. */
function checkedRouting(routing: Rows, nodes: QueueingNode[], least: number, context: BuildContext<'routing'>): Rows {
  if (routing.length !== nodes.length) {
    context.fail('routing', `\`routing\` needs a row for each of the ${nodes.length} nodes.`, { code: 'shape' });
  }
  return routing.map((row, i) => {
    const total = sum(row);
    if (total > 1 + ROW_SUM_TOLERANCE || total < least - ROW_SUM_TOLERANCE) {
      const message = `The probabilities out of \`${nodes[i].name}\` add up to ${formatNumber(total, 8)}`;
      context.fail(['routing', i], `${message}, ${total > 1 ? 'which is above' : 'not to'} 1.`, { code: 'row-sum' });
    }
    return total > 1 || least === 1 ? row.map((entry) => entry / total) : row;
  });
}

const openNetwork = defineKind({
  name: 'openNetwork',
  category: SYSTEM,
  meaning: 'A Jackson network: customers come from outside, move between nodes, and leave',
  properties: { routing: required(routingMatrix, `${ROUTING}. The rest of a row leaves`) },
  members: [openNode],
  build(values, context) {
    const nodes = partsOf(context, NODE, MAX_NODES);
    const routing = checkedRouting(values.routing, nodes, 0, context);
    if (nodes.every(({ arrivals }) => arrivals === 0)) context.fail(undefined, 'At least one node needs `arrivals`.');
    const exits = exitProbabilities(routing);
    const trapped = unreachablePair([[0, ...nodes.map(() => 1)], ...routing.map((row, i) => [exits[i], ...row])]);
    if (trapped)
      context.fail(['routing', trapped[0] - 1], `Customers at \`${nodes[trapped[0] - 1].name}\` never leave.`);
    const data: QueueingNetwork = { nodes, routing };
    return {
      type: 'queueing network',
      data,
      facts: () =>
        offeredRates(data).map((rate, i) => [
          `Offered to ${nodes[i].name}`,
          `${formatNumber(rate * nodes[i].service)} erlangs`,
        ]),
    };
  },
});

const closedNetwork = defineKind({
  name: 'closedNetwork',
  category: SYSTEM,
  meaning: 'A product-form network in which a fixed number of customers move between nodes',
  properties: {
    customers: required(integer({ min: 1, max: 100_000 }), 'The number of customers'),
    routing: required(routingMatrix, ROUTING),
  },
  members: [closedNode],
  build({ customers, ...values }, context) {
    const nodes = partsOf(context, NODE, MAX_NODES);
    const routing = checkedRouting(values.routing, nodes, 1, context);
    const [from, to] = unreachablePair(routing)?.map((i) => nodes[i].name) ?? [];
    if (from) context.fail('routing', `Customers at \`${from}\` never reach \`${to}\`.`);
    const data: QueueingNetwork = { nodes, routing, customers };
    return { type: 'queueing network', data, facts: () => [['Nodes', String(nodes.length)]] };
  },
});

export const graphKinds = [csma, openNetwork, closedNetwork];
