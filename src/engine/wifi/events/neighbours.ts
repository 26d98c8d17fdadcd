// What each radio receives from each, found once a run.
import type { Network } from '../network.js';
import { areAligned, BASE_WIDTH, coversPrimary, overlapOf, type Channel } from '../space/channels.js';
import { fromDecibels, OVERLAP_IS_FATAL } from '../space/error-curves.js';
import { LEAST_OBSS_PD, noiseOf, transceiverOf, type Layout, type Node } from '../space/layout.js';
import { Bearing, type Neighbours } from './air.js';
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

/** The power that the listener's whole channel would get, if the sender's density filled it. */
export function densityAt(layout: Layout, sender: Site, listener: Site): number {
  if (overlapOf(sender.channel, listener.channel) === 0) return 0;
  if (!sender.node || !listener.node) return 1;
  const loss = layout.loss(sender.node, listener.node, sender.radio.medium.link);
  if (!layout.network.pathLoss) return loss < Infinity ? 1 : 0;
  return (fromDecibels(transceiverOf(sender.node).txPower - loss) * listener.radio.width) / sender.radio.width;
}

/** `sites` are all those of one link. */
export function neighboursOf(layout: Layout, sender: Site, sites: readonly Site[]): Neighbours {
  const near: Neighbours['near'] = [];
  const [nearPowers, densities, bearings, far, farPowers]: number[][] = [[], [], [], [], []];
  for (const listener of sites) {
    const { receiver, width } = listener.radio;
    const density = listener === sender ? 0 : densityAt(layout, sender, listener);
    const power = layout.network.pathLoss ? (density * overlapOf(sender.channel, listener.channel)) / width : density;
    if (density >= receiver.thresholds.sensitivity) {
      near.push(receiver);
      nearPowers.push(power);
      densities.push(density);
      bearings.push(bearingOf(layout, sender, listener));
    } else if (density >= NEGLIGIBLE * receiver.thresholds.noise) {
      far.push(receiver.place);
      farPowers.push(power);
    }
  }
  return {
    near,
    nearPowers: Float64Array.from(nearPowers),
    densities: Float64Array.from(densities),
    bearings: Uint8Array.from(bearings),
    far: Int32Array.from(far),
    farPowers: Float64Array.from(farPowers),
  };
}

function bearingOf(layout: Layout, sender: Site, listener: Site): Bearing {
  if (!areAligned(sender.channel, listener.channel)) return Bearing.Askew;
  if (!coversPrimary(sender.channel, listener.channel)) return Bearing.Secondary;
  if (!sender.node || !listener.node || listener.radio.receiver.thresholds.obssPd === 0) return Bearing.OwnColour;
  const [theirs, own] = [layout.colourOf(sender.node), layout.colourOf(listener.node)];
  return theirs !== 0 && own !== 0 && theirs !== own ? Bearing.OtherColour : Bearing.OwnColour;
}
