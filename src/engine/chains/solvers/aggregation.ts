import { GraphBuilder, groupByKey, reversed, type Graph } from '../graph.js';

/** A neighbour is strong if it exchanges at least this share of the flow of the state's strongest. */
const STRONG = 0.5;
/** A pair whose flows out are below this share of the flow inside it stays alone: sweeps cannot cross a bottleneck. */
const BOTTLENECK = 0.05;

/** A chain lumped into groups of states. Both graphs list each state's incoming edges. */
export interface Aggregation {
  groupOf: Int32Array;
  /** Its rates depend on the distribution inside the groups, and are left for the caller to fill in. */
  coarse: Graph;
  /** For each fine edge the coarse one that it is part of, or −1 inside a group. */
  coarseEdges: Int32Array;
}

/** Groups about four states that exchange much flow under the distribution `x`, by pairing twice. */
export function aggregate(incoming: Graph, x: Float64Array): Aggregation {
  const flows = { ...incoming, rates: incoming.rates.map((rate, edge) => rate * x[incoming.targets[edge]]) };
  const pairs = lump(flows, pairUp(flows, new Float64Array(flows.size)));
  const inside = new Float64Array(pairs.coarse.size);
  pairs.coarseEdges.forEach((coarseEdge, edge) => {
    if (coarseEdge < 0) inside[pairs.groupOf[flows.targets[edge]]] += flows.rates[edge];
  });
  const pairOfPair = pairUp(pairs.coarse, inside);
  return lump(
    flows,
    pairs.groupOf.map((pair) => pairOfPair[pair]),
  );
}

/** Pairs each state with a strong neighbour that is still single, or else adds it to the group of its strongest. */
function pairUp(flows: Graph, inside: Float64Array): Int32Array {
  const directions = [flows, reversed(flows)];
  const groupOf = new Int32Array(flows.size).fill(-1);
  const exchanged = new Float64Array(flows.size);
  let groups = 0;
  for (let state = 0; state < flows.size; state++) {
    if (groupOf[state] >= 0) continue;
    const neighbours: number[] = [];
    for (const { starts, targets, rates } of directions) {
      for (let edge = starts[state]; edge < starts[state + 1]; edge++) {
        neighbours.push(targets[edge]);
        exchanged[targets[edge]] += rates[edge];
      }
    }
    let [strongest, single] = [-1, -1];
    for (const other of neighbours) {
      if (strongest < 0 || exchanged[other] > exchanged[strongest]) strongest = other;
      if (groupOf[other] < 0 && (single < 0 || exchanged[other] > exchanged[single])) single = other;
    }
    if (strongest < 0 || exchanged[strongest] < BOTTLENECK * inside[state]) groupOf[state] = groups++;
    else if (single >= 0 && exchanged[single] >= STRONG * exchanged[strongest])
      groupOf[state] = groupOf[single] = groups++;
    else groupOf[state] = groupOf[strongest];
    for (const other of neighbours) exchanged[other] = 0;
  }
  return groupOf;
}

/** Merges the states of each group, and adds up the edges between groups. */
function lump({ starts, targets, rates }: Graph, groupOf: Int32Array): Aggregation {
  const count = groupOf.reduce((last, group) => Math.max(last, group)) + 1;
  const groups = groupByKey(groupOf, count);
  const builder = new GraphBuilder();
  const coarseEdges = new Int32Array(targets.length).fill(-1);
  const latestEdge = new Int32Array(count).fill(-1);
  for (let group = 0; group < count; group++) {
    const firstEdge = builder.edges;
    for (let member = groups.starts[group]; member < groups.starts[group + 1]; member++) {
      const state = groups.members[member];
      for (let edge = starts[state]; edge < starts[state + 1]; edge++) {
        const other = groupOf[targets[edge]];
        if (other === group) continue;
        if (latestEdge[other] < firstEdge) {
          latestEdge[other] = builder.edges;
          builder.add(other, 0);
        }
        coarseEdges[edge] = latestEdge[other];
      }
    }
    builder.endRow();
  }
  const coarse = builder.build();
  coarseEdges.forEach((coarseEdge, edge) => {
    if (coarseEdge >= 0) coarse.rates[coarseEdge] += rates[edge];
  });
  return { groupOf, coarse, coarseEdges };
}
