// What each radio receives from each, found once a run.
import type { Network } from '../network.js';
import { areAligned, BASE_WIDTH, coversPrimary, overlapOf, type Channel } from '../space/channels.js';
import { fromDecibels, headerCurve, OVERLAP_IS_FATAL } from '../space/error-curves.js';
import { LEAST_OBSS_PD, noiseOf, transceiverOf, type Layout, type Node } from '../space/layout.js';
import { Bearing, type Neighbours, type Paths } from './air.js';
import type { Radio } from './radio.js';
import type { Thresholds } from './receiver.js';

/** A signal this far below the noise, 7 dB, is left out. With a noise figure of 7 dB that is ns-3's −101 dBm. */
const NEGLIGIBLE = 0.2;

/** Without positions every signal has the power 1. */
const BY_GRAPH: Thresholds = {
  noise: 1e-9,
  sensitivity: 0.5,
  preambleSinr: OVERLAP_IS_FATAL.clean,
  energy: 0.5,
  captureMargin: Infinity,
  obssPd: 0,
};

/** A radio and where it is. The silent node has no `node`. */
export interface Site {
  radio: Radio;
  node: Node | undefined;
  channel: Channel;
}

export function thresholdsOf({ pathLoss }: Network, node: Node | undefined, width: number): Thresholds {
  if (!pathLoss || !node) return BY_GRAPH;
  const transceiver = transceiverOf(node);
  const { sensitivity, preambleSinr, energyThreshold, captureMargin = Infinity, obssPd = LEAST_OBSS_PD } = transceiver;
  const overChannel = (level: number): number => (fromDecibels(level) * width) / BASE_WIDTH;
  return {
    noise: noiseOf(transceiver, width),
    sensitivity: overChannel(sensitivity),
    preambleSinr: fromDecibels(preambleSinr),
    energy: overChannel(energyThreshold),
    captureMargin: fromDecibels(captureMargin),
    obssPd: obssPd > LEAST_OBSS_PD ? overChannel(obssPd) : 0,
  };
}

/** Whether nothing but `sensitivity` holds the medium, and a preamble that is detected is kept and has its header read. */
export function areUsual(network: Network, { sensitivity, energy, preambleSinr, captureMargin }: Thresholds): boolean {
  const header = network.pathLoss ? headerCurve(network.phy) : OVERLAP_IS_FATAL;
  return sensitivity <= energy && captureMargin === Infinity && preambleSinr >= header.clean;
}

/** The power that the listener's whole channel would get, if the sender's density filled it. */
export function densityAt(layout: Layout, sender: Site, listener: Site): number {
  if (overlapOf(sender.channel, listener.channel) === 0) return 0;
  if (!sender.node || !listener.node) return 1;
  const loss = layout.loss(sender.node, listener.node, sender.radio.medium.link);
  if (!layout.network.pathLoss) return loss < Infinity ? 1 : 0;
  return (fromDecibels(transceiverOf(sender.node).txPower - loss) * listener.radio.width) / sender.radio.width;
}

/** Appends those from one sender. `sites` are all those of its link. */
export function addPaths(paths: Paths, layout: Layout, sender: Site, sites: readonly Site[]): Neighbours {
  const [plain, near, far]: { place: number; power: number; density: number; bearing: Bearing }[][] = [[], [], []];
  for (const listener of sites) {
    const { receiver, width } = listener.radio;
    const { sensitivity, noise } = receiver.thresholds;
    const density = listener === sender ? 0 : densityAt(layout, sender, listener);
    if (density < Math.min(sensitivity, NEGLIGIBLE * noise)) continue;
    const power = layout.network.pathLoss ? density * (overlapOf(sender.channel, listener.channel) / width) : density;
    const bearing = bearingOf(layout, sender, listener);
    const isFar = density < sensitivity || receiver.isPassive;
    const kind = isFar ? far : bearing === Bearing.OwnColour && power === density ? plain : near;
    kind.push({ place: receiver.place, power, density, bearing });
  }
  const first = paths.places.length;
  for (const { place, power } of [...plain, ...near, ...far]) {
    paths.places.push(place);
    paths.powers.push(power);
  }
  return {
    first,
    plainEnd: first + plain.length,
    nearEnd: first + plain.length + near.length,
    end: paths.places.length,
    densities: Float64Array.from(near, ({ density }) => density),
    bearings: Uint8Array.from(near, ({ bearing }) => bearing),
  };
}

/** Those that could detect its preambles. */
export function listenersOf({ neighbours: { first, nearEnd, end }, medium: { air } }: Radio): Radio[] {
  return air.paths.places
    .slice(first, end)
    .map((place) => air.receiverAt(place))
    .filter(({ isPassive }, i) => first + i < nearEnd || isPassive)
    .map(({ radio }) => radio);
}

function bearingOf(layout: Layout, sender: Site, listener: Site): Bearing {
  if (!areAligned(sender.channel, listener.channel)) return Bearing.Askew;
  if (!coversPrimary(sender.channel, listener.channel)) return Bearing.Secondary;
  if (!sender.node || !listener.node || listener.radio.receiver.thresholds.obssPd === 0) return Bearing.OwnColour;
  const [theirs, own] = [layout.colourOf(sender.node), layout.colourOf(listener.node)];
  return theirs !== 0 && own !== 0 && theirs !== own ? Bearing.OtherColour : Bearing.OwnColour;
}
