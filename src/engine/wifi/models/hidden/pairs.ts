import type { Network } from '../../network.js';
import { allGroups, flowsOfGroup } from '../../topology.js';
import type { Relation, Surroundings } from '../csma-graph/relations.js';
import type { Sender } from '../csma-graph/senders.js';
import { HiddenPair } from './hidden-pair.js';

export interface LikePairs {
  /** The two senders of each. The first pair stands for all. */
  copies: number[][];
  relations: Relation[];
  pair: HiddenPair;
}

/** The pairs of senders that need a chain. Where a group's stations are interchangeable, two groups need only one. */
export function hiddenPairsOf(network: Network, senders: Sender[], all: Surroundings[]): LikePairs[] {
  const groups = allGroups(network);
  const receivers = groups.flatMap(flowsOfGroup).map(({ to }) => groups.find(({ name }) => name === to?.group));
  const areAlike =
    !network.pathLoss &&
    !groups.some(({ channels }) => channels) &&
    receivers.every((each) => (each?.count ?? 1) === 1);
  const nameOf = (index: number): unknown => (areAlike ? senders[index].node?.group.name : index);
  const pairs = new Map<string, LikePairs>();
  for (const { index: i, windows } of senders) {
    for (const relation of all[i].relations.slice(i)) {
      const j = relation.other.index;
      const relations = [relation, all[j].relations[i]];
      if (relation.kind === 'sensed' || relations.every(({ routes }) => routes.every(({ isFaint }) => isFaint)))
        continue;
      const key = JSON.stringify([nameOf(i), nameOf(j)]);
      const like = pairs.get(key) ?? { copies: [], relations, pair: new HiddenPair(windows.length, network.phy) };
      like.copies.push([i, j]);
      pairs.set(key, like);
    }
  }
  return [...pairs.values()];
}
