import type { Phy } from '../../phy/phy.js';
import { areAligned, BASE_WIDTH, coversPrimary, overlapOf, type Channel } from '../../space/channels.js';
import { curveAtRate, dataCurve, fromDecibels, OVERLAP_IS_FATAL, type ErrorCurve } from '../../space/error-curves.js';
import { noiseOf, transceiverOf, type Layout, type Node } from '../../space/layout.js';

/** A node on its channel. The silent node that everybody hears has no `node`. */
export interface Place {
  node: Node | undefined;
  channel: Channel;
}

/** Powers are in mW on 20 MHz. */
interface Thresholds {
  noise: number;
  sensitivity: number;
  preambleSinr: number;
  energy: number;
}

/** Without positions every signal has the power 1. */
const BY_GRAPH: Thresholds = { noise: 1e-9, sensitivity: 0.5, preambleSinr: OVERLAP_IS_FATAL.clean, energy: 0.5 };
/** IEEE 802.11-2016, clause 21.3.18.5.4. */
const SECONDARY_MARGIN = 10;

export function isSamePlace(a: Place, b: Place): boolean {
  return a.node === b.node && a.channel.primary === b.channel.primary;
}

/** What one transmission at a time does at a listener, in one layout. */
export class Hearing {
  constructor(readonly layout: Layout) {}

  placeOf(node: Node): Place {
    return { node, channel: this.layout.channelOf(node) };
  }

  thresholdsOf({ node }: Place): Thresholds {
    if (!node || !this.layout.network.pathLoss) return BY_GRAPH;
    const transceiver = transceiverOf(node);
    return {
      noise: noiseOf(transceiver, BASE_WIDTH),
      sensitivity: fromDecibels(transceiver.sensitivity),
      preambleSinr: fromDecibels(transceiver.preambleSinr),
      energy: fromDecibels(transceiver.energyThreshold),
    };
  }

  /** On each 20 MHz that the sender uses. A node that sends drowns whatever it might receive. */
  level(listener: Place, sender: Place): number {
    const { layout } = this;
    if (overlapOf(sender.channel, listener.channel) === 0) return 0;
    if (!sender.node || !listener.node || sender.node === listener.node) return 1;
    if (layout.network.pathLoss) return fromDecibels(layout.level(sender.node, listener.node));
    return layout.hears(listener.node, sender.node) ? 1 : 0;
  }

  /** Spread over the listener's channel. */
  interference(listener: Place, sender: Place): number {
    const { low, high } = listener.channel;
    const share = this.layout.network.pathLoss ? overlapOf(sender.channel, listener.channel) / (high - low) : 1;
    return share * this.level(listener, sender);
  }

  /** Whether the listener follows the sender's frames. */
  detects(listener: Place, sender: Place): boolean {
    const { sensitivity, noise, preambleSinr } = this.thresholdsOf(listener);
    const needed = Math.max(sensitivity, noise * preambleSinr);
    return coversPrimary(sender.channel, listener.channel) && this.level(listener, sender) >= needed;
  }

  /** Whether they keep it from counting down. */
  senses(listener: Place, sender: Place): boolean {
    const { sensitivity, energy } = this.thresholdsOf(listener);
    if (this.interference(listener, sender) >= energy) return true;
    const margin = coversPrimary(sender.channel, listener.channel) ? 1 : SECONDARY_MARGIN;
    return areAligned(sender.channel, listener.channel) && this.level(listener, sender) >= margin * sensitivity;
  }

  /** Of data frames, or of control frames at `rate`. */
  curveOf(phy: Phy, rate?: number): ErrorCurve {
    if (!this.layout.network.pathLoss) return OVERLAP_IS_FATAL;
    return rate === undefined ? dataCurve(phy) : curveAtRate(phy, rate);
  }
}
