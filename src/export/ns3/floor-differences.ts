// What ns-3 cannot play of space, OFDMA and multi-link operation as the network states it.
import type { Network, StationGroup } from '../../engine/wifi/network.js';
import { isHighEfficiency } from '../../engine/wifi/phy/mcs.js';
import { BASE_WIDTH, widthOf } from '../../engine/wifi/space/channels.js';
import { Layout, MOST_NODES } from '../../engine/wifi/space/layout.js';
import { allGroups, linksOfGroup } from '../../engine/wifi/topology.js';
import { isDrawn } from './floor-plans.js';
import { coloursOf, microseconds, MOST_DOWNLINK_USERS } from './floor.js';
import { standardOf } from './modes.js';
import {
  emlsrOfSite,
  hasQos,
  linksOfSite,
  mostSitesOf,
  needsAssociation,
  playsAccessPoint,
  sitesOf,
  type Site,
} from './sites.js';
import { bandOf, hasPartialOverlap } from './tuning.js';

const MOST_COLOURS = 63;
/** In µs: all that 802.11be can announce. */
const EMLSR_DELAYS = { paddingDelay: [0, 32, 64, 128, 256], transitionDelay: [0, 16, 32, 64, 128, 256] };
const BANDS_OF = { a: [5e9], b: [2.4e9], g: [2.4e9], n: [2.4e9, 5e9], ac: [5e9], ax: undefined, be: undefined };

type Finding = string | false | undefined;

const found = (findings: Finding[]): string[] => [...new Set(findings.flatMap((each) => each || []))];
const about = ({ name }: StationGroup, findings: Finding[]): string[] =>
  found(findings).map((message) => `\`${name}\`: ${message}`);

export function floorObstaclesOf(network: Network): string[] {
  if (mostSitesOf(network) > MOST_NODES)
    return [`The program takes up to ${MOST_NODES} nodes, the unnamed receivers of access points among them.`];
  const layout = new Layout(network, 1, 0);
  const hasColours = coloursOf(layout).length;
  const keepsChannels = hasPartialOverlap(layout);
  const isAssociated = needsAssociation(network);
  const obstaclesAt = (site: Site): Finding[] => {
    const { node, senders, peers } = site;
    const standard = standardOf(node.group.phy);
    const band = bandOf(layout.channelOf(node));
    const clashes = (peer: Site): boolean => new Set([0, layout.colourOf(node), layout.colourOf(peer.node)]).size > 2;
    return [
      site.receivers.length > 0 &&
        !hasQos(node.group) &&
        [...senders].some((sender) => hasQos(sender.node.group)) &&
        'in ns-3 a station that sends with no `category` cannot receive frames that have one. Give it `category = bestEffort`.',
      hasColours > 0 &&
        [...peers].some(clashes) &&
        'under spatial reuse ns-3 drops every frame of another `colour`, so no flow may join two colours.',
      keepsChannels &&
        BANDS_OF[standard]?.includes(band) === false &&
        `ns-3 has no \`dot11${standard}\` at ${band / 1e9} GHz.`,
      ...(isAssociated ? associationObstaclesAt(site) : []),
    ];
  };
  return found([
    network.links?.some(({ phy }) => standardOf(phy) !== 'be') && 'In ns-3 every `link` must be `dot11be`.',
    hasColours > MOST_COLOURS && `ns-3 has ${MOST_COLOURS} BSS colours. Give the access points a \`colour\`.`,
    ...sitesOf(layout).flatMap((site) => about(site.node.group, obstaclesAt(site))),
  ]);
}

function associationObstaclesAt(site: Site): Finding[] {
  const { trigger, ofdmaUsers } = site.node.group;
  const isMiddle = playsAccessPoint(site);
  const emlsr = emlsrOfSite(site);
  const guardIntervals = new Set(linksOfGroup(site.node.group).map(({ phy }) => phy.mcsFormat?.guardInterval));
  return [
    ([...site.peers].some((peer) => playsAccessPoint(peer) === isMiddle) || (!isMiddle && site.peers.size > 1)) &&
      'ns-3 has `dot11be`, OFDMA and links only between an access point and its stations, so a station may exchange ' +
        'frames with one node alone, and an access point with no other. A flow without `to` has a node of its own.',
    !!trigger?.randomUnits && 'ns-3 has no random access (UORA), so `randomUnits` must be 0.',
    !!ofdmaUsers &&
      site.receivers.some((receiver) => receiver && emlsrOfSite(receiver) && linksOfSite(receiver).length > 1) &&
      "ns-3.48's access point can stall for good when it calls `emlsr` stations for `ofdma`. Use `str`, or one user.",
    (!!trigger || !!ofdmaUsers) && guardIntervals.size > 1 && 'ns-3 has one `guardInterval` for OFDMA on all links.',
    emlsr &&
      isMiddle &&
      site.peers.size > 0 &&
      'in ns-3 an `emlsr` station can only exchange frames with an access point.',
    ...(['paddingDelay', 'transitionDelay'] as const).map(
      (name) =>
        emlsr &&
        !EMLSR_DELAYS[name].includes(microseconds(emlsr[name])) &&
        `ns-3 takes a \`${name}\` of ${EMLSR_DELAYS[name].join(', ')} µs only.`,
    ),
  ];
}

export function floorDifferencesOf(network: Network): string[] {
  const layout = new Layout(network, 1, 0);
  const { pathLoss, hidden, phy } = network;
  const formats = allGroups(network).flatMap((group) =>
    linksOfGroup(group).flatMap((each) => each.phy.mcsFormat ?? []),
  );
  const overlaps = hasPartialOverlap(layout);
  return found([
    (!!pathLoss || network.groups.some(({ errors }) => errors)) &&
      '`collision` counts every failed attempt, those that noise spoils too.',
    isDrawn(network) &&
      "The positions and shadowing of the study's runs are written into the program. More --runs repeat them, and --seed leaves them.",
    !pathLoss &&
      (!!hidden || overlaps) &&
      standardOf(phy) === 'b' &&
      'With `dot11b`, ns-3 may read a frame although a later one overlaps it.',
    pathLoss &&
      (standardOf(phy) === 'b' || formats.some(({ mcs }) => mcs > 9)) &&
      'ns-3 has other error curves for `dot11b` and from MCS 10 on, so results differ at the edge of their range.',
    allGroups(network).some(({ transceiver }) => transceiver?.captureMargin !== undefined) &&
      'In ns-3 `captureMargin` acts only in the first 19 µs of a frame, and in our simulator throughout.',
    coloursOf(layout).length > 0 &&
      'Under spatial reuse ns-3 seldom lowers its power once the ignored frame has ended, and sets no NAV from data of another `colour`. ' +
        'Our simulator lowers it until the end of the next TXOP, so it loses more where receivers are far away.',
    (!!pathLoss || !!hidden) &&
      formats.some(isHighEfficiency) &&
      network.groups.some(({ queues }) => queues.some(({ txopLimit }) => txopLimit > 0)) &&
      "In ns-3 any CF-End lets a station count down again. In our simulator it clears only the NAV of its own kind, that of the station's BSS or that of all else.",
    pathLoss &&
      formats.some(({ streams }) => streams > 1) &&
      'With several `streams`, ns-3 gives a frame that has fewer the gain of the spare antennas.',
    overlaps &&
      allGroups(network).some((group) => widthOf(group.phy) > BASE_WIDTH) &&
      'Where a part of its `channel` is busy, ns-3 sends on the idle part, while our simulator waits for the whole.',
    overlaps &&
      'Where channels overlap in part, ns-3 spreads a signal by its spectral mask and senses it by other rules, so ' +
        'results can differ widely, above all between neighbours at 2.4 GHz.',
    ...(needsAssociation(network)
      ? sitesOf(layout).flatMap((site) => about(site.node.group, associationDifferencesAt(site, network)))
      : []),
  ]);
}

function associationDifferencesAt(site: Site, { rtsThresholdBits }: Network): Finding[] {
  const { queues, ofdmaUsers = 1, trigger, phy } = site.node.group;
  const emlsr = emlsrOfSite(site);
  const hasLinks = linksOfSite(site).length > 1;
  return [
    rtsThresholdBits < Infinity &&
      queues.some(({ txopLimit }) => txopLimit > 0) &&
      'ns-3 sends each receiver one RTS in a TXOP.',
    ofdmaUsers > 1 &&
      "ns-3's downlink OFDMA serves first those receivers that have had the least airtime, and ours takes them in turn.",
    ofdmaUsers > 1 &&
      rtsThresholdBits > 0 &&
      rtsThresholdBits < Infinity &&
      'ns-3 applies no `rtsThreshold` to downlink OFDMA, which goes unprotected.',
    ofdmaUsers > 1 && trigger && rtsThresholdBits === 0 && 'ns-3 also sends an MU-RTS before a trigger for data.',
    ofdmaUsers > MOST_DOWNLINK_USERS && widthOf(phy) > 160e6 && `ns-3 serves at most ${MOST_DOWNLINK_USERS} \`users\`.`,
    trigger && "ns-3's buffer status reports count in units of 256 B, so a resource unit may be longer than ours.",
    hasLinks &&
      !emlsr &&
      site.node.group.aggregation !== undefined &&
      site.receivers.length > 0 &&
      "in ns-3 a block ACK also acknowledges what has arrived of another link's A-MPDU, which shortens the delays.",
    emlsr && !hasLinks && 'with one link in common ns-3 has no `emlsr`, and sends no initial control frame.',
    emlsr &&
      hasLinks &&
      site.receivers.length > 0 &&
      'in ns-3 an `emlsr` station that wins a link without its main radio sends an RTS while that comes over.',
  ];
}
