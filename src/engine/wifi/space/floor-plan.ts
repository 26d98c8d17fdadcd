import { sum } from '../../numerics/matrices.js';
import type { SourceWatch } from '../../quality/flow-watch.js';
import type { QueuePlan } from '../buffer/feed.js';
import type { FloorPlan, FloorPlanNode } from '../drawings.js';
import type { Network } from '../network.js';
import { flowsOfGroup, linksOfGroup } from '../topology.js';
import { overlapOf } from './channels.js';
import { Layout, MOST_NODES, type Node } from './layout.js';
import type { PathLoss, Wall } from './path-loss.js';

const MOST_LINES = 2000;
const MOST_ROOMS_ALONG = 200;

/** What a run has found: its queues, with each source followed, and how long it measured. */
export interface RunRecord {
  plans: QueuePlan[];
  duration: number;
}

/** The network as run 0 of this seed places it. Of a very large plain cell, it shows the first nodes. */
export function floorPlanOf(network: Network, seed: number, record?: RunRecord): FloorPlan {
  const layout = new Layout(network, seed, 0);
  const { pathLoss } = network;
  const pairs = layout.pairs().filter((pair) => pair.every(({ index }) => index < MOST_NODES));
  const hidden = hiddenPairsOf(layout, pairs);
  const values = record && valuesOf(layout, record);
  return {
    kind: 'map',
    metres: pathLoss !== undefined,
    nodes: layout.nodes.slice(0, MOST_NODES).map((node) => ({
      name: node.name,
      group: node.group.name,
      subjects: subjectsOf(network, node),
      accessPoint: node.group.accessPoint ?? false,
      ...(pathLoss && { at: [node.at[0], node.at[1]] }),
      ...(values?.[node.index] && { values: values[node.index] }),
    })),
    flows: pairs.slice(0, 2 * MOST_LINES).map(([from, to]) => ({ from: from.index, to: to.index })),
    hidden: hidden.slice(0, MOST_LINES),
    ...(hidden.length > MOST_LINES && { hiddenOmitted: hidden.length - MOST_LINES }),
    ...(pathLoss && { walls: wallsOf(pathLoss, layout.nodes) }),
  };
}

function subjectsOf({ groups }: Network, { group }: Node): string[] {
  const received = groups.flatMap(flowsOfGroup).filter(({ to }) => to?.group === group.name);
  return [...flowsOfGroup(group), ...received].map(({ name }) => name);
}

/** By a graph, every pair that it parts. By positions, two senders of which one is heard where the other's frames go. */
function hiddenPairsOf(layout: Layout, pairs: [Node, Node][]): [number, number][] {
  const { network, nodes } = layout;
  if (!network.pathLoss) {
    const partedFrom = (a: Node): Node[] => nodes.slice(a.index + 1).filter((b) => !layout.hears(a, b));
    return network.hidden ? nodes.flatMap((a) => partedFrom(a).map((b): [number, number] => [a.index, b.index])) : [];
  }
  const senders = [...new Set(pairs.map(([sender]) => sender))];
  const found = new Set<number>();
  const heard = new Map<Node, Node[]>();
  for (const [sender, receiver] of pairs.slice(0, 2 * MOST_LINES)) {
    if (!heard.has(receiver))
      heard.set(
        receiver,
        senders.filter((other) => other !== receiver && isHeard(layout, receiver, other)),
      );
    for (const other of heard.get(receiver) ?? []) {
      if (other === sender || isHeard(layout, other, sender)) continue;
      found.add(Math.min(sender.index, other.index) * nodes.length + Math.max(sender.index, other.index));
    }
  }
  return [...found].map((key) => [Math.floor(key / nodes.length), key % nodes.length]);
}

function isHeard(layout: Layout, listener: Node, sender: Node): boolean {
  return linksOfGroup(sender.group).some(
    ({ link }) =>
      linksOfGroup(listener.group).some((each) => each.link === link) &&
      overlapOf(layout.channelOf(listener, link), layout.channelOf(sender, link)) > 0 &&
      layout.hears(listener, sender, link),
  );
}

/** Those of the rooms that hold the nodes, and the single ones. */
function wallsOf({ rooms, walls, wallLoss }: PathLoss, nodes: Node[]): Wall[] {
  if (wallLoss === 0) return [];
  if (!rooms) return walls;
  const [xs, ys] = rooms.map((side, axis) => {
    const places = nodes.map(({ at }) => Math.floor(at[axis] / side));
    const [first, last] = [Math.min(...places), Math.max(...places) + 1];
    return last - first > MOST_ROOMS_ALONG
      ? []
      : Array.from({ length: last - first + 1 }, (_, i) => (first + i) * side);
  });
  if (xs.length === 0 || ys.length === 0) return walls;
  return [
    ...xs.map((x): Wall => [
      [x, ys[0]],
      [x, ys[ys.length - 1]],
    ]),
    ...ys.map((y): Wall => [
      [xs[0], y],
      [xs[xs.length - 1], y],
    ]),
    ...walls,
  ];
}

/** An access point's would be the sums of its stations', and dwarf them, so it has values only if it has no named peer. */
function valuesOf(layout: Layout, { plans, duration }: RunRecord): FloorPlanNode['values'][] {
  const sources = layout.nodes.map((): { source: SourceWatch; isSaturated: boolean }[] => []);
  for (const { group, flows, saturated } of plans) {
    const senders = layout.membersOf(group.name);
    for (const { flow, watch } of flows) {
      // A flow's sources are listed station by station.
      watch?.sources.forEach((source, i) => {
        const sender = senders[Math.floor(i / flow.count)];
        const ends = [sender, layout.receiverOf(sender, { flow, copy: i % flow.count }) ?? []].flat();
        const stations = ends.filter((end) => !end.group.accessPoint);
        for (const { index } of stations.length > 0 ? stations : ends)
          sources[index].push({ source, isSaturated: saturated });
      });
    }
  }
  return sources.map((own) => {
    if (own.length === 0) return undefined;
    const [bits, delivered, lost, delay] = (['deliveredBits', 'delivered', 'lost', 'delay'] as const).map((field) =>
      sum(own.map(({ source }) => source[field])),
    );
    return {
      throughput: bits / duration,
      ...(delivered > 0 && !own.some(({ isSaturated }) => isSaturated) && { delay: delay / delivered }),
      ...(delivered + lost > 0 && { loss: lost / (delivered + lost) }),
    };
  });
}
