// The assumptions of the published models. Each gives the clause that says how a network breaks it, or nothing.
import type { Source } from '../../../traffic/source.js';
import type { Flow, Network } from '../../network.js';
import { cellOf, type Cell, type Contender } from './cell.js';

export type Assumption = (network: Network, cell: Cell) => string | undefined;

const MAX_QUEUES = 200;
const POISSON = 'has Poisson arrivals';

/** A method's objection to a network: the first of its assumptions that is broken. */
export function firstBroken(...assumptions: Assumption[]): (network: Network, cell?: Cell) => string | undefined {
  return (network, cell = cellOf(network)) =>
    assumptions.reduce<string | undefined>((broken, next) => broken ?? next(network, cell), undefined);
}

function describe(source: Source): string {
  switch (source.kind) {
    case 'bmap':
      if (source.D.slice(2).some((Dk) => Dk.flat().some((rate) => rate > 0))) return 'has batches';
      return source.D[0].length > 1 ? `has ${source.D[0].length} phases` : POISSON;
    case 'cbr':
      return 'has a constant bit rate';
    case 'trace':
      return 'replays a trace';
    case 'saturated':
      return 'is saturated';
  }
}

function everyFlow(assumed: string, holds: (flow: Flow) => boolean, fault: (flow: Flow) => string): Assumption {
  return (_, { contenders }) => {
    const flow = contenders.flatMap(({ queue }) => queue.flows).find((each) => !holds(each));
    return flow && `it assumes ${assumed}, and \`${flow.name}\` ${fault(flow)}`;
  };
}

function everySource(assumed: string, holds: (source: Source) => boolean): Assumption {
  return everyFlow(
    assumed,
    ({ source }) => holds(source),
    ({ source }) => describe(source),
  );
}

/** `fault` compares a queue with the first of the cell. */
function everyQueue(assumed: string, fault: (contender: Contender, first: Contender) => string | false): Assumption {
  return (_, { contenders }) => {
    for (const contender of contenders) {
      const found = fault(contender, contenders[0]);
      if (found) return `it assumes ${assumed}, and \`${contender.group.name}\` ${found}`;
    }
    return undefined;
  };
}

export const saturatedSources = everyFlow(
  'that every station always has a frame',
  ({ source }) => source.kind === 'saturated',
  () => 'is not saturated',
);

export const markovianSources = everySource(
  'Markovian arrivals',
  ({ kind }) => kind === 'bmap' || kind === 'saturated',
);

export const modelledSources = everySource(
  'a traffic model with a known effective bandwidth',
  ({ kind }) => kind !== 'trace',
);

export const poissonSources = everySource('Poisson arrivals', (source) => describe(source) === POISSON);

export const oneFrameSize = everyFlow(
  'one frame size',
  ({ payloads }) => payloads.length === 1,
  ({ payloads }) => `has ${payloads.length}`,
);

export const oneFlowAStation = everyQueue('one flow at a station', ({ group, queue }) => {
  return (group.queues.length > 1 || queue.flows.length > 1) && 'has several';
});

export const oneQueueAStation = everyQueue('one queue at a station', ({ group }) => {
  return group.queues.length > 1 && `has ${group.queues.length} access categories`;
});

export const cleanChannel = everyQueue('a channel without errors', ({ group }) => {
  return (group.errors?.probability ?? 0) > 0 && 'has them';
});

export const oneFrameAnAccess = everyQueue('one frame for each channel access', ({ largestTake, queue }) => {
  return largestTake > 1 && (queue.txopLimit > 0 ? 'has a TXOP limit' : 'aggregates frames');
});

export const oneBackoffRule = everyQueue('that all stations contend alike', ({ rule, offset }, first) => {
  const differs = rule.cwMin !== first.rule.cwMin || rule.cwMax !== first.rule.cwMax || offset !== first.offset;
  return differs && `has another contention window or AIFS than \`${first.group.name}\``;
});

export const identicalStations = everyQueue('identical stations', (contender, first) => {
  const traits = ({ frameRate, queue, accesses }: Contender): Record<string, number> => ({
    load: frameRate,
    buffer: queue.buffer,
    payload: queue.flows[0].payloads[0].bits,
    airtime: accesses(1)[0].access.successTime,
  });
  const others = traits(first);
  const differing = Object.entries(traits(contender)).find(
    ([name, value]) => Math.abs(value - others[name]) > 1e-12 * value,
  );
  return differing !== undefined && `has another ${differing[0]} than \`${first.group.name}\``;
});

/** What the shared contention equations need, whatever the model of the queues. */
export const independentAccesses = firstBroken(
  (_, { contenders }) =>
    contenders.length > MAX_QUEUES
      ? `it takes up to ${MAX_QUEUES} groups and access categories, and there are ${contenders.length}`
      : undefined,
  everyQueue('that a queue is saturated or fed by arrivals, not both', ({ queue: { flows } }) => {
    return new Set(flows.map(({ source }) => source.kind === 'saturated')).size > 1 && 'mixes the two in one queue';
  }),
  // After an error the others stay silent to the end of the TXOP limit, while its holder contends alone.
  everyQueue('that no error cuts a TXOP short', ({ group, queue }) => {
    return queue.txopLimit > 0 && (group.errors?.probability ?? 0) > 0 && 'has both errors and a TXOP limit';
  }),
  everyQueue(
    'that any frames of a queue can share an aggregate',
    ({ group, queue: { flows }, accesses, largestTake }) => {
      const severalReceivers = group.accessPoint === true && (flows.length > 1 || flows[0].count > 1);
      return (
        severalReceivers && accesses(largestTake)[0].access.framesAtStake > 1 && 'aggregates for several receivers'
      );
    },
  ),
);
