// The control frames of multi-user exchanges: IEEE 802.11ax-2021, clauses 9.3.1.22 and 9.3.1.8.7.
import type { Emlsr } from '../network.js';
import { DELIMITER_BITS, frameAirtime } from './airtime.js';
import type { Phy } from './phy.js';

/** The bytes of each user's field, by the kind of trigger. */
const USER_BYTES = { basic: 6, reportPoll: 5, rts: 5, blockAckRequest: 9 };

/** A header, a common field and an FCS, around a field for each user. 802.11be adds a special one. */
export function triggerBits({ mcsFormat }: Phy, kind: keyof typeof USER_BYTES, users: number): number {
  return 8 * (28 + USER_BYTES[kind] * (mcsFormat?.standard === 'be' ? users + 1 : users));
}

/** A QoS Null frame, which carries a buffer status report. */
export const REPORT_BITS = DELIMITER_BITS + 30 * 8;

/** A multi-station block ACK has 22 B, 2 B for each station, and where MPDUs are missing a start and a bitmap. */
export const MULTI_STATION_BITS = { frame: 22 * 8, station: 2 * 8, start: 2 * 8 };

/** An MU-RTS goes at 6, 12 or 24 Mb/s when it wakes an EMLSR station, and is answered at 6 Mb/s. */
export const MU_CTS_RATE = 6e6;

export function muRtsRate({ controlRate }: Phy): number {
  return controlRate >= 24e6 ? 24e6 : controlRate >= 12e6 ? 12e6 : 6e6;
}

/** `padding` is a time. */
export function muRtsAirtime(phy: Phy, users: number, padding: Emlsr['paddingDelay']): number {
  const rate = muRtsRate(phy);
  return frameAirtime(phy, triggerBits(phy, 'rts', users) + Math.round(padding * rate), rate);
}
