import type { Random } from '../../numerics/random.js';
import { eifs } from '../phy/airtime.js';
import { isHighEfficiency } from '../phy/mcs.js';
import type { Channel } from '../space/channels.js';
import { fromDecibels } from '../space/error-curves.js';
import { reusePowerOf, type Layout, type Node } from '../space/layout.js';
import { allGroups, flowsOfGroup, linksOfGroup } from '../topology.js';
import type { Agenda } from './agenda.js';
import { addPaths, areUsual, thresholdsOf, type Site } from './neighbours.js';
import { MeteredTally } from './radio-meter.js';
import { Medium, Radio } from './radio.js';
import type { Thresholds } from './receiver.js';

const keyOf = ({ low, high, primary }: Channel): string => `${low} ${high} ${primary}`;

/** The radios of an island on one link: one for each node that uses it, and a silent node on each channel that needs one. */
export class LinkRadios {
  readonly sites: Site[];
  private readonly ofNodes = new Map<Node, Site>();
  private readonly silent = new Map<string, Site>();

  constructor(
    private readonly layout: Layout,
    island: Node[],
    readonly link: number,
    clock: Agenda,
    noise: Random,
    tallyOf: (node: Node) => MeteredTally,
  ) {
    const { network } = layout;
    const phy = network.links?.[link].phy ?? network.phy;
    const nodes = island.filter(({ group }) => linksOfGroup(group).some((each) => each.link === link));
    const unaddressed = nodes.filter(({ group }) => flowsOfGroup(group).some(({ to }) => !to?.stations));
    const channels = new Map(
      unaddressed.map((node) => layout.channelOf(node, link)).map((channel) => [keyOf(channel), channel]),
    );
    const collisionWait = network.collisionWait === 'eifs' ? eifs(phy) - phy.difs : 0;
    const hasCalls = allGroups(network).some(({ trigger, emlsr }) => trigger ?? emlsr);
    const answersIgnoreNav = network.rtsThresholdBits === Infinity && !hasCalls;
    const areAllEqual =
      !network.pathLoss && new Set(nodes.map((node) => keyOf(layout.channelOf(node, link)))).size === 1;
    const medium = new Medium(clock, phy, link, collisionWait, noise);
    const known = new Map<Node['group'] | undefined, Thresholds>();
    const siteOf = (node: Node | undefined, channel: Channel): Site => {
      const width = channel.high - channel.low;
      const transceiver = node?.group.transceiver;
      const thresholds = known.get(node?.group) ?? thresholdsOf(network, node, width);
      known.set(node?.group, thresholds);
      const radio = new Radio(medium, {
        name: node && (network.links ? `${node.name}, ${network.links[link].name}` : node.name),
        width,
        thresholds,
        reuseShare: transceiver ? fromDecibels(reusePowerOf(transceiver) - transceiver.txPower) : 1,
        tally: node ? tallyOf(node) : new MeteredTally(),
      });
      const contends = Boolean(node?.group.queues.length);
      radio.wakesOnlyByArrival = answersIgnoreNav && !(contends && network.links);
      radio.receiver.mayDoze =
        radio.wakesOnlyByArrival && !(contends && collisionWait > 0) && areUsual(network, thresholds);
      const isHidden = network.hidden?.some((pair) => node && pair.includes(node.group.name));
      radio.receiver.isPassive = answersIgnoreNav && areAllEqual && !contends && !isHidden;
      return { radio, node, channel };
    };
    for (const node of nodes) this.ofNodes.set(node, siteOf(node, layout.channelOf(node, link)));
    for (const [{ group, accessPoint }, { radio }] of this.ofNodes) {
      if (accessPoint && isHighEfficiency(group.phy.mcsFormat)) radio.bss = this.ofNodes.get(accessPoint)?.radio;
    }
    for (const [key, channel] of channels) this.silent.set(key, siteOf(undefined, channel));
    this.sites = [...this.ofNodes.values(), ...this.silent.values()];
    for (const site of this.sites) site.radio.neighbours = addPaths(medium.air.paths, layout, site, this.sites);
  }

  siteOf(node: Node): Site | undefined {
    return this.ofNodes.get(node);
  }

  silentNodeOf(sender: Node): Site | undefined {
    return this.silent.get(keyOf(this.layout.channelOf(sender, this.link)));
  }
}
