import { drawNormal } from '../../numerics/normal.js';
import { Random } from '../../numerics/random.js';
import type { Network, StationGroup, Transceiver } from '../network.js';
import type { Phy } from '../phy/phy.js';
import { allGroups, flowsOfGroup, memberAddressed, ownAccessPoint, type Addressee } from '../topology.js';
import { BASE_WIDTH, usualChannel, type Channel } from './channels.js';
import { dataCurve, toDecibels } from './error-curves.js';
import { lossBetween } from './path-loss.js';
import { needsAccessPoint, pointOf, type Point } from './placement.js';

/** The work and the memory of setting up a run grow with the square of this. */
export const MOST_NODES = 2000;

/** The keys, after the seed and the run, of its random streams. The simulators have the lower ones. */
const STREAMS = { placement: 3, shadowing: 4 };

/** kT at 290 K, in mW a hertz. */
const THERMAL_NOISE = 1.380649e-23 * 290 * 1000;
/** IEEE 802.11ax-2021, clause 26.10.2.4: each dB by which OBSS-PD exceeds its least value comes off 21 dBm. */
export const LEAST_OBSS_PD = -82;
const REFERENCE_POWER = 21;
const ORIGIN: Point = [0, 0, 0];

/** One station or access point. */
export interface Node {
  index: number;
  /** "laptops 3" */
  name: string;
  group: StationGroup;
  member: number;
  /** The origin, where the network has no positions. */
  at: Point;
  /** Its own access point, or itself if it is one. */
  accessPoint: Node | undefined;
}

/** The nodes of a network as one run places them, and what each receives from each. */
export class Layout {
  readonly nodes: Node[] = [];
  private readonly members = new Map<string, Node[]>();
  private readonly hiddenFrom = new Map<string, Set<string>>();
  /** Row i holds the terms between node i and those before it. */
  private readonly shadowing: (Float32Array | undefined)[] = [];
  private readonly usualChannels = new Map<StationGroup, Channel>();

  constructor(
    readonly network: Network,
    private readonly seed: number,
    private readonly run: number,
  ) {
    const groups = allGroups(network);
    for (const group of groups) this.addGroup(group);
    for (const isAccessPoint of [true, false]) {
      groups.forEach((group, index) => !group.accessPoint !== isAccessPoint && this.place(group, index));
    }
    for (const [a, b] of network.hidden ?? []) {
      this.hiddenFrom.get(a)?.add(b);
      this.hiddenFrom.get(b)?.add(a);
    }
  }

  membersOf(group: string): Node[] {
    return this.members.get(group) ?? [];
  }

  /** Nothing stands for the silent node that everybody hears. */
  receiverOf({ group, member }: Node, { flow, copy }: Addressee): Node | undefined {
    if (!flow.to || flow.to.stations === 0) return undefined;
    const members = this.membersOf(flow.to.group);
    return members[memberAddressed(group, member, members[0].group, copy)];
  }

  /** Each sender with each named receiver that it has, once. */
  pairs(): [sender: Node, receiver: Node][] {
    return this.nodes.flatMap((sender) => {
      const receivers = flowsOfGroup(sender.group).flatMap((flow) =>
        Array.from(
          { length: flow.to?.stations ?? 0 },
          (_, copy) => this.receiverOf(sender, { flow, copy }) ?? [],
        ).flat(),
      );
      return [...new Set(receivers)].map((receiver): [Node, Node] => [sender, receiver]);
    });
  }

  channelOf({ group, member }: Node, link = 0): Channel {
    return this.network.links?.[link].channel ?? group.channels?.[member] ?? (this.usualChannels.get(group) as Channel);
  }

  /** Nodes of one colour never ignore each other. It is 0 for a node that has no access point. */
  colourOf({ accessPoint }: Node): number {
    return accessPoint ? (accessPoint.group.colour ?? -1 - accessPoint.index) : 0;
  }

  /** In dB, the same both ways on one channel. Without positions it is 0, and for a hidden pair Infinity. */
  loss(sender: Node, listener: Node, link = 0): number {
    const { pathLoss, hidden } = this.network;
    if (hidden && this.hiddenFrom.get(sender.group.name)?.has(listener.group.name)) return Infinity;
    if (!pathLoss) return 0;
    const { low, high } = this.channelOf(sender, link);
    const shadowing = pathLoss.shadowing > 0 ? pathLoss.shadowing * this.shadowingOf(sender.index, listener.index) : 0;
    return lossBetween(pathLoss, sender.at, listener.at, (low + high) / 2) + shadowing;
  }

  /** In dBm on each 20 MHz. It needs positions. */
  level(sender: Node, listener: Node, link = 0): number {
    const { low, high } = this.channelOf(sender, link);
    return transceiverOf(sender).txPower - this.loss(sender, listener, link) - toDecibels((high - low) / BASE_WIDTH);
  }

  /** In dB. It needs positions. */
  snr(sender: Node, listener: Node, link = 0): number {
    return this.level(sender, listener, link) - toDecibels(noiseOf(transceiverOf(listener), BASE_WIDTH));
  }

  /** Whether the listener detects the sender's preambles, if they share a channel and nobody else sends. */
  hears(listener: Node, sender: Node, link = 0): boolean {
    if (!this.network.pathLoss) return this.loss(sender, listener, link) < Infinity;
    const { sensitivity, preambleSinr } = transceiverOf(listener);
    return this.level(sender, listener, link) >= sensitivity && this.snr(sender, listener, link) >= preambleSinr;
  }

  /** Under `mcs = auto`, the fastest PHY that the SNR carries, even at the power that spatial reuse leaves. */
  phyBetween(sender: Node, receiver: Node | undefined, phy: Phy, link = 0): Phy {
    if (!phy.slower || !receiver) return phy;
    const transceiver = transceiverOf(sender);
    const snr = this.snr(sender, receiver, link) - transceiver.txPower + reusePowerOf(transceiver);
    const choices = [phy, ...phy.slower];
    return choices.find((each) => dataCurve(each).needed <= snr) ?? choices[choices.length - 1];
  }

  private addGroup(group: StationGroup): void {
    const members = Array.from({ length: group.count }, (_, member): Node => {
      const name = group.count > 1 ? `${group.name} ${member + 1}` : group.name;
      return { index: this.nodes.length + member, name, group, member, at: ORIGIN, accessPoint: undefined };
    });
    this.nodes.push(...members);
    this.members.set(group.name, members);
    this.hiddenFrom.set(group.name, new Set());
    this.usualChannels.set(group, usualChannel(group.phy));
  }

  private place(group: StationGroup, index: number): void {
    const homes = this.membersOf(group.home ?? '');
    const random = new Random(this.seed, this.run, STREAMS.placement, index);
    const sharing = group.at && needsAccessPoint(group.at) ? group.count / homes.length : group.count;
    for (const node of this.membersOf(group.name)) {
      if (group.accessPoint) node.accessPoint = node;
      else if (homes.length > 0) node.accessPoint = homes[ownAccessPoint(group, node.member, homes[0].group)];
      if (group.at) node.at = pointOf(group.at, node.member % sharing, sharing, node.accessPoint?.at ?? ORIGIN, random);
    }
  }

  private shadowingOf(a: number, b: number): number {
    const later = Math.max(a, b);
    let row = this.shadowing[later];
    if (!row) {
      const random = new Random(this.seed, this.run, STREAMS.shadowing, later);
      row = this.shadowing[later] = new Float32Array(later + 1).map(() => drawNormal(random));
    }
    return row[Math.min(a, b)];
  }
}

export function transceiverOf({ group }: Node): Transceiver {
  if (!group.transceiver) throw new Error(`\`${group.name}\` has no position.`);
  return group.transceiver;
}

/** In mW. */
export function noiseOf({ noiseFigure }: Transceiver, width: number): number {
  return THERMAL_NOISE * width * 10 ** (noiseFigure / 10);
}

/** In dBm: the power of a node that sends while it ignores another cell. */
export function reusePowerOf({ txPower, obssPd = LEAST_OBSS_PD }: Transceiver): number {
  return obssPd > LEAST_OBSS_PD ? Math.min(txPower, REFERENCE_POWER - (obssPd - LEAST_OBSS_PD)) : txPower;
}
