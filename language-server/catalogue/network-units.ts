// OFDMA, checked against the resource units that a channel has.
import type { StationGroup, Trigger } from '../../src/engine/wifi/network.js';
import { MAX_PPDU_TIME } from '../../src/engine/wifi/phy/aggregation.js';
import { bitsWithin, lonePsduBits } from '../../src/engine/wifi/phy/airtime.js';
import { isHighEfficiency } from '../../src/engine/wifi/phy/mcs.js';
import type { McsFormat } from '../../src/engine/wifi/phy/phy.js';
import {
  filledBy,
  partitionsOf,
  uplinkFormat,
  withRoomFor,
  type Partition,
} from '../../src/engine/wifi/phy/resource-units.js';
import { addresseesOf, flowsOfGroup, linksOfGroup } from '../../src/engine/wifi/topology.js';
import type { GroupDesign } from './network-groups.js';
import type { Checked } from './network-multi-user.js';

/** The access point with its `downlink` and `uplink`. `groups` are all those of the network. */
export function withOfdma(group: StationGroup, design: GroupDesign, groups: StationGroup[]): StationGroup {
  const { downlink, uplink } = design.values;
  const ofdmaUsers = downlink && usersOf(group, design, downlink);
  const trigger = uplink?.value;
  if (trigger) checkTrigger(group, design, { ...uplink, value: trigger }, groups);
  return { ...group, ...(ofdmaUsers && { ofdmaUsers }), ...(trigger && { trigger }) };
}

/** On its narrowest link, which must have so many units. */
function partitionsWith(
  units: number,
  group: StationGroup,
  design: GroupDesign,
  setting: string,
  { context }: Checked<unknown>,
): Partition[] {
  const formats = linksOfGroup(group).map(({ phy }) => phy.mcsFormat);
  if (!formats.every(isHighEfficiency)) design.context.fail(setting, 'OFDMA needs `dot11ax` or `dot11be`.');
  const [narrowest] = (formats as McsFormat[]).sort((a, b) => a.width - b.width);
  const partitions = partitionsOf(narrowest);
  if (withRoomFor(partitions, units) >= 0) return partitions;
  const message = `A channel of ${narrowest.width / 1e6} MHz has at most ${partitions.at(-1)?.units} resource units, and this asks for ${units}.`;
  return context.fail(
    ['randomUnits', 'users'].find((name) => context.has(name)),
    message,
    { code: 'range' },
  );
}

/** With one user, or one receiver, the access point sends as usual. */
function usersOf(group: StationGroup, design: GroupDesign, downlink: Checked<number>): number | undefined {
  const { value: users, context } = downlink;
  if (users === 1) return undefined;
  const partitions = partitionsWith(users, group, design, 'downlink', downlink);
  const place = filledBy(partitions, users);
  if (partitions[place].units < users) {
    const counts = partitions.map(({ units }) => units).join(', ');
    context.report(
      'info',
      'users',
      `This channel is cut into ${counts} equal units, so a PPDU serves at most ${partitions[place].units} receivers.`,
    );
  }
  return group.queues.some((queue) => addresseesOf(group, queue).addressees.length > 1) ? users : undefined;
}

function checkTrigger(
  group: StationGroup,
  design: GroupDesign,
  uplink: Checked<Trigger>,
  groups: StationGroup[],
): void {
  const { users, randomUnits, grantBits = Infinity } = uplink.value;
  const { context } = design;
  const partitions = partitionsWith(users + randomUnits, group, design, 'uplink', uplink);
  const flowsUp = (sender: StationGroup): ReturnType<typeof flowsOfGroup> =>
    flowsOfGroup(sender).filter(({ to }) => to?.group === group.name);
  const senders = groups.filter((sender) => flowsUp(sender).length > 0);
  if (senders.length === 0)
    context.fail(
      'uplink',
      `Nothing is sent to \`${group.name}\`, so it has nobody to poll. Give its stations \`to = ${group.name}\`.`,
    );
  const stations = senders.reduce((all, { count }) => all + count, 0) / group.count;
  const partition = partitions[withRoomFor(partitions, Math.min(users, stations) + randomUnits)];
  for (const sender of senders) {
    const { name, phy } = sender;
    if (sender.accessPoint) context.fail('uplink', `A trigger polls stations, and \`${name}\` is an access point.`);
    if (sender.emlsr)
      context.fail(
        'uplink',
        `Triggers for EMLSR stations are not simulated. Give \`${name}\` \`multiLink = str\`, or one link.`,
      );
    const largest = Math.max(...flowsUp(sender).flatMap(({ payloads }) => payloads.map(({ bits }) => bits)));
    const format = uplinkFormat(phy.mcsFormat as McsFormat, partition);
    const frames = `The frames of ${largest / 8} B of \`${name}\``;
    if (lonePsduBits(phy, phy.macOverheadBits + largest) > bitsWithin(format, MAX_PPDU_TIME - format.preambleTime))
      context.report(
        'warning',
        'uplink',
        `${frames} outlast the longest PPDU on a unit of ${partition.tones} tones, so they go only on a larger one, or by contention. Poll fewer \`users\`.`,
      );
    else if (randomUnits > 0 && largest > grantBits)
      context.report('warning', 'uplink', `${frames} exceed the \`grant\`, so they may never go by random access.`);
  }
}
