import { sum } from '../../src/engine/numerics/matrices.js';
import { meanFrameRate, withFrameRate, type Source } from '../../src/engine/traffic/source.js';
import { meanBitsOf, payloadsOfPictures } from '../../src/engine/wifi/flow-sizes.js';
import type { Flow } from '../../src/engine/wifi/network.js';
import { formatQuantity } from '../../src/study/units.js';
import { BIT_RATE, SIZE, TIME } from './dimensions.js';
import { defaulted, defineKind, optional, required, type BuildContext, type Category } from './kind.js';
import { QUEUE_PROPERTIES, type QueueScope } from './network-queues.js';
import { built, choice, either, integer, list, mapped, memberName, probability, quantity } from './property-types.js';
import { ownPayloadsOf, recordedBitRate } from './traces.js';
import { checkPictureSize } from './traffic-periodic.js';
import { TRAFFIC } from './traffic.js';

type Payloads = Flow['payloads'];

const PAYLOAD_MIX: Category<Payloads> = { name: 'mix of sizes' };
const MOST_SIZES = 100;
/** Shares such as 0.333 are scaled to sum to 1. */
const SHARE_ROUNDING = 0.005;

/** Leaves room for the last piece of each video frame, which is sent as a whole payload. */
const RECORDED_RATE_TOLERANCE = 0.25;

const SILENCE: Source = { kind: 'bmap', D: [[[0]], [[0]]], loadScales: 'arrivals' };

const payloadSize = quantity(SIZE, { min: 1, max: 8e6 });

export const mix = defineKind({
  name: 'mix',
  category: PAYLOAD_MIX,
  meaning: 'A `payload` that each frame draws on its own',
  properties: {
    sizes: required(list(payloadSize, { max: MOST_SIZES }), 'The payloads'),
    shares: optional(
      list(probability, { max: MOST_SIZES }),
      'The share of the frames that has each size',
      'equal shares',
    ),
  },
  build({ sizes, shares = sizes.map(() => 1 / sizes.length) }, context): Payloads {
    if (shares.length !== sizes.length)
      context.fail(
        'shares',
        `\`shares\` needs one entry for each of the ${sizes.length} sizes, but has ${shares.length}.`,
        { code: 'shape' },
      );
    const total = sum(shares);
    if (Math.abs(total - 1) > SHARE_ROUNDING)
      context.fail('shares', `\`shares\` must sum to 1, but sum to ${Number(total.toPrecision(6))}.`);
    return sizes.map((bits, i) => ({ bits, probability: shares[i] / total })).filter((size) => size.probability > 0);
  },
});

export const payloadType = either(
  either(
    mapped(payloadSize, (bits): Payloads => [{ bits, probability: 1 }]),
    (value) => value.type !== 'recipe',
    built(PAYLOAD_MIX),
  ),
  (value) => value.type !== 'word' || value.name !== 'recorded',
  choice('recorded'),
);

export const lifetimeType = quantity(TIME);

export const groupName = memberName('group', 'stations', 'accessPoint');

/** A `flow`, or a group that is its own only flow. */
export interface FlowDesign extends QueueScope {
  count: number;
  traffic: Source;
  load?: number;
  payload?: Payloads | 'recorded';
  lifetime?: number;
  to?: string;
  context: BuildContext<string>;
}

export const FLOW: Category<FlowDesign> = { name: 'flow' };

export const flow = defineKind({
  name: 'flow',
  category: FLOW,
  meaning: 'One of several streams of a station; its subject is `group.flow`. Flows of one category share a queue',
  properties: {
    count: defaulted(
      integer({ min: 0, max: 10_000 }),
      1,
      'Independent copies on each station, for each receiver that `to` names. Without `to`, each copy at an access point has a receiver of its own',
    ),
    traffic: required(built(TRAFFIC), "Each copy's arrivals"),
    load: optional(
      quantity(BIT_RATE, { min: 0 }),
      'The mean offered payload rate of each copy',
      "the traffic's own rate",
    ),
    payload: optional(payloadType, 'The payload of each frame', "the group's"),
    lifetime: optional(lifetimeType, 'A frame that has waited so long is dropped', "the group's"),
    to: optional(groupName, 'The receiver. A group of several stations gets a copy for each', "the group's"),
    ...QUEUE_PROPERTIES,
  },
  build: ({ count, traffic, load, payload, lifetime, to, ...settings }, context): FlowDesign => ({
    count,
    traffic,
    load,
    payload,
    lifetime,
    to,
    settings,
    context,
  }),
});

/** `group` has what the flow does not say itself. */
export function flowFrom(design: FlowDesign, name: string, group: Pick<FlowDesign, 'payload' | 'lifetime'>): Flow {
  const { count, traffic, lifetime = group.lifetime, context } = design;
  const payload = design.payload ?? group.payload ?? (ownPayloadsOf(traffic) ? 'recorded' : undefined);
  if (!payload)
    return context.fail(
      undefined,
      `\`${context.name}\` needs \`payload\`, the size of each frame, such as \`payload = 1500 B\`.`,
      { code: 'missing-property', fix: { title: 'Add payload = 1500 B', set: 'payload', text: '1500 B' } },
    );
  const expires = lifetime !== undefined && traffic.kind !== 'saturated';
  if (design.lifetime !== undefined && !expires) {
    context.report(
      'warning',
      'lifetime',
      'A saturated flow has no arrivals to count a `lifetime` from, so it is ignored.',
    );
  }
  if (count === 0 || (design.load === 0 && traffic.kind !== 'saturated')) {
    const { payloads } = framesOf({ ...design, load: undefined }, payload);
    return { name, count: Math.max(1, count), source: SILENCE, payloads };
  }
  return { name, count, ...framesOf(design, payload), ...(expires && { lifetime }) };
}

/** The flow with a copy for each of the `stations` of a group. To a group of none it offers nothing. */
export function addressed(flow: Flow, group: string, stations: number): Flow {
  if (stations === 0)
    return { name: flow.name, count: 1, source: SILENCE, payloads: flow.payloads, to: { group, stations } };
  return { ...flow, count: flow.count * stations, to: { group, stations } };
}

function framesOf(design: FlowDesign, payload: Payloads | 'recorded'): Pick<Flow, 'source' | 'payloads'> {
  const { traffic, load, context } = design;
  if (payload === 'recorded') {
    const own = ownPayloadsOf(traffic);
    if (own) return atLoad(traffic, own, design);
    return context.fail('payload', '`payload = recorded` needs a `trace` that has sizes, or a fit of one.');
  }
  if (traffic.kind === 'pictures' && traffic.cut) return atLoad({ ...traffic, cut: 'resized' }, payload, design);
  if (traffic.kind !== 'pictures')
    return atLoad(traffic.kind === 'trace' ? { ...traffic, sizes: undefined } : traffic, payload, design);
  if (payload.length > 1)
    context.fail('payload', 'Pictures are cut into frames of one size, so `payload` cannot be a mix.');
  const source = {
    ...traffic,
    frameBits: payload[0].bits,
    meanBits: load === undefined ? traffic.meanBits : load * traffic.interval,
  };
  checkPictureSize(source, context, 'payload');
  return { source, payloads: payloadsOfPictures(source) };
}

function atLoad(source: Source, payloads: Payloads, { load, context }: FlowDesign): Pick<Flow, 'source' | 'payloads'> {
  const meanBits = meanBitsOf(payloads);
  if (load === undefined) {
    checkRecordedRate(source, meanBits, context);
    return { source, payloads };
  }
  if (source.kind === 'saturated') context.fail('load', 'A saturated station has no load to set.');
  return { source: withFrameRate(source, load / meanBits), payloads };
}

/** A trace gives the times of frames, and the station their size, so the bit rate may not be the recorded one. */
function checkRecordedRate(traffic: Source, meanBits: number, context: BuildContext<'payload'>): void {
  const recorded = recordedBitRate(traffic);
  const offered = recorded && meanFrameRate(traffic) * meanBits;
  if (!recorded || !offered || Math.abs(offered / recorded - 1) <= RECORDED_RATE_TOLERANCE) return;
  const [was, is] = [recorded, offered].map((rate) => formatQuantity(rate, 'bit/s', 3));
  const advice = `To keep its rate, use \`payload = ${Math.round((meanBits * recorded) / offered / 8)} B\` or set \`load\`.`;
  context.report(
    'warning',
    'payload',
    `The trace carries ${was}, but in frames of this payload it offers ${is}. ${advice}`,
    { code: 'trace' },
  );
}
