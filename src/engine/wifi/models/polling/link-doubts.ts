// Where the links cannot be taken one by one.
import { sum } from '../../../numerics/matrices.js';
import type { Network } from '../../network.js';
import { framesPerMpdu, NO_AGGREGATION } from '../../phy/aggregation.js';
import { flowsOfGroup, linksOfFlow } from '../../topology.js';
import { Exchanges } from './exchanges.js';
import type { FlowOutcome } from './report.js';
import { burstinessOf, streamOf } from './streams.js';

/** A flow whose links together can take more than its block-ACK window holds. */
interface Windowed {
  name: string;
  /** The shares of its best link's time that one queue needs: on average, and in a burst. */
  load: number;
  burstLoad: number;
  /** Of an exchange of half the window. */
  halfTime: number;
}

function windowedFlows(network: Network): Windowed[] {
  return network.groups.flatMap((group) =>
    group.queues.flatMap((queue) =>
      queue.flows.flatMap((flow) => {
        const stream = streamOf([flow], ({ count }) => (group.accessPoint ? 1 : count));
        const links = linksOfFlow(network, group, flow).map(
          ({ phy }) => new Exchanges(network, { ...group, phy }, queue, stream),
        );
        const window = (group.aggregation ?? NO_AGGREGATION).maxMpdus * framesPerMpdu(group, stream.meanBits);
        if (links.length < 2 || sum(links.map(({ most }) => most)) <= window) return [];
        const queues = group.accessPoint ? sum(queue.flows.map(({ count }) => count)) : group.count;
        const frameTime = Math.min(...links.map((each) => each.of(each.most).duration / each.most));
        const load = flow.source.kind === 'saturated' ? links.length / queues : stream.frameRate * frameTime;
        const halfTime = Math.min(...links.map((each) => each.of(Math.min(each.most, window / 2)).duration));
        return { name: flow.name, load, burstLoad: load * burstinessOf(stream), halfTime };
      }),
    ),
  );
}

export function windowFault(network: Network): string | undefined {
  const flow = network.links && windowedFlows(network).find(({ load }) => load > 1);
  return (
    flow &&
    `it assumes that the block-ACK window holds no link back, and \`${flow.name}\` needs several links with a window that they can fill`
  );
}

export function linkDoubtOf(network: Network, outcomes: ReadonlyMap<string, FlowOutcome>): string | undefined {
  const held = windowedFlows(network).find(({ name, load, burstLoad, halfTime }) => {
    const { sending = 0, offeredRate = 0 } = outcomes.get(name) ?? {};
    return offeredRate < Infinity && (burstLoad > 0.7 || (load > 0.15 && sending >= halfTime));
  });
  if (held) return `the block-ACK window of \`${held.name}\` can hold a link back, which it leaves out`;
  for (const group of network.groups) {
    for (const flow of flowsOfGroup(group).filter((each) => linksOfFlow(network, group, each).length > 1)) {
      const { overflow, values: { collision } = {} } = outcomes.get(flow.name) ?? {};
      if (overflow === undefined) continue;
      if (typeof collision === 'number' && collision > 0.2)
        return `\`${flow.name}\` collides often, and it keeps a retry on its link`;
      if (overflow > 0.01 && streamOf([flow], () => 1).modulations.length > 0) {
        return `bursts of \`${flow.name}\` overload its links, and it gives each link one share of them throughout`;
      }
    }
    for (const { flows, buffer } of group.queues) {
      const linkSets = flows.map((flow) =>
        linksOfFlow(network, group, flow)
          .map(({ link }) => link)
          .join(),
      );
      const lengths = flows.map(({ name }) => outcomes.get(name)?.values.queueLength);
      if (
        new Set(linkSets).size > 1 &&
        sum(lengths.map((length) => (typeof length === 'number' ? length : 0))) > 0.1 * buffer
      ) {
        return `flows on different links fill the buffer of \`${group.name}\`, and it gives each link the whole buffer`;
      }
    }
  }
  return undefined;
}
