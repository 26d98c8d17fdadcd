import type { CurveRequests, RunSettings } from '../../measurement.js';
import { Random } from '../../numerics/random.js';
import { AggregatingBuffer } from '../buffer/aggregating-buffer.js';
import { Feed, QueuePlan } from '../buffer/feed.js';
import { SpareMpdus } from '../buffer/receiver-queue.js';
import type { Network, StationGroup, Trigger } from '../network.js';
import { NO_AGGREGATION } from '../phy/aggregation.js';
import { aifsOf, edcaDefaults } from '../phy/edca.js';
import type { Phy } from '../phy/phy.js';
import type { MeasuredGroup } from '../simulator/measurements.js';
import { Layout, type Node } from '../space/layout.js';
import { allGroups, linksOfGroup } from '../topology.js';
import { Agenda } from './agenda.js';
import type { CellAirtime } from './cell-airtime.js';
import { formCells } from './cells.js';
import { Contender } from './contender.js';
import { Emlsr } from './emlsr.js';
import { islandsOf } from './islands.js';
import { densityAt, type Site } from './neighbours.js';
import { OfdmaScheduler } from './ofdma-scheduler.js';
import { Poll } from './poll.js';
import { PolledStation, type Uplink } from './polled-station.js';
import type { Radio } from './radio.js';
import { MeteredTally } from './radio-meter.js';
import { LinkRadios } from './radios.js';
import { Rates, type Route } from './route.js';
import { SharedQueue } from './shared-queue.js';

/** The keys of the one-cell simulator, so that both see the same arrivals. */
const STREAMS = { backoff: 0, noise: 1, traffic: 2 };

/** Nodes that nothing else disturbs, on each link. */
interface Island {
  clock: Agenda;
  links: LinkRadios[];
}

/** Builds and joins the parts of one run. */
export class Assembly {
  readonly layout: Layout;
  readonly groups: (MeasuredGroup & { radio: MeteredTally })[];
  readonly islands: Island[];
  readonly queues: SharedQueue[] = [];
  readonly polls: Poll[] = [];
  readonly cells: CellAirtime[];
  private readonly backoff: Random;
  private readonly noise: Random;
  /** One stock for all buffers stays in the processor's cache. */
  private readonly spareMpdus = new SpareMpdus();
  private readonly islandOf: Island[] = [];
  private readonly emlsrOf = new Map<Node, Emlsr>();
  private readonly rates = new Map<StationGroup, Map<Phy, Rates>>();
  /** For each radio, those that send to it, and those that it exchanges frames with. */
  private readonly uplinks = new Map<Radio, Map<Radio, Uplink[]>>();
  private readonly peers = new Map<Radio, Set<Radio>>();

  constructor(
    private readonly network: Network,
    settings: RunSettings,
    curves: CurveRequests,
  ) {
    const { seed, run } = settings;
    const layout = (this.layout = new Layout(network, seed, run));
    this.backoff = new Random(seed, run, STREAMS.backoff);
    this.noise = new Random(seed, run, STREAMS.noise);
    this.groups = network.groups.map((group) => ({
      group,
      radio: new MeteredTally(),
      plans: group.queues.map((queue) => new QueuePlan(network, group, queue, { settings, curves })),
    }));
    const tallies = new Map(this.groups.map(({ group, radio }) => [group, radio]));
    const tallyOf = ({ group }: Node): MeteredTally => tallies.get(group) ?? new MeteredTally();
    this.islands = islandsOf(layout).map((nodes) => {
      const clock = new Agenda();
      const links = (network.links ?? [network]).map(
        (_, link) => new LinkRadios(layout, nodes, link, clock, this.noise, tallyOf),
      );
      const island = { clock, links };
      for (const { index } of nodes) this.islandOf[index] = island;
      return island;
    });
    for (const node of layout.nodes) this.addEmlsr(node);
    this.groups.forEach(({ group, plans }, index) => {
      for (const node of layout.membersOf(group.name)) {
        plans.forEach((plan, place) =>
          this.addQueue(node, plan, [seed, run, STREAMS.traffic, index, node.member, place]),
        );
      }
    });
    for (const node of layout.nodes) if (node.group.trigger) this.addPolls(node, node.group.trigger);
    this.cells = formCells(this.peers);
    for (const { clock } of this.islands) clock.open();
  }

  radiosOf(node: Node): Radio[] {
    return this.islandOf[node.index].links.flatMap((link) => link.siteOf(node)?.radio ?? []);
  }

  private addEmlsr(node: Node): void {
    const { emlsr: delays, accessPoint, phy } = node.group;
    if (!delays || accessPoint) return;
    const emlsr = new Emlsr(delays, phy, this.islandOf[node.index].clock);
    emlsr.radios.push(...this.radiosOf(node));
    for (const radio of emlsr.radios) radio.emlsr = emlsr;
    this.emlsrOf.set(node, emlsr);
  }

  private addQueue(node: Node, plan: QueuePlan, keys: number[]): void {
    const { noise, layout } = this;
    const { clock, links } = this.islandOf[node.index];
    const { group } = node;
    const buffer = new AggregatingBuffer(
      { plan, feed: new Feed(plan, keys), clock, noise },
      group.aggregation ?? NO_AGGREGATION,
      this.spareMpdus,
    );
    const isPolled = allGroups(this.network).some(({ trigger }) => trigger);
    const queue = new SharedQueue(buffer, clock, linksOfGroup(group).length === 1 && !isPolled);
    const receivers = plan.addressees.map((addressee) => layout.receiverOf(node, addressee));
    const unnamedEmlsr = (): Emlsr | undefined =>
      group.accessPoint && group.emlsr ? new Emlsr(group.emlsr, group.phy, clock) : undefined;
    const emlsrs = receivers.map((receiver) => (receiver ? this.emlsrOf.get(receiver) : unnamedEmlsr()));
    for (const emlsr of emlsrs) emlsr?.queues.add(queue);
    for (const { link, phy } of linksOfGroup(group)) {
      const radios = links[link];
      const sender = radios.siteOf(node) as Site;
      entryOf(this.peers, sender.radio, () => new Set<Radio>());
      const contender = new Contender(sender.radio, queue, plan.queue, this.network, this.backoff);
      receivers.forEach((receiver, place) => {
        const site = receiver ? radios.siteOf(receiver) : radios.silentNodeOf(node);
        contender.routes.push(site && this.routeOf(sender, site, phy, emlsrs[place]));
        if (site) this.join(sender.radio, site.radio, { contender, queue, receiver: place });
      });
      contender.reachesAll = contender.routes.every((route) => route && !route.emlsr);
      if (group.ofdmaUsers) contender.ofdma = new OfdmaScheduler(contender, buffer, phy, group.ofdmaUsers);
      sender.radio.backoffs.add(contender);
      queue.contenders.push(contender);
    }
    this.queues.push(queue);
  }

  private routeOf(sender: Site, receiver: Site, ownPhy: Phy, emlsr: Emlsr | undefined): Route {
    const { layout } = this;
    const from = sender.node as Node;
    const { link } = sender.radio.medium;
    const phy = layout.phyBetween(from, receiver.node, ownPhy, link);
    const known = entryOf(this.rates, from.group, () => new Map<Phy, Rates>());
    return {
      rates: entryOf(known, phy, () => new Rates(phy, from.group.aggregation ?? NO_AGGREGATION, this.network)),
      receiver: receiver.radio,
      emlsr,
      strength: densityAt(layout, sender, receiver),
      isInReach: !receiver.node || (layout.hears(receiver.node, from, link) && layout.hears(from, receiver.node, link)),
    };
  }

  private join(sender: Radio, receiver: Radio, uplink: Uplink): void {
    entryOf(this.peers, sender, () => new Set<Radio>()).add(receiver);
    entryOf(this.peers, receiver, () => new Set<Radio>()).add(sender);
    const senders = entryOf(this.uplinks, receiver, () => new Map<Radio, Uplink[]>());
    entryOf(senders, sender, (): Uplink[] => []).push(uplink);
  }

  /** It polls with its best-effort backoff. */
  private addPolls(node: Node, trigger: Trigger): void {
    for (const { link, phy } of linksOfGroup(node.group)) {
      const { radio } = this.islandOf[node.index].links[link].siteOf(node) as Site;
      const stations = [...(this.uplinks.get(radio) ?? [])].map(
        ([sender, uplinks]) => new PolledStation(sender, uplinks, trigger, this.backoff),
      );
      if (stations.length === 0) continue;
      const { contenders } = radio.backoffs;
      let contender = contenders.find(({ rule }) => rule.category === 'bestEffort');
      if (!contender) {
        const defaults = edcaDefaults(phy, 'bestEffort');
        const rule = { ...defaults, category: 'bestEffort' as const, aifs: aifsOf(phy, defaults.aifsn) };
        contender = new Contender(radio, undefined, rule, this.network, this.backoff);
        radio.backoffs.add(contender, contenders.filter((each) => each.rule.category !== 'background').length);
      }
      this.polls.push((contender.poll = new Poll(contender, stations, trigger, phy)));
    }
  }
}

function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  if (!map.has(key)) map.set(key, create());
  return map.get(key) as Value;
}
