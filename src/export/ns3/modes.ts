import type { Network, StationGroup } from '../../engine/wifi/network.js';
import { DSSS_PREAMBLES } from '../../engine/wifi/phy/airtime.js';
import { referenceRate } from '../../engine/wifi/phy/mcs.js';
import type { Phy } from '../../engine/wifi/phy/phy.js';

// ns-3's names for a PHY and its rates.

type Standard = 'a' | 'b' | 'g' | 'n' | 'ac' | 'ax' | 'be';

function standardOf({ mcsFormat, modulation }: Phy): Standard {
  if (mcsFormat) return mcsFormat.standard;
  if (modulation.kind !== 'ofdm') return 'b';
  return modulation.signalExtension > 0 ? 'g' : 'a';
}

function preambleOf({ mcsFormat, modulation }: Phy): string {
  if (mcsFormat) return { n: 'HT_MF', ac: 'VHT_SU', ax: 'HE_SU', be: 'EHT_MU' }[mcsFormat.standard];
  return modulation.kind === 'dsss' && modulation.preamble === DSSS_PREAMBLES.short ? 'SHORT' : 'LONG';
}

/** The fields of the C++ `Network` that describe the channel. */
export function channelFields(phy: Phy): Record<string, string | number> {
  const standard = standardOf(phy);
  return {
    standard: `WIFI_STANDARD_80211${standard}`,
    band: standard === 'b' || standard === 'g' ? 'WIFI_PHY_BAND_2_4GHZ' : 'WIFI_PHY_BAND_5GHZ',
    preamble: `WIFI_PREAMBLE_${preambleOf(phy)}`,
    widthMhz: standard === 'b' ? 22 : (phy.mcsFormat?.width ?? 20e6) / 1e6,
    guardIntervalNs: Math.round((phy.mcsFormat?.guardInterval ?? 800e-9) * 1e9),
    slotUs: Math.round(phy.slot * 1e6),
  };
}

export function legacyMode(phy: Phy, rate: number): string {
  const standard = standardOf(phy);
  const family = standard === 'b' ? 'Dsss' : standard === 'g' ? 'ErpOfdm' : 'Ofdm';
  return `${family}Rate${String(rate / 1e6).replace('.', '_')}Mbps`;
}

export function dataMode(phy: Phy): string {
  if (!phy.mcsFormat) return legacyMode(phy, phy.dataRate);
  const { standard, mcs, streams } = phy.mcsFormat;
  return { n: `HtMcs${mcs + 8 * (streams - 1)}`, ac: `VhtMcs${mcs}`, ax: `HeMcs${mcs}`, be: `EhtMcs${mcs}` }[standard];
}

/** The rate that bounds the rate of an ACK. */
export function nominalRate({ mcsFormat, dataRate }: Phy): number {
  return mcsFormat ? referenceRate(mcsFormat.mcs) : dataRate;
}

/** ns-3 answers a frame at the highest basic rate that does not exceed the frame's own. */
export function basicRates(network: Network, { phy }: StationGroup): number[] {
  const sendsCts = network.rtsThresholdBits < Infinity;
  return sendsCts ? [...new Set([phy.controlRate, phy.ackRate])].sort((a, b) => a - b) : [phy.ackRate];
}
