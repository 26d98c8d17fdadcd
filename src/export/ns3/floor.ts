// A network's nodes as C++ tables of the types in `cpp/floor.h`.
import type { Network, StationGroup, Trigger } from '../../engine/wifi/network.js';
import { framesPerMpdu, NO_AGGREGATION, transmissionOf } from '../../engine/wifi/phy/aggregation.js';
import { lonePsduBits } from '../../engine/wifi/phy/airtime.js';
import { BASE_WIDTH, widthOf } from '../../engine/wifi/space/channels.js';
import { Layout } from '../../engine/wifi/space/layout.js';
import { allGroups, flowsOfGroup } from '../../engine/wifi/topology.js';
import type { Declarations } from './declarations.js';
import { floorPlansCode } from './floor-plans.js';
import { formatCode, widthMhzOf } from './modes.js';
import { accessPointOf, emlsrOfSite, hasQos, linksOfSite, needsAssociation, sitesOf, type Site } from './sites.js';
import { block, list, literal, struct } from './syntax.js';
import { bandOf, channelOfLink, channelSettings, hasPartialOverlap, tunerOf } from './tuning.js';

/** In MHz. */
const WHOLE_SPECTRUM = [2401, 7125];
/** The most that ns-3's scheduler takes. */
export const MOST_DOWNLINK_USERS = 74;

/** The name of its `Floor`. `senders` are the groups of the C++ `Network`. */
export function floorName(
  network: Network,
  senders: StationGroup[],
  simulation: { seed: number; runs: number },
  declarations: Declarations,
): string {
  const layout = new Layout(network, simulation.seed, 0);
  const sites = sitesOf(layout);
  const tuner = tunerOf(layout);
  const colours = coloursOf(layout);
  const isAssociated = needsAssociation(network);
  const placeOf = (site: Site | undefined): number | string => site?.index ?? 'NONE';
  const siteCode = (site: Site): string => {
    const { node, isSilent, receivers } = site;
    return list([
      `&${declarations.nameOf('Equipment', 'EQUIPMENT', equipmentCode(network, site, tuner))}`,
      isSilent || receivers.length === 0 ? 'NONE' : senders.indexOf(node.group),
      placeOf(isAssociated ? accessPointOf(site) : undefined),
      colours.indexOf(layout.colourOf(node)) + 1,
      list(receivers.map(placeOf)),
    ]);
  };
  // ns-3's simpler PHY knows nothing of the parts of a channel.
  const isWide = allGroups(network).some(({ phy }) => widthOf(phy) > BASE_WIDTH);
  const ranges = network.links?.map(({ phy }, link) => channelOfLink(phy, link));
  const definition = struct({
    needsSpectrum: isAssociated || hasPartialOverlap(layout) || (isWide && !!network.pathLoss),
    links: list((ranges?.map(({ low, high }) => [low / 1e6, high / 1e6]) ?? [WHOLE_SPECTRUM]).map(list)),
    sites: block(sites.map(siteCode)),
    plans: block(floorPlansCode(network, sites, simulation, declarations)),
  });
  return declarations.nameOf('Floor', 'FLOOR', definition);
}

/** The distinct colours. ns-3 drops any frame of another colour, so it is told of them only for spatial reuse. */
export function coloursOf(layout: Layout): number[] {
  if (allGroups(layout.network).every(({ transceiver }) => transceiver?.obssPd === undefined)) return [];
  return [...new Set(layout.nodes.map((node) => layout.colourOf(node)))].filter((colour) => colour !== 0);
}

function equipmentCode(network: Network, site: Site, tuner: ReturnType<typeof tunerOf>): string {
  const { group } = site.node;
  const parties = [...new Set([site, ...site.senders].map(({ node }) => node.group))];
  const radios = linksOfSite(site).map(({ link, phy }) => {
    const channel = tuner(site.node, phy, link);
    const format = formatCode(network, group, phy, bandOf(channel));
    return struct({ link, channel: literal(channelSettings(channel, widthMhzOf(phy))), format });
  });
  const emlsr = radios.length > 1 && emlsrOfSite(site);
  const { transceiver, ofdmaUsers, trigger }: Partial<StationGroup> = site.isSilent ? {} : group;
  return struct({
    radios: block(radios),
    hasQos: parties.some((party) => hasQos(party) || party.phy.mcsFormat !== undefined),
    window: parties.some(({ aggregation }) => aggregation && aggregation.maxMpdus > 64) ? 256 : 64,
    ...(transceiver && {
      transceiver: `Transceiver${struct({
        txPower: transceiver.txPower,
        noiseFigure: transceiver.noiseFigure,
        sensitivity: transceiver.sensitivity,
        preambleSinr: transceiver.preambleSinr,
        energyThreshold: transceiver.energyThreshold,
        captureMargin: transceiver.captureMargin ?? '{}',
        obssPd: transceiver.obssPd ?? '{}',
      })}`,
    }),
    ...(emlsr && { emlsr: `Emlsr${list([emlsr.paddingDelay, emlsr.transitionDelay].map(microseconds))}` }),
    ...(ofdmaUsers && { downlinkUsers: Math.min(ofdmaUsers, MOST_DOWNLINK_USERS) }),
    ...(trigger && { trigger: `Trigger${triggerCode(site, trigger)}` }),
  });
}

export const microseconds = (seconds: number): number => Math.round(seconds * 1e9) / 1e3;

function triggerCode({ node, senders }: Site, trigger: Trigger): string {
  const { users, interval, asksForReports, grantBits, muEdca } = trigger;
  const { phy } = node.group;
  const groups = [...new Set([...senders].map((sender) => sender.node.group))];
  const payloadsOf = (group: StationGroup): number[] =>
    flowsOfGroup(group).flatMap(({ payloads }) => payloads.map(({ bits }) => bits));
  const fullestPsdu = (group: StationGroup, bits: number): number => {
    const { maxMpdus, maxAmpduBits } = group.aggregation ?? NO_AGGREGATION;
    return Math.min(maxAmpduBits, transmissionOf(group, bits, maxMpdus * framesPerMpdu(group, bits)).psduBits);
  };
  const largest = (values: number[]): number => values.reduce((most, value) => Math.max(most, value), 0);
  const granted = lonePsduBits(phy, phy.macOverheadBits + (grantBits ?? largest(groups.flatMap(payloadsOf))));
  const fullest = largest(groups.flatMap((group) => payloadsOf(group).map((bits) => fullestPsdu(group, bits))));
  return struct({
    users,
    interval,
    asksForReports,
    leastBytes: asksForReports ? 0 : Math.ceil(granted / 8),
    mostBytes: Math.ceil(fullest / 8),
    ...(muEdca && { muEdca: `MuEdca${list([muEdca.aifsn, muEdca.cwMin, muEdca.cwMax, muEdca.timer])}` }),
  });
}
