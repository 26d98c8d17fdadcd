import type { Layout, Node } from '../space/layout.js';

/**
 * Parts the nodes into sets that share no spectrum and no flow. Each can be played to the end on its own clock, and
 * so stays in the processor's cache.
 */
export function islandsOf(layout: Layout): Node[][] {
  const { network, nodes } = layout;
  if (network.links) return [nodes];
  const spans = [...nodes.map((node) => [node, node]), ...layout.pairs()]
    .map((ends) => ends.map((node) => layout.channelOf(node)))
    .map(([a, b]) => ({ low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) }))
    .sort((a, b) => a.low - b.low);
  const bands: typeof spans = [];
  for (const span of spans) {
    const last = bands.at(-1);
    if (last && span.low < last.high) last.high = Math.max(last.high, span.high);
    else bands.push(span);
  }
  return bands.map(({ low, high }) =>
    nodes.filter((node) => layout.channelOf(node).low >= low && layout.channelOf(node).high <= high),
  );
}
