// Who is in a network, and who sends to whom.
import type { Flow, Network, StationGroup, TransmitQueue } from './network.js';
import type { Phy } from './phy/phy.js';

/** Those that send, and then those that only receive. */
export function allGroups({ groups, receivers = [] }: Network): StationGroup[] {
  return [...groups, ...receivers];
}

export function flowsOfGroup({ queues }: StationGroup): Flow[] {
  return queues.flatMap(({ flows }) => flows);
}

/** A network without links has one, number 0. */
export function linksOfGroup({ links, phy }: StationGroup): { link: number; phy: Phy }[] {
  return links ?? [{ link: 0, phy }];
}

/** The links of its sender that its receiver has too. */
export function linksOfFlow(network: Network, sender: StationGroup, { to }: Flow): { link: number; phy: Phy }[] {
  const receiver = allGroups(network).find(({ name }) => name === to?.group) ?? sender;
  return linksOfGroup(sender).filter(({ link }) => linksOfGroup(receiver).some((each) => each.link === link));
}

/** Whether everybody hears everybody, on one channel, and each transmission has one sender and one receiver. */
export function isPlainCell(network: Network): boolean {
  const { hidden, pathLoss, links, keepsWindowAfterDrop } = network;
  const isPlain = ({ channels, ofdmaUsers, trigger }: StationGroup): boolean => !channels && !ofdmaUsers && !trigger;
  return !hidden && !pathLoss && !links && !keepsWindowAfterDrop && allGroups(network).every(isPlain);
}

/** One of the receivers of a queue: that of a copy of a flow. */
export interface Addressee {
  flow: Flow;
  copy: number;
}

/** The distinct receivers of a queue, and for each copy of each flow the place of its receiver among them. */
export function addresseesOf(
  group: StationGroup,
  queue: TransmitQueue,
): { addressees: Addressee[]; places: number[][] } {
  const addressees: Addressee[] = [];
  const known = new Map<string, number>();
  const places = queue.flows.map((flow) =>
    Array.from({ length: flow.count }, (_, copy) => {
      const unnamed = group.accessPoint ? `#${addressees.length}` : '#';
      const key = flow.to?.stations ? `${flow.to.group} ${copy % flow.to.stations}` : unnamed;
      if (!known.has(key)) known.set(key, addressees.push({ flow, copy }) - 1);
      return known.get(key) ?? 0;
    }),
  );
  return { addressees, places };
}

type Party = Pick<StationGroup, 'name' | 'count' | 'accessPoint'>;

/** To how many stations of `receiver` each of `sender` sends: to all others, but within a cell only to its own. */
export function fanOut(sender: Party, receiver: Party): number {
  if (sender.name === receiver.name) return Math.max(0, receiver.count - 1);
  if (!sender.accessPoint === !receiver.accessPoint) return receiver.count;
  return sender.accessPoint ? receiver.count / sender.count : 1;
}

/** Which member of `receiver` the copy of a flow at a member of `sender` goes to. */
export function memberAddressed(sender: Party, member: number, receiver: Party, copy: number): number {
  const stations = fanOut(sender, receiver);
  const turn = copy % stations;
  if (sender.name === receiver.name) return turn < member ? turn : turn + 1;
  if (!sender.accessPoint === !receiver.accessPoint) return turn;
  return sender.accessPoint ? member * stations + turn : ownAccessPoint(sender, member, receiver);
}

export function ownAccessPoint(stations: Party, member: number, accessPoints: Party): number {
  return Math.floor((member * accessPoints.count) / stations.count);
}
