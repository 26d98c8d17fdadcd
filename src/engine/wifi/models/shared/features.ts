// What a network may have beyond identical DCF stations. A model lists the features that it carries, and so refuses
// any that is added here later.
import type { Source } from '../../../traffic/source.js';
import type { Flow, Network, StationGroup, TransmitQueue } from '../../network.js';
import { addresseesOf, allGroups } from '../../topology.js';
import type { Cell, Contender } from './cell.js';

interface FeatureDefinition {
  /** What a model without it assumes. Absent for a kind of traffic, where each model has its own words. */
  assumed?: string;
  /** Who has it, as a clause: "`cameras` has batches". */
  find(cell: Cell, network: Network): string | undefined;
}

function ofFlow(fault: (flow: Flow) => string | false, assumed?: string): FeatureDefinition {
  const find = ({ contenders }: Cell): string | undefined => {
    const flow = contenders.flatMap(({ queue }) => queue.flows).find(fault);
    return flow && `\`${flow.name}\` ${fault(flow)}`;
  };
  return { assumed, find };
}

/** `fault` compares a queue with the first of the cell. */
function ofQueue(assumed: string, fault: (queue: Contender, first: Contender) => string | false): FeatureDefinition {
  const find = ({ contenders }: Cell): string | undefined => {
    const contender = contenders.find((each) => fault(each, contenders[0]));
    return contender && `\`${contender.group.name}\` ${fault(contender, contenders[0])}`;
  };
  return { assumed, find };
}

function ofNetwork(assumed: string, fault: (network: Network) => string | false | undefined): FeatureDefinition {
  return { assumed, find: (_, network) => fault(network) || undefined };
}

function ofGroup(assumed: string, has: (group: StationGroup) => unknown, fault: string): FeatureDefinition {
  return ofNetwork(assumed, (network) => {
    const group = allGroups(network).find(has);
    return group && `\`${group.name}\` ${fault}`;
  });
}

function ofKind(kind: Source['kind'], fault: string): FeatureDefinition {
  return ofFlow(({ source }) => source.kind === kind && fault);
}

function differingTrait(contender: Contender, first: Contender): string | undefined {
  const traits = ({ frameRate, queue, accesses }: Contender): Record<string, number> => ({
    load: frameRate,
    buffer: queue.buffer,
    payload: queue.flows[0].payloads[0].bits,
    airtime: accesses(1)[0].access.successTime,
  });
  const others = traits(first);
  return Object.entries(traits(contender)).find(([name, value]) => Math.abs(value - others[name]) > 1e-12 * value)?.[0];
}

const hasErrors = ({ errors }: StationGroup): boolean => (errors?.probability ?? 0) > 0;

/** Every kind of source is a feature. */
const SOURCES = {
  saturated: ofKind('saturated', 'is saturated'),
  bmap: ofKind('bmap', 'is not saturated'),
  cbr: ofKind('cbr', 'has a constant bit rate'),
  pictures: ofKind('pictures', 'sends periodic pictures'),
  trace: ofKind('trace', 'replays a trace'),
} satisfies Record<Source['kind'], FeatureDefinition>;

const ONE_DOMAIN = 'one collision domain';

const FEATURES = {
  hidden: ofNetwork(
    ONE_DOMAIN,
    ({ hidden }) => hidden && `\`hidden\` parts \`${hidden[0][0]}\` from \`${hidden[0][1]}\``,
  ),
  pathLoss: ofNetwork(ONE_DOMAIN, ({ pathLoss }) => pathLoss && 'this network has a `pathLoss`'),
  channels: ofGroup(ONE_DOMAIN, ({ channels }) => channels, 'has a `channel`'),
  autoMcs: ofGroup('one rate for each group', ({ phy }) => phy.slower, 'has `mcs = auto`'),
  spatialReuse: ofGroup('no spatial reuse', ({ transceiver }) => transceiver?.obssPd, 'has `obssPd`'),
  links: ofNetwork('one link', ({ links }) => links && `this network has ${links.length} links (multi-link operation)`),
  emlsr: ofGroup('that links work at the same time', ({ emlsr }) => emlsr, 'has `multiLink = emlsr`'),
  ofdma: ofGroup('one receiver at a time', ({ ofdmaUsers }) => ofdmaUsers, 'has `downlink = ofdma`'),
  trigger: ofGroup('that nobody is polled', ({ trigger }) => trigger, 'has `uplink = trigger` (uplink OFDMA)'),
  windowAfterDrop: ofNetwork('that a drop resets the contention window', ({ keepsWindowAfterDrop }) => {
    return keepsWindowAfterDrop && 'this network has `windowReset = nextAttempt`';
  }),
  ...SOURCES,
  batches: ofFlow(({ source }) => source.kind === 'bmap' && source.D.slice(2).flat(2).some(Boolean) && 'has batches'),
  phases: ofFlow(
    ({ source }) => source.kind === 'bmap' && source.D[0].length > 1 && `has ${source.D[0].length} phases`,
  ),
  periodicBatches: ofFlow(({ source }) => source.kind === 'cbr' && !!source.batch && 'has periodic batches'),
  recordedSizes: ofFlow(
    ({ source }) => source.kind === 'trace' && !!source.sizes && 'keeps its recorded sizes',
    'that each frame draws its size on its own',
  ),
  lifetime: ofFlow(({ lifetime }) => lifetime !== undefined && 'has a `lifetime`', 'that frames never expire'),
  severalFlows: ofQueue('one flow at a station', ({ group, queue }) => {
    return (group.queues.length > 1 || queue.flows.length > 1) && 'has several';
  }),
  severalSizes: ofFlow(({ payloads }) => payloads.length > 1 && `has ${payloads.length}`, 'one frame size'),
  severalQueues: ofQueue('one queue at a station', ({ group }) => {
    return group.queues.length > 1 && `has ${group.queues.length} access categories`;
  }),
  unequalBackoff: ofQueue('that all stations contend alike', ({ rule, offset }, first) => {
    const differs = rule.cwMin !== first.rule.cwMin || rule.cwMax !== first.rule.cwMax || offset !== first.offset;
    return differs && `has another contention window or AIFS than \`${first.group.name}\``;
  }),
  severalFramesAnAccess: ofQueue('one frame for each channel access', ({ largestTake, queue }) => {
    return largestTake > 1 && (queue.txopLimit > 0 ? 'has a TXOP limit' : 'aggregates frames');
  }),
  errors: ofQueue('a channel without errors', ({ group }) => hasErrors(group) && 'has them'),
  unequalStations: ofQueue('identical stations', (contender, first) => {
    const trait = differingTrait(contender, first);
    return trait !== undefined && `has another ${trait} than \`${first.group.name}\``;
  }),
  saturatedBesideArrivals: ofQueue('that a queue is saturated or fed by arrivals, not both', ({ queue: { flows } }) => {
    return new Set(flows.map(({ source }) => source.kind === 'saturated')).size > 1 && 'mixes the two in one queue';
  }),
  errorsInTxop: ofQueue('that no error cuts a TXOP short', ({ group, queue }) => {
    return queue.txopLimit > 0 && hasErrors(group) && 'has both errors and a TXOP limit';
  }),
  aggregatesForSeveralReceivers: ofQueue('that any frames of a queue can share an aggregate', (contender) => {
    const { group, queue, accesses, largestTake } = contender;
    const several = addresseesOf(group, queue).addressees.length > 1;
    return several && accesses(largestTake)[0].access.framesAtStake > 1 && 'aggregates for several receivers';
  }),
} satisfies Record<string, FeatureDefinition>;

export type Feature = keyof typeof FEATURES;

export function definitionsExcept(carried: readonly Feature[]): FeatureDefinition[] {
  return Object.entries(FEATURES).flatMap(([name, each]) => (carried.includes(name as Feature) ? [] : [each]));
}

type AccountedField =
  | ('phy' | 'rtsThresholdBits' | 'maxAttempts' | 'collisionWait' | 'power' | 'groups')
  | ('name' | 'count' | 'queues' | 'errors' | 'aggregation' | 'accessPoint')
  | ('category' | 'buffer' | 'cwMin' | 'cwMax' | 'aifs' | 'txopLimit' | 'flows')
  | ('source' | 'payloads' | 'lifetime' | 'to')
  | ('keepsWindowAfterDrop' | 'receivers' | 'hidden' | 'pathLoss' | 'links')
  | ('home' | 'at' | 'transceiver' | 'channels' | 'colour' | 'emlsr' | 'ofdmaUsers' | 'trigger');
type None<T extends never> = T;

/** A new field of a network stops the build here: give it a feature above, and then list it. */
export type UnaccountedFields = None<
  Exclude<keyof Network | keyof StationGroup | keyof TransmitQueue | keyof Flow, AccountedField>
>;
