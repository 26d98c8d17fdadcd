// What each run draws, from the same random numbers as the simulator's run.
import type { Network } from '../../engine/wifi/network.js';
import { overlapOf } from '../../engine/wifi/space/channels.js';
import { Layout } from '../../engine/wifi/space/layout.js';
import { isRandom } from '../../engine/wifi/space/placement.js';
import { allGroups, linksOfGroup } from '../../engine/wifi/topology.js';
import type { Declarations } from './declarations.js';
import { dataMode } from './modes.js';
import { linksOfSite, mostSitesOf, type Site } from './sites.js';
import { struct } from './syntax.js';

/** In dB. The first is `CLEAR_LOSS` of cpp/floor.h. */
const CLEAR_LOSS = 46;
const TOTAL_LOSS = 999;

export function isDrawn(network: Network): boolean {
  return !!network.pathLoss?.shadowing || allGroups(network).some(({ at }) => at && isRandom(at));
}

function hasLosses(network: Network): boolean {
  return !!network.pathLoss || !!network.hidden || allGroups(network).some(({ channels }) => channels);
}

/** How many losses `floorPlansCode` works out. */
export function lossCountOf(network: Network, runs: number): number {
  if (!hasLosses(network)) return 0;
  return ((isDrawn(network) ? runs : 1) * (network.links?.length ?? 1) * mostSitesOf(network) ** 2) / 2;
}

export function floorPlansCode(
  network: Network,
  sites: Site[],
  { seed, runs }: { seed: number; runs: number },
  declarations: Declarations,
): string[] {
  const named = (prefix: string, lines: string[]): string =>
    lines.length > 0 ? declarations.nameOfText(prefix, lines) : '""';
  return Array.from({ length: isDrawn(network) ? runs : 1 }, (_, run) => {
    const layout = new Layout(network, seed, run);
    return struct({
      losses: named('LOSSES', hasLosses(network) ? lossLines(layout, sites) : []),
      modes: named('MODES', modeLines(layout, sites)),
    });
  });
}

function lossLines(layout: Layout, sites: Site[]): string[] {
  const { links, pathLoss } = layout.network;
  const lossBetween = (a: Site, b: Site, link: number): number => {
    const [from, to] = [a, b].map(({ node }) => layout.nodes[node.index]);
    if (overlapOf(layout.channelOf(from, link), layout.channelOf(to, link)) === 0) return TOTAL_LOSS;
    if (a.isSilent || b.isSilent) return CLEAR_LOSS;
    return Math.min(TOTAL_LOSS, Number(layout.loss(from, to, link).toFixed(2)) + (pathLoss ? 0 : CLEAR_LOSS));
  };
  const rowOf = (a: Site, link: number): number[] => sites.slice(0, a.index).map((b) => lossBetween(a, b, link));
  return (links ?? [0]).flatMap((_, link) => sites.slice(1).map((a) => rowOf(a, link).join(' ')));
}

function modeLines(layout: Layout, sites: Site[]): string[] {
  return sites.flatMap((receiver) =>
    [...receiver.senders].flatMap((sender) =>
      linksOfGroup(sender.node.group).flatMap(({ link, phy }) => {
        if (!phy.slower || !linksOfSite(receiver).some((each) => each.link === link)) return [];
        const chosen = layout.phyBetween(layout.nodes[sender.index], layout.nodes[receiver.index], phy, link);
        return `${sender.index} ${receiver.index} ${link} ${dataMode(chosen)}`;
      }),
    ),
  );
}
