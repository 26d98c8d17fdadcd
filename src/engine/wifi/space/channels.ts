// Channel numbers, after IEEE 802.11-2020, annex E, and its amendments for 6 GHz. Frequencies are in hertz.
import type { Phy } from '../phy/phy.js';

export interface Channel {
  low: number;
  high: number;
  /** The centre of the 20 MHz on which it counts down, and detects preambles. */
  primary: number;
}

export const BANDS = [2.4e9, 5e9, 6e9] as const;
export type Band = (typeof BANDS)[number];

export const BASE_WIDTH = 20e6;
const SPACING = 5e6;

/** The frequency of number 0, and the runs of 20 MHz channels, each of which is bonded from its start. */
const PLANS: Record<number, { origin: number; runs: [first: number, last: number][] }> = {
  5e9: {
    origin: 5000e6,
    runs: [
      [36, 64],
      [100, 144],
      [149, 177],
    ],
  },
  6e9: { origin: 5950e6, runs: [[1, 233]] },
};
const LAST_AT_2_4 = 13;

export function widthOf({ mcsFormat }: Phy): number {
  return mcsFormat?.width ?? BASE_WIDTH;
}

/** Where a PHY is found, unless a band is given. */
export function usualBand(phy: Phy, number?: number): Band {
  const { modulation } = phy;
  if (widthOf(phy) > 160e6) return 6e9;
  if (modulation.kind === 'dsss' || (modulation.kind === 'ofdm' && modulation.signalExtension > 0)) return 2.4e9;
  return number !== undefined && number <= LAST_AT_2_4 ? 2.4e9 : 5e9;
}

export function firstNumberIn(band: Band): number {
  return band === 5e9 ? 36 : 1;
}

/** `number` is that of the primary 20 MHz, or that of the centre, which makes the lowest 20 MHz the primary. */
export function channelOf(band: Band, number: number, width: number): Channel | undefined {
  if (band === 2.4e9) return channelAt2_4(number, width);
  const { origin, runs } = PLANS[band];
  const span = width / SPACING;
  for (const [first, last] of runs) {
    const lowest = first + span * Math.floor((number - first) / span);
    const isCentre = number === lowest + span / 2 - 2;
    if (number < first || lowest + span - 4 > last || !(isCentre || (number - first) % 4 === 0)) continue;
    const low = origin + (lowest - 2) * SPACING;
    return { low, high: low + width, primary: origin + (isCentre ? lowest : number) * SPACING };
  }
  return undefined;
}

/** Up to channel 7 the secondary 20 MHz lie above the primary, and from 8 on below. */
function channelAt2_4(number: number, width: number): Channel | undefined {
  if (number < 1 || number > LAST_AT_2_4 || width > 40e6) return undefined;
  const primary = 2407e6 + number * SPACING;
  const low = number <= 7 ? primary - BASE_WIDTH / 2 : primary + BASE_WIDTH / 2 - width;
  return { low, high: low + width, primary };
}

/** The numbers that `channelOf` takes as a primary channel. */
export function numbersIn(band: Band, width: number): number[] {
  const numbers = Array.from({ length: 233 }, (_, i) => i + 1);
  return numbers.filter((number) => channelOf(band, number, BASE_WIDTH) && channelOf(band, number, width));
}

export function usualChannel(phy: Phy): Channel {
  const band = usualBand(phy);
  return channelOf(band, firstNumberIn(band), widthOf(phy)) as Channel;
}

export function overlapOf(a: Channel, b: Channel): number {
  return Math.max(0, Math.min(a.high, b.high) - Math.max(a.low, b.low));
}

/** Whether their 20 MHz parts coincide, where they overlap. Neighbours at 2.4 GHz are only noise to each other. */
export function areAligned(a: Channel, b: Channel): boolean {
  return (a.primary - b.primary) % BASE_WIDTH === 0;
}

export function coversPrimary(sender: Channel, listener: Channel): boolean {
  return areAligned(sender, listener) && sender.low < listener.primary && listener.primary < sender.high;
}
