import type { GroupDesign } from './network-groups.js';

/** Which groups exchange frames, and what they share for that reason. */
export class Peers {
  private readonly byName: Map<string, GroupDesign>;
  private readonly peers: Map<GroupDesign, Set<GroupDesign>>;
  private readonly joined = new Map<GroupDesign, GroupDesign[]>();

  constructor(readonly groups: GroupDesign[]) {
    this.byName = new Map(groups.map((group) => [group.name, group]));
    this.peers = new Map(groups.map((group) => [group, new Set()]));
    for (const sender of groups) {
      for (const receiver of this.receiversOf(sender)) {
        this.peers.get(sender)?.add(receiver);
        this.peers.get(receiver)?.add(sender);
      }
    }
  }

  named(name: string): GroupDesign {
    return this.byName.get(name) as GroupDesign;
  }

  of(group: GroupDesign): GroupDesign[] {
    return [...(this.peers.get(group) ?? [])];
  }

  receiversOf({ flows }: GroupDesign): GroupDesign[] {
    return flows.flatMap(({ to }) => (to === undefined ? [] : [this.named(to)]));
  }

  sendersTo(receiver: GroupDesign): GroupDesign[] {
    return this.of(receiver).filter((peer) => this.receiversOf(peer).includes(receiver));
  }

  /** The first access points that a group of stations exchanges frames with. */
  homeOf(group: GroupDesign): GroupDesign | undefined {
    return group.accessPoint ? undefined : this.of(group).find(({ accessPoint }) => accessPoint);
  }

  /** Of the groups that flows join to this one, the one that has the setting. They must agree. */
  deciding(group: GroupDesign, setting: 'channel' | 'width'): GroupDesign | undefined {
    const [first, ...others] = this.joinedTo(group).filter(({ values }) => values[setting] !== undefined) as (
      GroupDesign | undefined
    )[];
    const rival = others.find((other) => String(other?.values[setting]) !== String(first?.values[setting]));
    rival?.context.fail(
      setting,
      `Flows join \`${rival.name}\` to \`${first?.name}\`, which has another \`${setting}\`.`,
    );
    return first;
  }

  private joinedTo(group: GroupDesign): GroupDesign[] {
    let members = this.joined.get(group);
    if (members) return members;
    const found = new Set([group]);
    for (const member of found) for (const peer of this.of(member)) found.add(peer);
    members = [...found].sort((a, b) => Number(b.accessPoint) - Number(a.accessPoint));
    for (const member of members) this.joined.set(member, members);
    return members;
  }
}
