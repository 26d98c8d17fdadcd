// Finishes a group with what its network and its peers decide.
import type { Aggregation, Flow, StationGroup } from '../../src/engine/wifi/network.js';
import { isHighEfficiency } from '../../src/engine/wifi/phy/mcs.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import { withQosHeader } from '../../src/engine/wifi/phy/standards.js';
import type { Band, Channel } from '../../src/engine/wifi/space/channels.js';
import { needsAccessPoint } from '../../src/engine/wifi/space/placement.js';
import { fanOut, ownAccessPoint } from '../../src/engine/wifi/topology.js';
import { advise } from './network-advice.js';
import { channelFrom, type LinkDesign } from './network-channels.js';
import { addressed } from './network-flows.js';
import { SENDER_SETTINGS, type GroupDesign } from './network-groups.js';
import type { Peers } from './network-peers.js';
import { flowsByCategory, queueFrom } from './network-queues.js';
import { refusePlacedSettings, transceiverFrom, type TransceiverSettings } from './network-transceiver.js';
import type { PhyDesign } from './phy-design.js';

/** What a network says to its groups. */
export interface Surroundings {
  peers: Peers;
  /** Of each link, or the network's one. */
  phys: PhyDesign[];
  /** As they were declared, even if there is only one. */
  links: LinkDesign[];
  band: Band | undefined;
  hasChannels: boolean;
  /** Present with `pathLoss`. */
  transceiver: TransceiverSettings | undefined;
}

export function groupFrom(design: GroupDesign, surroundings: Surroundings): StationGroup {
  const { name, count, accessPoint, values, errors, context } = design;
  const { peers } = surroundings;
  const flows = design.flows.map((each) => ({ ...each, flow: flowTo(each, design, surroundings) }));
  const numbers = linkNumbersOf(design, surroundings);
  const width = peers.deciding(design, 'width')?.values.width;
  const phys = numbers.map((link) => surroundings.phys[link].forGroup({ ...values, width }, context));
  checkPhys(design, phys, surroundings);
  const scope = { settings: values, context };
  const queues = (flows.length > 0 ? flowsByCategory(flows, scope, phys[0]) : []).map(([category, members]) => ({
    ...queueFrom(category, members, scope, phys[0]),
    flows: members.map((member) => member.flow),
  }));
  const links = phys.map((phy, i) => ({ link: numbers[i], phy: queues[0]?.category ? withQosHeader(phy) : phy }));
  const aggregation = aggregationOver(design, phys);
  const home = peers.homeOf(design);
  const emlsr = links.length > 1 && (values.multiLink ?? home?.values.multiLink)?.emlsr;
  const group: StationGroup = {
    name,
    count,
    phy: links[0].phy,
    queues,
    ...(errors && { errors }),
    ...(aggregation && { aggregation }),
    ...(accessPoint && { accessPoint }),
    ...(home && { home: home.name }),
    ...placeOf(design, phys, surroundings),
    ...(surroundings.hasChannels && { channels: channelsOf(design, phys[0], surroundings) }),
    ...(surroundings.links.length > 1 && { links }),
    ...(emlsr && { emlsr }),
  };
  if (flows.length > 0) advise(group, context, flows);
  else adviseReceiver(design, peers);
  return group;
}

function flowTo(
  { flow, to, context }: GroupDesign['flows'][number],
  sender: GroupDesign,
  surroundings: Surroundings,
): Flow {
  if (to === undefined) {
    if (!surroundings.transceiver) return flow;
    return context.fail(
      undefined,
      `With \`pathLoss\`, \`${flow.name}\` needs \`to\`: its receiver must stand somewhere.`,
      { code: 'missing-property' },
    );
  }
  const receiver = surroundings.peers.named(to);
  const blamed = context.has('to') ? context : sender.context;
  if (receiver === sender && sender.count === 1)
    blamed.fail('to', `\`${to}\` is one station, which cannot send to itself.`);
  const [cells, members] = sender.accessPoint ? [sender, receiver] : [receiver, sender];
  if (cells.accessPoint && !members.accessPoint && members.count % cells.count !== 0)
    blamed.fail(
      'to',
      `The ${members.count} stations of \`${members.name}\` cannot be dealt evenly to the ${cells.count} access points of \`${cells.name}\`.`,
    );
  const theirs = linkNumbersOf(receiver, surroundings);
  if (!linkNumbersOf(sender, surroundings).some((link) => theirs.includes(link)))
    blamed.fail('to', `\`${sender.name}\` and \`${to}\` have no link in common.`);
  return addressed(flow, to, fanOut(sender, receiver));
}

function linkNumbersOf({ values, context }: GroupDesign, { links, phys }: Surroundings): number[] {
  for (const name of links.length === 0 ? ['multiLink'] : links.length > 1 ? ['channel', 'width'] : []) {
    if (!context.has(name)) continue;
    context.fail(
      name,
      links.length === 0
        ? '`multiLink` needs a network with `link name { … }` members.'
        : `Each link is one channel of one width, so a group has \`links\` in place of \`${name}\`.`,
    );
  }
  return phys.flatMap((_, link) => (!values.links || values.links.includes(links[link].name) ? [link] : []));
}

function checkPhys({ name, flows, context }: GroupDesign, phys: Phy[], { transceiver }: Surroundings): void {
  const place = (setting: string): string | undefined => (context.has(setting) ? setting : undefined);
  if (flows.length > 0 && !transceiver && phys.some(({ slower }) => slower))
    context.fail(place('mcs'), '`mcs = auto` chooses by the SNR, which needs `pathLoss` and positions.');
  if (phys.length === 1) return;
  if (!phys.every(({ mcsFormat }) => isHighEfficiency(mcsFormat)))
    context.fail(
      place('links'),
      `\`${name}\` uses several links, so they need \`dot11be\`. Or give it one, with \`links\`.`,
    );
  if (phys.some(({ mcsFormat }) => mcsFormat?.standard !== 'be'))
    context.report(
      'warning',
      place('links'),
      `Only 802.11be has multi-link operation. \`${name}\` is simulated with it all the same, at the airtimes of \`dot11ax\`.`,
    );
}

/** The limits that hold on all of its links. */
function aggregationOver({ values }: GroupDesign, phys: Phy[]): Aggregation | undefined {
  return phys.flatMap((phy) => values.aggregation?.(phy) ?? []).sort((a, b) => a.maxAmpduBits - b.maxAmpduBits)[0];
}

function placeOf(
  design: GroupDesign,
  phys: Phy[],
  { transceiver: common, peers }: Surroundings,
): Pick<StationGroup, 'at' | 'transceiver' | 'colour'> {
  const { name, count, values, context } = design;
  const { at, colour } = values;
  if (!common) {
    refusePlacedSettings(context);
    return {};
  }
  if (!at)
    return context.fail(undefined, `With \`pathLoss\`, \`${name}\` needs \`at\`, such as \`at = [0 m, 0 m]\`.`, {
      code: 'missing-property',
    });
  const home = peers.homeOf(design);
  if (needsAccessPoint(at) && !home)
    context.fail('at', `This ${at.kind} needs a \`centre\`, as \`${name}\` has no access point to lie around.`);
  if (at.kind === 'points' && at.points.length > 1 && at.points.length < count)
    context.fail('at', `\`${name}\` has ${count} stations, but \`at\` has only ${at.points.length} points.`, {
      code: 'shape',
    });
  const transceiver = transceiverFrom(values, { obssPd: home?.values.obssPd }, common);
  if (transceiver.obssPd !== undefined && !phys.some(({ mcsFormat }) => isHighEfficiency(mcsFormat)))
    context.fail(
      context.has('obssPd') ? 'obssPd' : undefined,
      'Spatial reuse (`obssPd`) needs `dot11ax` or `dot11be`.',
    );
  if (context.has('obssPd') && !home && !design.accessPoint)
    context.fail(
      'obssPd',
      `Spatial reuse tells cells apart by their colour, and \`${name}\` has no access point to take one from.`,
    );
  return { at, transceiver, ...(colour !== undefined && { colour }) };
}

function channelsOf(design: GroupDesign, phy: Phy, { peers, band }: Surroundings): Channel[] {
  const owner = peers.deciding(design, 'channel') ?? design;
  const { values, context } = owner;
  const place = values.channel ? 'channel' : undefined;
  const channels = (values.channel ?? [undefined]).map((number) => channelFrom(phy, band, number, context, place));
  if (channels.length === 1) return new Array<Channel>(design.count).fill(channels[0]);
  if (!owner.accessPoint)
    context.fail(place, 'Only access points take a list of channels. Their stations follow them.');
  const isOwn = design === owner || peers.homeOf(design) === owner;
  if (!isOwn || peers.of(design).some((peer) => peer.accessPoint === design.accessPoint))
    context.fail(
      place,
      `With a list of channels, flows may only run between \`${owner.name}\` and their own stations, and \`${design.name}\` has others.`,
    );
  return Array.from(
    { length: design.count },
    (_, member) => channels[ownAccessPoint(design, member, owner) % channels.length],
  );
}

function adviseReceiver(design: GroupDesign, peers: Peers): void {
  const { name, context } = design;
  if (peers.of(design).length === 0)
    return context.report(
      'warning',
      undefined,
      `\`${name}\` has no \`traffic\`, and nothing is sent \`to\` it, so it takes no part.`,
    );
  const unused = SENDER_SETTINGS.find((setting) => context.has(setting));
  if (unused)
    context.report(
      'warning',
      unused,
      `\`${name}\` only receives, so \`${unused}\` has no effect. It belongs to the sender.`,
    );
}
