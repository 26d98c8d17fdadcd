// Solves each link as a cell, in which a flow that has several links offers its share of the traffic.
import { scaleRows, sum } from '../../../numerics/matrices.js';
import { meanFrameRate, withFrameRate, type Source } from '../../../traffic/source.js';
import type { Flow, Network } from '../../network.js';
import { flowsOfGroup, linksOfFlow, linksOfGroup } from '../../topology.js';
import type { Chain } from './chain.js';
import { classesOf } from './classes.js';
import { doubtOf } from './doubts.js';
import { linkDoubtOf } from './link-doubts.js';
import { overLinks, winningShares } from './race.js';
import { flowsOf, type FlowOutcome } from './report.js';
import { solveClasses } from './solve.js';

export interface NetworkSolution {
  /** The chains of each link. A network without links has one. */
  links: Chain[][];
  outcomes: Map<string, FlowOutcome>;
  doubt: string | undefined;
  /** The flows with one link that share it with a flow which has several. */
  neighbours: string[];
}

/** A flow's share of its traffic on each link that it can use. */
interface Split {
  flow: Flow;
  links: number[];
  shares: number[];
}

const SHARE_TOLERANCE = 0.004;
const MOST_ROUNDS = 14;
/** Keeps a link that another always beats in the race. */
const LEAST_SHARE = 1e-3;
/** The share of a link's time from which a flow with several links matters to one that has only this. */
const NOTABLE_OCCUPANCY = 0.02;

export function solveLinks(network: Network): NetworkSolution {
  if (!network.links) return solveCell(network);
  const splits = network.groups
    .filter(({ count }) => count > 0)
    .flatMap((group) =>
      flowsOfGroup(group).map((flow) => {
        const links = linksOfFlow(network, group, flow);
        const rates = links.map(({ phy }) => phy.dataRate);
        return { flow, links: links.map(({ link }) => link), shares: rates.map((rate) => rate / sum(rates)) };
      }),
    );
  const dodgers = network.groups.filter((group) =>
    flowsOfGroup(group).some((flow) => linksOfFlow(network, group, flow).length > 1),
  );
  const mayDodge = dodgers.length === 1;
  const known = new Map<string, NetworkSolution>();
  const steps = splits.map(shareStepper);
  for (let round = 1; ; round++) {
    const cells = network.links.map((_, link) => {
      const cell = cellOnLink(network, link, splits);
      const key = JSON.stringify(cell);
      if (!known.has(key)) known.set(key, solveCell(cell, mayDodge));
      return known.get(key) as NetworkSolution;
    });
    const parts = splits.map(({ flow, links }) => links.flatMap((link) => cells[link].outcomes.get(flow.name) ?? []));
    const changes = steps.map((step, i) => step(parts[i]));
    const isSettled = changes.every((change) => change < SHARE_TOLERANCE);
    if (!isSettled && round < MOST_ROUNDS) continue;
    const outcomes = new Map(parts.filter((each) => each.length > 0).map((each) => [each[0].name, overLinks(each)]));
    return {
      links: cells.flatMap(({ links }) => links),
      outcomes,
      neighbours: neighboursOf(splits, parts),
      doubt:
        linkDoubtOf(network, outcomes) ??
        cells.find(({ doubt }) => doubt)?.doubt ??
        (isSettled ? undefined : 'the shares of the links did not settle'),
    };
  }
}

function neighboursOf(splits: readonly Split[], parts: readonly FlowOutcome[][]): string[] {
  const contested = splits.flatMap(({ links }, i) =>
    links.length > 1 ? links.filter((_, k) => (parts[i].at(k)?.occupancy ?? 0) > NOTABLE_OCCUPANCY) : [],
  );
  return splits.filter(({ links }) => links.length === 1 && contested.includes(links[0])).map(({ flow }) => flow.name);
}

function solveCell(network: Network, mayDodge = false): NetworkSolution {
  const solutions = network.groups.length > 0 ? solveClasses(classesOf(network)) : [];
  return {
    links: [solutions.map(({ chain }) => chain)],
    outcomes: new Map(solutions.flatMap(flowsOf).map((flow) => [flow.name, flow])),
    doubt: doubtOf(solutions, mayDodge),
    neighbours: [],
  };
}

/**
 * Moves the shares towards those that the links would win, and returns how far. A link near its capacity answers a small
 * change with a large one, so the stride follows the secant.
 */
function shareStepper(split: Split): (parts: FlowOutcome[]) => number {
  let stride = 0.4;
  let last: number[] | undefined;
  return (parts) => {
    if (parts.length < 2 || parts.some(({ values }) => typeof values.delay !== 'number')) return 0;
    const { shares } = split;
    const excess = winningShares(parts).map((won, i) => Math.log(Math.max(LEAST_SHARE, won) / shares[i]));
    if (last) {
      const before = last;
      const kept = sum(excess.map((each, i) => each * before[i])) / sum(before.map((each) => each * each));
      stride = Math.min(0.8, stride / Math.max(0.5, 1 - kept || 1));
    }
    last = excess;
    const moved = shares.map((share, i) => share * Math.exp(stride * excess[i]));
    split.shares = moved.map((share) => share / sum(moved));
    return Math.max(...shares.map((share, i) => share * Math.abs(excess[i]) * Math.max(stride, 0.1)));
  };
}

/** A flow keeps its whole buffer, and its time is stretched: a queue with one fast server, as seen by one slow one. */
function cellOnLink(network: Network, link: number, splits: readonly Split[]): Network {
  const partOf = (flow: Flow): Flow[] => {
    const { links = [], shares = [] } = splits.find((each) => each.flow === flow) ?? {};
    if (!links.includes(link)) return [];
    const share = shares[links.indexOf(link)];
    return [{ ...flow, source: stretched(flow.source, share), lifetime: flow.lifetime && flow.lifetime / share }];
  };
  const groups = network.groups.flatMap((group) => {
    const phy = linksOfGroup(group).find((each) => each.link === link)?.phy;
    const queues = group.queues
      .map((queue) => ({ ...queue, flows: queue.flows.flatMap(partOf) }))
      .filter(({ flows }) => flows.length > 0);
    return phy && queues.length > 0 ? { ...group, phy, queues, links: undefined } : [];
  });
  return { ...network, phy: network.links?.[link].phy ?? network.phy, groups, links: undefined, receivers: undefined };
}

function stretched(source: Source, share: number): Source {
  if (source.kind === 'bmap') return { ...source, D: source.D.map((Dk) => scaleRows(Dk, share)) };
  return withFrameRate(source, share * meanFrameRate(source));
}
