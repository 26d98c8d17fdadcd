import type { ChannelErrors, StationGroup } from '../../src/engine/wifi/network.js';
import { withQosHeader } from '../../src/engine/wifi/phy/standards.js';
import { BIT_RATE } from './dimensions.js';
import { defaulted, defineKind, optional, type BuildContext, type Category, type ValuesOf } from './kind.js';
import { advise } from './network-advice.js';
import { AGGREGATION } from './network-aggregation.js';
import { flow, FLOW, flowFrom, lifetimeType, payloadType, type FlowDesign } from './network-flows.js';
import { flowsByCategory, QUEUE_PROPERTIES, queueFrom } from './network-queues.js';
import type { PhyDesign } from './phy-design.js';
import { built, integer, number, quantity } from './property-types.js';
import { TRAFFIC } from './traffic.js';

/** A group is finished once its network supplies the PHY. */
export const GROUP: Category<(design: PhyDesign) => StationGroup> = { name: 'station group' };

const errorRate = number({ min: 0, below: 1 });

const PROPERTIES = {
  traffic: optional(built(TRAFFIC), "Each station's arrivals", 'it needs `flow` members'),
  load: optional(quantity(BIT_RATE, { min: 0 }), 'The mean offered payload rate per station', "the traffic's own rate"),
  payload: optional(
    payloadType,
    'The payload of each frame',
    'each `flow` needs its own; a trace keeps its recorded sizes',
  ),
  lifetime: optional(lifetimeType, 'A frame that has waited so long is dropped', 'no limit'),
  ...QUEUE_PROPERTIES,
  dataRate: optional(quantity(BIT_RATE), "The rate of this group's data frames, before 802.11n", "the PHY's"),
  mcs: optional(integer({ min: 0, max: 31 }), "The MCS of this group's data frames, from 802.11n on", "the PHY's"),
  streams: optional(integer({ min: 1, max: 8 }), "This group's spatial streams, from 802.11n on", "the PHY's"),
  aggregation: optional(built(AGGREGATION), 'How waiting frames share a transmission, from 802.11n on', '`none`'),
  frameErrorRate: optional(errorRate, 'The probability that noise spoils an MPDU, whatever its size', '`0`'),
  bitErrorRate: optional(errorRate, 'The probability that noise spoils one bit of an MPDU', '`0`'),
};

type Values = ValuesOf<typeof PROPERTIES>;
type Context = BuildContext<keyof Values>;

function flowDesignsOf(values: Values, context: Context): FlowDesign[] {
  const flows = context.members(FLOW);
  if (flows.length > 0) {
    for (const name of ['traffic', 'load'] as const) {
      if (context.has(name)) context.fail(name, `\`${context.name}\` has flows, so \`${name}\` belongs in a \`flow\`.`);
    }
    return flows;
  }
  const { traffic, load, payload, lifetime } = values;
  if (traffic) return [{ count: 1, traffic, load, payload, lifetime, settings: values, context }];
  const missing = payload ? '`traffic`' : '`traffic` and `payload`';
  return context.fail(undefined, `\`${context.name}\` needs ${missing}, or a \`flow name { … }\`.`, {
    code: 'missing-property',
  });
}

function errorsOf({ frameErrorRate, bitErrorRate }: Values, context: Context): ChannelErrors | undefined {
  if (frameErrorRate !== undefined && bitErrorRate !== undefined)
    context.fail('bitErrorRate', 'Give `frameErrorRate` or `bitErrorRate`, not both.');
  if (frameErrorRate) return { per: 'frame', probability: frameErrorRate };
  return bitErrorRate ? { per: 'bit', probability: bitErrorRate } : undefined;
}

function groupFrom(count: number, values: Values, context: Context): (design: PhyDesign) => StationGroup {
  const { name } = context;
  const scope = { settings: values, context };
  const flows = flowDesignsOf(values, context).map((design) => ({
    ...design,
    flow: flowFrom(design, values.traffic ? name : `${name}.${design.context.name}`, values),
  }));
  const errors = errorsOf(values, context);
  return (design) => {
    const phy = design.forGroup(values, context);
    const queues = flowsByCategory(flows, scope, phy).map(([category, members]) => ({
      ...queueFrom(category, members, scope, phy),
      flows: members.map((member) => member.flow),
    }));
    const aggregation = values.aggregation?.(phy);
    const group = {
      name,
      count,
      phy: queues[0].category ? withQosHeader(phy) : phy,
      queues,
      ...(errors && { errors }),
      ...(aggregation && { aggregation }),
    };
    advise(group, context);
    return group;
  };
}

const stations = defineKind({
  name: 'stations',
  category: GROUP,
  meaning: 'A group of identical stations',
  properties: { count: defaulted(integer({ min: 0, max: 10_000 }), 1, 'The number of stations'), ...PROPERTIES },
  members: [flow],
  build: ({ count, ...values }, context) => groupFrom(count, values, context),
});

const accessPoint = defineKind({
  name: 'accessPoint',
  category: GROUP,
  meaning: 'One station that carries the downlink flows, and contends like any other',
  properties: PROPERTIES,
  members: [flow],
  build(values, context) {
    const finish = groupFrom(1, values, context);
    return (design: PhyDesign): StationGroup => ({ ...finish(design), accessPoint: true });
  },
});

export const groupKinds = [stations, accessPoint];
