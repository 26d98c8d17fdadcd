import type { ChannelErrors, Flow } from '../../src/engine/wifi/network.js';
import { MOST_NODES } from '../../src/engine/wifi/space/layout.js';
import { BIT_RATE, RATE } from './dimensions.js';
import { defaulted, defineKind, optional, type BuildContext, type Category, type ValuesOf } from './kind.js';
import { AGGREGATION } from './network-aggregation.js';
import { channelNumbers } from './network-channels.js';
import { flow, FLOW, flowFrom, groupName, lifetimeType, payloadType, type FlowDesign } from './network-flows.js';
import { DOWNLINK, MULTI_LINK, UPLINK } from './network-multi-user.js';
import { placement } from './network-places.js';
import { QUEUE_PROPERTIES } from './network-queues.js';
import { TRANSCEIVER_PROPERTIES } from './network-transceiver.js';
import { built, integer, list, memberName, number, orWord, quantity } from './property-types.js';
import { TRAFFIC } from './traffic.js';

const errorRate = number({ min: 0, below: 1 });

/** What only a group that has traffic uses. */
const SENDER_PROPERTIES = {
  load: optional(
    quantity(BIT_RATE, { min: 0 }),
    'The mean offered payload rate per station, and per receiver',
    "the traffic's own rate",
  ),
  payload: optional(
    payloadType,
    'The payload of each frame',
    'each `flow` needs its own; a trace keeps its recorded sizes',
  ),
  to: optional(
    groupName,
    'The receiver. A group of several stations gets a copy of each flow for each',
    'a silent node that everybody hears',
  ),
  lifetime: optional(lifetimeType, 'A frame that has waited so long is dropped', 'no limit'),
  ...QUEUE_PROPERTIES,
  dataRate: optional(quantity(BIT_RATE), "The rate of this group's data frames, before 802.11n", "the PHY's"),
  mcs: optional(
    orWord(integer({ min: 0, max: 31 }), 'auto'),
    "The MCS of this group's data frames, from 802.11n on",
    "the PHY's",
  ),
  streams: optional(integer({ min: 1, max: 8 }), "This group's spatial streams, from 802.11n on", "the PHY's"),
  aggregation: optional(built(AGGREGATION), 'How waiting frames share a transmission, from 802.11n on', '`none`'),
  frameErrorRate: optional(errorRate, 'The probability that noise spoils an MPDU, whatever its size', '`0`'),
  bitErrorRate: optional(errorRate, 'The probability that noise spoils one bit of an MPDU', '`0`'),
};

export const SENDER_SETTINGS = Object.keys(SENDER_PROPERTIES);

const PROPERTIES = {
  traffic: optional(built(TRAFFIC), "Each station's arrivals", 'it has `flow` members, or only receives'),
  ...SENDER_PROPERTIES,
  at: optional(placement, 'Where its stations are. With `pathLoss` every group needs it'),
  channel: optional(
    channelNumbers,
    'The number of its primary 20 MHz, or of its centre. Access points take a list in turn',
    'that of the groups that it exchanges frames with, or the first of the band',
  ),
  width: optional(
    quantity(RATE),
    'The width of its channel, from 802.11n on',
    "that of the groups that it exchanges frames with, or the PHY's",
  ),
  ...TRANSCEIVER_PROPERTIES,
  links: optional(
    list(memberName('link', 'link'), { max: 3, label: 'a list of links' }),
    'The links that it uses',
    'all',
  ),
  multiLink: optional(
    built(MULTI_LINK),
    "How it uses several links. An access point's holds for its stations",
    '`str`',
  ),
};

const ACCESS_POINT_PROPERTIES = {
  colour: optional(
    integer({ min: 1, max: 63 }),
    'The BSS colour that it and its stations have, for spatial reuse',
    'one of its own',
  ),
  downlink: optional(built(DOWNLINK), 'How it serves its receivers, from 802.11ax on', '`singleUser`'),
  uplink: optional(built(UPLINK), 'How its stations reach it, from 802.11ax on', '`contention`'),
};

type Values = ValuesOf<typeof PROPERTIES> & Partial<ValuesOf<typeof ACCESS_POINT_PROPERTIES>>;
type Context = BuildContext<string>;

/** A group as it was written. Its network finishes it, with the PHY and what it shares with other groups. */
export interface GroupDesign {
  name: string;
  count: number;
  accessPoint: boolean;
  values: Values;
  flows: (FlowDesign & { flow: Flow })[];
  errors: ChannelErrors | undefined;
  context: Context;
}

export const GROUP: Category<GroupDesign> = { name: 'station group' };

function flowDesignsOf(values: Values, context: Context): FlowDesign[] {
  const flows = context.members(FLOW);
  if (flows.length > 0) {
    for (const name of ['traffic', 'load'] as const) {
      if (context.has(name)) context.fail(name, `\`${context.name}\` has flows, so \`${name}\` belongs in a \`flow\`.`);
    }
    return flows;
  }
  const { traffic, load, payload, lifetime, to } = values;
  if (traffic) return [{ count: 1, traffic, load, payload, lifetime, to, settings: values, context }];
  return payload || load !== undefined || to ? failForTraffic({ values, context }) : [];
}

export function failForTraffic({ values, context }: Pick<GroupDesign, 'values' | 'context'>): never {
  const missing = values.payload ? '`traffic`' : '`traffic` and `payload`';
  return context.fail(undefined, `\`${context.name}\` needs ${missing}, or a \`flow name { … }\`.`, {
    code: 'missing-property',
    fix: { title: 'Make it saturated', set: 'traffic', text: 'saturated' },
  });
}

function errorsOf({ frameErrorRate, bitErrorRate }: Values, context: Context): ChannelErrors | undefined {
  if (frameErrorRate !== undefined && bitErrorRate !== undefined)
    context.fail('bitErrorRate', 'Give `frameErrorRate` or `bitErrorRate`, not both.');
  if (frameErrorRate) return { per: 'frame', probability: frameErrorRate };
  return bitErrorRate ? { per: 'bit', probability: bitErrorRate } : undefined;
}

function designOf(count: number, accessPoint: boolean, values: Values, context: Context): GroupDesign {
  const { name } = context;
  const flows = flowDesignsOf(values, context).map((design) => ({
    ...design,
    to: design.to ?? values.to,
    flow: flowFrom(design, values.traffic ? name : `${name}.${design.context.name}`, values),
  }));
  return { name, count, accessPoint, values, flows, errors: errorsOf(values, context), context };
}

const stations = defineKind({
  name: 'stations',
  category: GROUP,
  meaning: 'A group of identical stations',
  properties: { count: defaulted(integer({ min: 0, max: 10_000 }), 1, 'The number of stations'), ...PROPERTIES },
  members: [flow],
  build: ({ count, ...values }, context) => designOf(count, false, values, context),
});

const accessPoint = defineKind({
  name: 'accessPoint',
  category: GROUP,
  meaning: 'A station that carries the downlink flows, and contends like any other',
  properties: {
    count: defaulted(
      integer({ min: 1, max: MOST_NODES }),
      1,
      'Identical access points. The stations that they exchange frames with are dealt to them in order, in equal runs',
    ),
    ...PROPERTIES,
    ...ACCESS_POINT_PROPERTIES,
  },
  members: [flow],
  build: ({ count, ...values }, context) => designOf(count, true, values, context),
});

export const groupKinds = [stations, accessPoint];
