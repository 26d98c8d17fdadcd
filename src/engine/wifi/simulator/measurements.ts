import { TOTAL, type CurveRequests } from '../../measurement.js';
import { byName } from '../../metric.js';
import { sum } from '../../numerics/matrices.js';
import type { FlowWatch } from '../../quality/flow-watch.js';
import { FlowTally } from '../buffer/flow-tally.js';
import { requestedValues } from '../buffer/requested-values.js';
import { DELAY_QUANTILES, type ByMetric, type NetworkMeasurement, type NetworkMetric } from '../metrics.js';
import type { Network, RadioPower } from '../network.js';
import type { ChannelTally, GroupTallies } from './tallies.js';

const SATURATED = 'A saturated queue has no arrivals to measure from.';
const NOTHING_DELIVERED = 'No frame was delivered.';
const NOTHING_OFFERED = 'No frame arrived.';
const NOTHING_SERVED = 'No frame was delivered or dropped.';
const NOTHING_SENT = 'No frame was sent.';

/** A measurement before it has a subject. */
type Value = Omit<NetworkMeasurement, 'subject'>;

/** Where each radio has its own view of the medium, the tally says how long they were on, and sent or heard anything. */
export type MeasuredGroup = GroupTallies & { radio: { time?: number; onAir?: number } };

/** Where a group has several rates, the tally has the time that delivered payload and spoiled MPDUs took. */
export type AirtimeTally = ChannelTally & { payload?: number; spoiled?: number };

/** What either kernel has counted. */
export interface Measured {
  groups: MeasuredGroup[];
  tally: AirtimeTally;
  linkTallies?: [name: string, tally: AirtimeTally][];
}

/** One flow over all the stations of its group. */
interface FlowRecord {
  name: string;
  tally: FlowTally;
  watch: FlowWatch | undefined;
  saturated: boolean;
  owner: MeasuredGroup;
}

/** The measurements of every flow and of `total`, from a cell that has just been measured. */
export function measurementsOf(cell: Measured, network: Network, curves: CurveRequests): NetworkMeasurement[] {
  const flows = cell.groups.filter(({ group }) => group.count > 0).flatMap(flowsOf);
  const subject = (name: string, members: FlowRecord[], stations: number): NetworkMeasurement[] => {
    const tally = pooled(members.map((member) => member.tally));
    const saturated = members.some((member) => member.saturated);
    const owners = [...new Set(members.map(({ owner }) => owner))];
    const stationTime = stations * cell.tally.elapsed;
    const arrivals = arrivalValues(tally, stationTime, curves.delayTail ?? []);
    return [
      ratio('throughput', tally.deliveredBits, stationTime),
      ...(saturated ? arrivals.map(({ metric, at }) => missing(metric, SATURATED, at)) : arrivals),
      ...serviceValues(tally, members),
      ...stationValues(members, cell.tally, network, saturated),
      ...energyValues(owners, cell.tally, network.power),
      ...requestedValues(members, tally, name === TOTAL, curves),
    ].map((value) => ({ subject: name, ...value }));
  };
  return [
    ...flows.flatMap((flow) => subject(flow.name, [flow], flow.owner.group.count)),
    ...subject(TOTAL, flows, 1),
    ...[[TOTAL, cell.tally] as const, ...(cell.linkTallies ?? [])].flatMap(([name, tally]) =>
      airtimeValues(flows, tally).map((value) => ({ subject: name, ...value })),
    ),
  ];
}

function flowsOf(owner: MeasuredGroup): FlowRecord[] {
  return owner.plans.flatMap(({ flows, saturated }) =>
    flows.map(({ flow, tally, watch }) => ({ name: flow.name, tally, watch, saturated, owner })),
  );
}

function pooled(tallies: FlowTally[]): FlowTally {
  if (tallies.length === 1) return tallies[0];
  const total = new FlowTally();
  for (const { delays, ...counts } of tallies) {
    total.delays.merge(delays);
    for (const key of Object.keys(counts) as (keyof typeof counts)[]) total[key] += counts[key];
  }
  return total;
}

function missing(metric: NetworkMetric, note: string, at?: number): Value {
  return { metric, value: null, note, ...(at !== undefined && { at }) };
}

/** A difference of two sums may round to just below zero. */
function ratio(metric: NetworkMetric, amount: number, per: number): Value {
  return { metric, value: Math.max(0, amount / per) };
}

function mean(metric: NetworkMetric, total: number, count: number, note: string): Value {
  return count > 0 ? ratio(metric, total, count) : missing(metric, note);
}

function probability(metric: NetworkMetric, events: number, trials: number, note: string): Value {
  return trials > 0 ? { metric, value: Math.min(1, events / trials), trials } : missing(metric, note);
}

/** What needs real arrivals. */
function arrivalValues(tally: FlowTally, stationTime: number, tailDelays: readonly number[]): Value[] {
  const { delivered, delays } = tally;
  const hasDelays = delays.count > 0;
  return [
    ratio('offered', tally.offeredBits, stationTime),
    mean('delay', tally.delay, delivered, NOTHING_DELIVERED),
    mean('queueDelay', tally.delay - tally.accessDelay, delivered, NOTHING_DELIVERED),
    ...DELAY_QUANTILES.map(({ metric, quantile: share }) =>
      hasDelays ? { metric, value: delays.quantile(share) } : missing(metric, NOTHING_DELIVERED),
    ),
    ...tailDelays.map((at): Value =>
      hasDelays
        ? { metric: 'delayTail', at, value: delays.tail(at), trials: delivered }
        : missing('delayTail', NOTHING_DELIVERED, at),
    ),
    probability('overflow', tally.overflowed, tally.offered, NOTHING_OFFERED),
  ];
}

function serviceValues(tally: FlowTally, flows: FlowRecord[]): Value[] {
  const { delivered, dropped, attempts } = tally;
  // A saturated flow offers what it serves.
  const offered = sum(
    flows.map(({ tally, saturated }) => (saturated ? tally.delivered + tally.dropped : tally.offered)),
  );
  const aggregates = flows.every(({ owner }) => owner.group.aggregation);
  return [
    mean('accessDelay', tally.accessDelay, delivered, NOTHING_DELIVERED),
    probability('loss', tally.overflowed + dropped + tally.expired, offered, NOTHING_OFFERED),
    probability('retryDrop', dropped, delivered + dropped, NOTHING_SERVED),
    probability('collision', tally.collisions, attempts, NOTHING_SENT),
    ...(aggregates ? [mean('aggregateSize', tally.framesSent, attempts, NOTHING_SENT)] : []),
  ];
}

/** What describes one station. Several flows are weighted by their delivered frames. */
function stationValues(flows: FlowRecord[], channel: ChannelTally, { phy }: Network, saturated: boolean): Value[] {
  const anyDelivered = flows.some(({ tally }) => tally.delivered > 0);
  const weights = flows.map(({ tally, owner }) => (anyDelivered ? tally.delivered : owner.group.count));
  const perStation = (metric: NetworkMetric, amount: (tally: FlowTally) => number, per: number): Value => {
    const total = sum(flows.map(({ tally, owner }, i) => (weights[i] * amount(tally)) / owner.group.count));
    return mean(metric, total, per * sum(weights), NOTHING_SENT);
  };
  const slots = channel.accesses + (channel.idle + channel.backoff) / phy.slot;
  return [
    perStation('attempt', ({ attempts }) => attempts, slots),
    saturated
      ? missing('queueLength', SATURATED)
      : perStation('queueLength', ({ delay, otherStay }) => delay + otherStay, channel.elapsed),
  ];
}

/** The flows of a station share its radio, so each has the station's energy for a frame of any of them. */
function energyValues(groups: MeasuredGroup[], channel: ChannelTally, power: RadioPower): Value[] {
  const delivered = sum(groups.flatMap(flowsOf).map(({ tally }) => tally.delivered));
  const joules = groups.map((group) => joulesOf(group, channel, power));
  return byName(joules[0]).map(([metric]) =>
    mean(metric, sum(joules.map((parts) => parts[metric] ?? 0)), delivered, NOTHING_DELIVERED),
  );
}

function joulesOf({ group, radio }: MeasuredGroup, channel: ChannelTally, power: RadioPower): ByMetric<number> {
  const over = (time: number, sent: number, received: number, overheard: number): number =>
    power.transmit * sent +
    power.receive * received +
    power.overhear * overheard +
    power.idle * (time - sent - received - overheard);
  const sent = radio.successSent + radio.failureSent;
  const received = radio.successReceived + radio.failureReceived;
  const { time: timeOn = group.count * channel.elapsed, onAir = group.count * channel.onAir } = radio;
  const overheard = onAir - sent - received;
  const energy = over(timeOn, sent, received, overheard);
  const energySuccess = over(radio.success, radio.successSent, radio.successReceived, 0);
  const energyCollision = over(radio.failure, radio.failureSent, radio.failureReceived, radio.failureOverheard);
  const energyEmpty = over(radio.empty, 0, 0, radio.emptyOverheard);
  return {
    energy,
    energySuccess,
    energyCollision,
    energyBackoff: energy - energySuccess - energyCollision - energyEmpty,
    energyEmpty,
    energyTransmit: power.transmit * sent,
    energyReceive: power.receive * received,
    energyOverhear: power.overhear * overheard,
    energyIdle: power.idle * (timeOn - onAir),
  };
}

function airtimeValues(flows: FlowRecord[], channel: AirtimeTally): Value[] {
  const payload =
    channel.payload ?? sum(flows.map(({ tally, owner }) => tally.deliveredBits / owner.group.phy.dataRate));
  const spoiled = channel.spoiled ?? sum(flows.map(({ tally, owner }) => tally.spoiledBits / owner.group.phy.dataRate));
  return byName({
    airtimePayload: payload,
    airtimeHeaders: channel.success - payload - spoiled,
    airtimeBackoff: channel.backoff,
    airtimeCollisions: channel.failure + spoiled,
    airtimeIdle: channel.idle,
  }).map(([metric, time]) => ratio(metric, time, channel.elapsed));
}
