// Who cannot reach whom, in words.
import type { Network } from '../network.js';
import type { Phy } from '../phy/phy.js';
import { allGroups, flowsOfGroup, linksOfGroup } from '../topology.js';
import { curveAtRate, dataCurve, fromDecibels, type ErrorCurve } from './error-curves.js';
import { Layout, transceiverOf, type Node } from './layout.js';
import { distanceBetween, isRandom } from './placement.js';

/** A check that runs on every edit tries so many placements, and leaves larger networks to the simulation. */
const PLACEMENTS_TRIED = 5;
const MOST_PAIRS_TRIED = 20_000;

export interface Trouble {
  /** The groups. */
  sender: string;
  receiver: string;
  message: string;
}

const rounded = (value: number): string => value.toFixed(1).replace(/\.0$/, '').replace('-', '−');
const quoted = ({ group, member }: Node): string => `\`${group.name}\`${group.count > 1 ? ` ${member + 1}` : ''}`;

/** For each pair of groups, the first pair of nodes between which most frames are lost with nobody else on the air. */
export function troublesOf(layout: Layout): Trouble[] {
  const found = new Map<string, Trouble>();
  for (const [sender, receiver] of layout.pairs()) {
    const key = `${sender.group.name} ${receiver.group.name}`;
    const message = found.has(key) ? undefined : troubleBetween(layout, sender, receiver);
    if (message) found.set(key, { sender: sender.group.name, receiver: receiver.group.name, message });
  }
  return [...found.values()];
}

/** The same before any run, and so without shadowing. */
export function foreseenTroubles(network: Network): Trouble[] {
  const pairs = network.groups.flatMap((group) =>
    flowsOfGroup(group).map(({ to }) => group.count * (to?.stations ?? 0)),
  );
  if (!(network.pathLoss ?? network.hidden) || pairs.reduce((all, each) => all + each, 0) > MOST_PAIRS_TRIED) return [];
  const isDrawn = allGroups(network).some(({ at }) => at && isRandom(at));
  const troubles = Array.from({ length: isDrawn ? PLACEMENTS_TRIED : 1 }, (_, run) =>
    troublesOf(withoutShadowing(network, run)),
  ).flat();
  return troubles
    .filter(
      (trouble, i) =>
        troubles.findIndex(({ sender, receiver }) => sender === trouble.sender && receiver === trouble.receiver) === i,
    )
    .map((trouble) => (isDrawn ? { ...trouble, message: `In some runs ${trouble.message}` } : trouble));
}

/** Among the nodes that send or are sent to, as a first run places them. Shadowing may part any two. */
export function allHearEachOther(network: Network): boolean {
  const { hidden, pathLoss, groups } = network;
  if (!hidden && !pathLoss) return true;
  if (pathLoss && pathLoss.shadowing > 0) return false;
  const layout = withoutShadowing(network, 0);
  const names = new Set(
    groups.flatMap((group) => [group.name, ...flowsOfGroup(group).flatMap(({ to }) => to?.group ?? [])]),
  );
  // Without positions, two members stand for their group.
  const nodes = [...names].flatMap((name) => layout.membersOf(name).slice(0, pathLoss ? undefined : 2));
  return nodes.every((listener) => nodes.every((sender) => sender === listener || layout.hears(listener, sender)));
}

function withoutShadowing(network: Network, run: number): Layout {
  const { pathLoss } = network;
  return new Layout(pathLoss ? { ...network, pathLoss: { ...pathLoss, shadowing: 0 } } : network, 1, run);
}

function troubleBetween(layout: Layout, sender: Node, receiver: Node): string | undefined {
  const pair = `${quoted(sender)} cannot reach ${quoted(receiver)}`;
  if (layout.loss(sender, receiver) === Infinity) return `${pair}: \`hidden\` parts them.`;
  if (!layout.network.pathLoss) return undefined;
  const theirs = linksOfGroup(receiver.group).map(({ link }) => link);
  for (const { link, phy: own } of linksOfGroup(sender.group).filter((each) => theirs.includes(each.link))) {
    const phy = layout.phyBetween(sender, receiver, own, link);
    const payloads = flowsOfGroup(sender.group).flatMap((flow) =>
      flow.to?.group === receiver.group.name ? flow.payloads : [],
    );
    const bits = phy.macOverheadBits + Math.max(...payloads.map((payload) => payload.bits));
    const there = shortfall(layout, sender, receiver, link, dataCurve(phy), bits, rateName(phy));
    const back = shortfall(
      layout,
      receiver,
      sender,
      link,
      curveAtRate(phy, phy.ackRate),
      phy.ackBits,
      `${phy.ackRate / 1e6} Mbps`,
    );
    if (!there && !back) continue;
    const where = layout.network.links ? ` on \`${layout.network.links[link].name}\`` : '';
    const distance = `${rounded(distanceBetween(sender.at, receiver.at))} m`;
    return `${pair}${where}: at ${distance} ${there ? `its frames ${there}` : `the answers ${back}`}.`;
  }
  return undefined;
}

function rateName({ mcsFormat, dataRate }: Phy): string {
  return mcsFormat ? `MCS ${mcsFormat.mcs}` : `${dataRate / 1e6} Mbps`;
}

/** Why more than half of such frames are lost, as words that follow "the frames". */
function shortfall(
  layout: Layout,
  sender: Node,
  listener: Node,
  link: number,
  curve: ErrorCurve,
  bits: number,
  rate: string,
): string | undefined {
  const { sensitivity, preambleSinr } = transceiverOf(listener);
  const [level, snr] = [layout.level(sender, listener, link), layout.snr(sender, listener, link)];
  const found = `have an SNR of ${rounded(snr)} dB`;
  if (level < sensitivity)
    return `${found}, and their ${rounded(level)} dBm on 20 MHz are below the \`sensitivity\` of ${rounded(sensitivity)} dBm`;
  if (snr < preambleSinr) return `${found}, and a preamble needs ${rounded(preambleSinr)} dB`;
  return bits * curve.errorsPerBit(fromDecibels(snr)) > Math.LN2
    ? `${found}, and ${rate} needs ${rounded(curve.needed)} dB`
    : undefined;
}
