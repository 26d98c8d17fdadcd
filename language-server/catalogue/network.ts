import type { Network, RadioPower, StationGroup } from '../../src/engine/wifi/network.js';
import { MOST_NODES } from '../../src/engine/wifi/space/layout.js';
import { allHearEachOther, foreseenTroubles } from '../../src/engine/wifi/space/reach.js';
import { isPlainCell } from '../../src/engine/wifi/topology.js';
import { formatCount } from '../limits.js';
import { POWER, SIZE } from './dimensions.js';
import { defaulted, defineKind, optional, type BuildContext, type Category } from './kind.js';
import { aggregationKinds } from './network-aggregation.js';
import { groupFrom, type Surroundings } from './network-assembly.js';
import { bandType, link, LINK, type LinkDesign } from './network-channels.js';
import { groupName, mix } from './network-flows.js';
import { failForTraffic, GROUP, groupKinds, type GroupDesign } from './network-groups.js';
import { multiUserKinds } from './network-multi-user.js';
import { Peers } from './network-peers.js';
import { PATH_LOSS, placeKinds } from './network-places.js';
import { refusePlacedSettings, TRANSCEIVER_PROPERTIES } from './network-transceiver.js';
import { withOfdma } from './network-units.js';
import { PHY, type PhyDesign } from './phy-design.js';
import { built, choice, integer, list, quantity } from './property-types.js';

const MOST_LINKS = 3;

const NETWORK: Category<Network> = { name: 'network' };

/** Najjari (2017), section 4.6. */
const DEFAULT_POWER: RadioPower = { transmit: 1.65, receive: 1.4, overhear: 1.4, idle: 1.15 };

const RADIO: Category<RadioPower> = { name: 'radio' };
const watts = quantity(POWER, { min: 0 });

const radio = defineKind({
  name: 'radio',
  category: RADIO,
  meaning: "A station's power in each state of its radio",
  properties: {
    transmit: defaulted(watts, DEFAULT_POWER.transmit, 'While it sends'),
    receive: defaulted(watts, DEFAULT_POWER.receive, 'While it receives its own ACK or CTS'),
    overhear: defaulted(watts, DEFAULT_POWER.overhear, "While it hears other stations' frames"),
    idle: defaulted(watts, DEFAULT_POWER.idle, 'While the medium is idle'),
  },
  build: (power) => power,
});

function physOf(phy: PhyDesign | undefined, links: LinkDesign[], context: BuildContext): PhyDesign[] {
  if (phy && links.length > 0)
    context.fail('phy', 'A network has one `phy`, or `link` members that each have their own.');
  if (links.length > MOST_LINKS)
    context.fail(undefined, `A network has at most ${MOST_LINKS} links, and this has ${links.length}.`);
  if (links.length > 0 && context.has('band')) context.fail('band', 'Each `link` has its own `band`.');
  if (phy) return [phy];
  return links.length > 0
    ? links.map(({ design }) => design)
    : context.fail(undefined, `\`${context.name}\` needs \`phy\`.`, { code: 'missing-property' });
}

function groupDesignsOf(context: BuildContext): GroupDesign[] {
  const designs = context.members(GROUP);
  const senders = designs.filter(({ flows }) => flows.length > 0);
  if (designs.length === 0) context.fail(undefined, 'A network needs at least one `stations name { … }` group.');
  if (senders.length === 0) failForTraffic(designs.find(({ accessPoint }) => !accessPoint) ?? designs[0]);
  if (senders.every(({ count }) => count === 0)) context.fail(undefined, 'A network needs at least one station.');
  return designs;
}

function checkSpace(network: Network, groups: StationGroup[], peers: Peers, context: BuildContext): void {
  if (isPlainCell(network)) return;
  const nodes = groups.reduce((all, { count }) => all + count, 0);
  if (nodes > MOST_NODES) {
    const limit = `Beyond one plain cell, a network may have ${formatCount(MOST_NODES)} stations and access points`;
    context.fail(undefined, `${limit}, and this has ${formatCount(nodes)}.`, { code: 'range' });
  }
  for (const { sender, message } of foreseenTroubles(network)) {
    const { context: group } = peers.named(sender);
    group.report(
      'warning',
      ['at', 'to'].find((name) => group.has(name)),
      message,
      { code: 'reach' },
    );
  }
}

const network = defineKind({
  name: 'network',
  category: NETWORK,
  meaning: 'Stations and access points. Unless it says otherwise, everybody hears everybody',
  properties: {
    phy: optional(built(PHY), 'The physical layer', 'it needs `link` members'),
    access: defaulted(choice('basic', 'rtsCts'), 'basic', 'Whether RTS/CTS precedes each frame'),
    rtsThreshold: optional(
      quantity(SIZE, { min: 0, infinite: true }),
      'RTS/CTS precedes only a transmission larger than this, its MAC headers included',
      'all or none, as `access` says',
    ),
    maxAttempts: defaulted(
      integer({ min: 1, max: 255, infinite: true }),
      7,
      'A frame is dropped after this many attempts',
    ),
    collisionWait: defaulted(choice('difs', 'eifs'), 'difs', 'What bystanders wait after a collision'),
    power: optional(built(RADIO), "The radios' power, for the energy metrics", '`radio { }`'),
    windowReset: optional(
      choice('drop', 'nextAttempt'),
      'What resets the contention window when a frame is dropped: the drop, as in 802.11-2016, or the attempt after it, as in 802.11-2020',
      '`drop` where everybody hears everybody, and else `nextAttempt`',
    ),
    hidden: optional(
      list(list(groupName, { min: 2, max: 2, label: 'a pair of groups `[a, b]`' }), {
        min: 0,
        max: 10_000,
        label: 'a list of pairs of groups, such as `[[a, b]]`',
      }),
      "Groups that neither hear nor disturb each other; `[a, a]` hides a group's stations from one another",
    ),
    pathLoss: optional(
      built(PATH_LOSS),
      'Makes reception follow the SINR between the positions that `at` gives',
      'any overlap at a receiver spoils a frame',
    ),
    band: optional(
      bandType,
      'Where its channels lie',
      '2.4 GHz for 802.11b and g and for channels 1 to 13, 6 GHz for 320 MHz, and else 5 GHz',
    ),
    ...TRANSCEIVER_PROPERTIES,
  },
  members: [...groupKinds, link],
  build(values, context): Network {
    const {
      access,
      rtsThreshold,
      maxAttempts,
      collisionWait,
      power = DEFAULT_POWER,
      windowReset,
      hidden = [],
      pathLoss,
    } = values;
    const links = context.members(LINK);
    const phys = physOf(values.phy, links, context);
    const designs = groupDesignsOf(context);
    if (rtsThreshold !== undefined && access === 'basic' && context.has('access'))
      context.fail('rtsThreshold', '`access = basic` never sends an RTS. Leave out `access` or `rtsThreshold`.');
    if (!pathLoss) refusePlacedSettings(context);
    else if (phys.some(({ phy }) => phy.modulation.kind === 'unrounded'))
      context.fail('pathLoss', '`timings` has no modulation for the SINR to act on. Use a standard PHY, or `hidden`.');
    const band = links.length === 1 ? links[0].band : values.band;
    const surroundings: Surroundings = {
      peers: new Peers(designs),
      phys,
      links,
      band,
      hasChannels: (!!band && !!pathLoss) || designs.some((design) => design.values.channel),
      transceiver: pathLoss && values,
    };
    const groups = designs
      .map((design) => groupFrom(design, surroundings))
      .map((group, i, all) => withOfdma(group, designs[i], all));
    const receivers = groups.filter(({ queues }) => queues.length === 0);
    const result: Network = {
      phy: phys[0].phy,
      rtsThresholdBits: rtsThreshold ?? (access === 'basic' ? Infinity : 0),
      maxAttempts,
      collisionWait,
      power,
      groups: groups.filter(({ queues }) => queues.length > 0),
      ...(receivers.length > 0 && { receivers }),
      ...(hidden.length > 0 && { hidden: hidden as [string, string][] }),
      ...(pathLoss && { pathLoss }),
      ...(links.length > 1 && { links: links.map(({ name, phy, channel }) => ({ name, phy, channel })) }),
      ...(windowReset === 'nextAttempt' && { keepsWindowAfterDrop: true }),
    };
    checkSpace(result, groups, surroundings.peers, context);
    return windowReset || allHearEachOther(result) ? result : { ...result, keepsWindowAfterDrop: true };
  },
});

export const networkKinds = [network, radio, mix, ...aggregationKinds, ...placeKinds, ...multiUserKinds];
