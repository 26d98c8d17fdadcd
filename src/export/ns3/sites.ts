// The ns-3 nodes of a network that is more than one plain cell.
import type { Network, StationGroup } from '../../engine/wifi/network.js';
import { widthOf } from '../../engine/wifi/space/channels.js';
import type { Layout, Node } from '../../engine/wifi/space/layout.js';
import { allGroups, flowsOfGroup, isPlainCell, linksOfGroup } from '../../engine/wifi/topology.js';

/** A node of the network, or a silent receiver that stands in for a missing `to`. */
export interface Site {
  index: number;
  /** For a silent receiver, a node that sends to it. */
  node: Node;
  isSilent: boolean;
  /** For each copy of each flow. A flow to a group of no stations has none. */
  receivers: (Site | undefined)[];
  senders: Set<Site>;
  peers: Set<Site>;
}

/** ns-3 has 802.11be, OFDMA and multi-link operation only between an access point and its stations. */
export function needsAssociation(network: Network): boolean {
  const isMultiUser = ({ ofdmaUsers, trigger }: StationGroup): boolean => !!ofdmaUsers || !!trigger;
  return !!network.links || network.phy.mcsFormat?.standard === 'be' || allGroups(network).some(isMultiUser);
}

/** Whether its program lists the nodes one by one. */
export function needsFloor(network: Network): boolean {
  const isSpecial = (group: StationGroup): boolean =>
    widthOf(group.phy) !== widthOf(network.phy) || flowsOfGroup(group).some(({ to }) => to);
  const isPlain = isPlainCell({ ...network, keepsWindowAfterDrop: false });
  return !isPlain || needsAssociation(network) || network.groups.some(isSpecial);
}

/** The layout's nodes in their order, and then the silent receivers. */
export function sitesOf(layout: Layout): Site[] {
  const sites: Site[] = [];
  const add = (node: Node, isSilent: boolean): Site =>
    sites[sites.push({ index: sites.length, node, isSilent, receivers: [], senders: new Set(), peers: new Set() }) - 1];
  const isAssociated = needsAssociation(layout.network);
  const shared = new Map<string, Site>();
  const silentFor = (node: Node): Site => {
    const { name, accessPoint, aggregation } = node.group;
    if (accessPoint && (aggregation || isAssociated)) return add(node, true);
    const key = `${name} ${JSON.stringify(layout.channelOf(node))}`;
    if (!shared.has(key)) shared.set(key, add(node, true));
    return shared.get(key) as Site;
  };
  for (const sender of layout.nodes.map((node) => add(node, false))) {
    for (const flow of flowsOfGroup(sender.node.group)) {
      for (let copy = 0; copy < flow.count; copy++) {
        const named = layout.receiverOf(sender.node, { flow, copy });
        const receiver = flow.to ? named && sites[named.index] : silentFor(sender.node);
        sender.receivers.push(receiver);
        if (!receiver) continue;
        sender.peers.add(receiver);
        receiver.peers.add(sender);
        receiver.senders.add(sender);
      }
    }
  }
  return sites;
}

/** How many `sitesOf` gives at most, without making them. */
export function mostSitesOf(network: Network): number {
  const isAssociated = needsAssociation(network);
  return allGroups(network).reduce((sites, group) => {
    const unnamed = flowsOfGroup(group).reduce((copies, { to, count }) => copies + (to ? 0 : count), 0);
    const hasOwn = group.accessPoint && (group.aggregation !== undefined || isAssociated);
    return sites + group.count + (hasOwn ? group.count * unnamed : Math.min(unnamed, 1));
  }, 0);
}

function isAccessPoint({ node, isSilent }: Site): boolean {
  return !!node.group.accessPoint !== isSilent;
}

/** Among stations that have no access point, the one in the middle plays it; of two, the earlier. */
export function playsAccessPoint(site: Site): boolean {
  if (isAccessPoint(site) || site.peers.size === 0) return true;
  const peers = [...site.peers];
  if (peers.some(isAccessPoint)) return false;
  return peers.length > 1 || (peers[0].peers.size === 1 && site.index < peers[0].index);
}

/** The site that it is associated with, in a network that needs association. */
export function accessPointOf(site: Site): Site | undefined {
  return playsAccessPoint(site) ? undefined : [...site.peers][0];
}

/** Those of its group, but for a station only those that its access point has too. */
export function linksOfSite(site: Site): ReturnType<typeof linksOfGroup> {
  const own = linksOfGroup(site.node.group);
  const accessPoint = own.length > 1 && accessPointOf(site);
  if (!accessPoint) return own;
  return own.filter(({ link }) => linksOfGroup(accessPoint.node.group).some((each) => each.link === link));
}

/** An access point's `emlsr` is that of its silent receivers. */
export function emlsrOfSite(site: Site): StationGroup['emlsr'] {
  return isAccessPoint(site) ? undefined : site.node.group.emlsr;
}

export function hasQos({ queues }: StationGroup): boolean {
  return queues[0]?.category !== undefined;
}
