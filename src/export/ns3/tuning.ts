// The channels that ns-3's radios are tuned to.
import type { Phy } from '../../engine/wifi/phy/phy.js';
import {
  BASE_WIDTH,
  channelOf,
  overlapOf,
  usualChannel,
  widthOf,
  type Band,
  type Channel,
} from '../../engine/wifi/space/channels.js';
import type { Layout, Node } from '../../engine/wifi/space/layout.js';

const BANDS: Record<number, { name: string; origin: number }> = {
  2.4e9: { name: 'BAND_2_4GHZ', origin: 2407e6 },
  5e9: { name: 'BAND_5GHZ', origin: 5000e6 },
  6e9: { name: 'BAND_6GHZ', origin: 5950e6 },
};
const SPACING = 5e6;
/** The first channels of three blocks of 160 MHz at 5 GHz, and of 320 MHz at 6 GHz. */
const LINK_NUMBERS = { 5e9: [36, 100, 149], 6e9: [1, 65, 129] };

export function bandOf({ low }: Channel): Band {
  return low < 5e9 ? 2.4e9 : low < 5.925e9 ? 5e9 : 6e9;
}

/** Whether two channels overlap without being the same. */
export function hasPartialOverlap(layout: Layout): boolean {
  if (layout.network.links) return false;
  const all = layout.nodes.map((node) => layout.channelOf(node));
  const distinct = [...new Map(all.map((channel) => [JSON.stringify(channel), channel])).values()];
  return distinct.some((a) => distinct.some((b) => a !== b && overlapOf(a, b) > 0));
}

/** Links do not disturb each other, and their losses are listed, so any channels will do that lie apart. */
export function channelOfLink(phy: Phy, link: number): Channel {
  const band = widthOf(phy) > 160e6 ? 6e9 : 5e9;
  return channelOf(band, LINK_NUMBERS[band][link], widthOf(phy)) as Channel;
}

/** Unless some overlap in part, all are tuned to the usual channel, and the losses keep apart those of different ones. */
export function tunerOf(layout: Layout): (node: Node, phy: Phy, link: number) => Channel {
  if (layout.network.links) return (_, phy, link) => channelOfLink(phy, link);
  return hasPartialOverlap(layout) ? (node) => layout.channelOf(node) : (_, phy) => usualChannel(phy);
}

/** ns-3's `ChannelSettings`: the number of the centre, the width, the band, and the place of the primary 20 MHz. */
export function channelSettings(channel: Channel, widthMhz: number): string {
  const { low, high, primary } = channel;
  const { name, origin } = BANDS[bandOf(channel)];
  return `{${((low + high) / 2 - origin) / SPACING}, ${widthMhz}, ${name}, ${Math.floor((primary - low) / BASE_WIDTH)}}`;
}
