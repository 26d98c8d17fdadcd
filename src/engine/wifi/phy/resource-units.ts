// OFDMA: IEEE 802.11ax-2021, clause 27.3.2, and 802.11be-2024, clause 36.3.2. A channel is cut into equal units.
import { mcsFormatOf, userSignalTime } from './mcs.js';
import type { McsChoice, McsFormat } from './phy.js';

/** One way to cut a channel. */
export interface Partition {
  units: number;
  tones: number;
  /** Those of a unit's tones that carry data. */
  subcarriers: number;
}

const SIZES = [
  [26, 24],
  [52, 48],
  [106, 102],
  [242, 234],
  [484, 468],
  [996, 980],
  [1992, 1960],
  [3984, 3920],
];

/** From the whole channel to the smallest units. 802.11be leaves out the 26 tones in the middle of each 80 MHz. */
export function partitionsOf({ standard, width }: McsChoice): Partition[] {
  const twenties = width / 20e6;
  const middles = standard === 'ax' ? Math.floor(twenties / 4) : 0;
  return SIZES.map(([tones, subcarriers], size) => ({
    units: size === 0 ? 9 * twenties + middles : (8 * twenties) / 2 ** size,
    tones,
    subcarriers,
  }))
    .filter(({ units }) => units >= 1)
    .reverse();
}

/** The place in `partitions` of the finest that `users` can fill. Those left over wait. */
export function filledBy(partitions: readonly Partition[], users: number): number {
  let place = 0;
  while (place + 1 < partitions.length && partitions[place + 1].units <= users) place++;
  return place;
}

/** The place of the coarsest that has so many units; −1 if none has. */
export function withRoomFor(partitions: readonly Partition[], units: number): number {
  return partitions.findIndex((partition) => partition.units >= units);
}

/** Without the field that lists the users. */
function basePreamble(choice: McsChoice): number {
  return mcsFormatOf({ ...choice, standard: 'ax' }).preambleTime;
}

/** A user's part of a downlink PPDU. Its `preambleTime` still lacks `userListTime`. */
export function downlinkFormat(choice: McsChoice, { subcarriers }: Partition): McsFormat {
  return mcsFormatOf(choice, subcarriers, basePreamble(choice));
}

/** The field of the preamble that lists the users. */
export function userListTime({ width }: McsChoice, users: number, slowestMcs: number): number {
  return userSignalTime(width, users, slowestMcs) / 1e6;
}

/** A station's answer to a trigger. It has a short training field of 8 µs, and a guard interval of at least 1.6 µs. */
export function uplinkFormat(choice: McsChoice, { subcarriers }: Partition): McsFormat {
  const triggered = { ...choice, guardInterval: Math.max(choice.guardInterval, 1600e-9) };
  return mcsFormatOf(triggered, subcarriers, basePreamble(triggered) + 4e-6);
}

/** The same for a block ACK, which goes at MCS 5 at most, as in ns-3. */
export function blockAckFormat(choice: McsChoice, partition: Partition): McsFormat {
  return uplinkFormat({ ...choice, mcs: Math.min(choice.mcs, 5) }, partition);
}
