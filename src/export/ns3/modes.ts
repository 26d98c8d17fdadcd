import type { Network, StationGroup } from '../../engine/wifi/network.js';
import { DSSS_PREAMBLES } from '../../engine/wifi/phy/airtime.js';
import { referenceRate } from '../../engine/wifi/phy/mcs.js';
import type { Phy } from '../../engine/wifi/phy/phy.js';
import { usualBand, widthOf, type Band } from '../../engine/wifi/space/channels.js';
import { linksOfGroup } from '../../engine/wifi/topology.js';
import { needsAssociation, needsFloor } from './sites.js';
import { list, literal, struct } from './syntax.js';

// ns-3's names for a PHY and its rates.

/** An access point makes these basic, whatever else is. */
const MANDATORY_RATES = [6e6, 12e6, 24e6];

type Standard = 'a' | 'b' | 'g' | 'n' | 'ac' | 'ax' | 'be';

export function standardOf({ mcsFormat, modulation }: Phy): Standard {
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
    slotUs: Math.round(phy.slot * 1e6),
  };
}

export function widthMhzOf(phy: Phy): number {
  return standardOf(phy) === 'b' ? 22 : widthOf(phy) / 1e6;
}

/** The C++ `Format` of a group that sends with this PHY. */
export function formatCode(network: Network, group: StationGroup, phy = group.phy, band = usualBand(phy)): string {
  return struct({
    dataMode: literal(dataMode(phy)),
    controlMode: literal(legacyMode(phy, phy.controlRate, band)),
    basicModes: list(basicRates(network, group).map((rate) => literal(legacyMode(phy, rate, band)))),
    preamble: `WIFI_PREAMBLE_${preambleOf(phy)}`,
    widthMhz: widthMhzOf(phy),
    guardIntervalNs: Math.round((phy.mcsFormat?.guardInterval ?? 800e-9) * 1e9),
    streams: phy.mcsFormat?.streams ?? 1,
  });
}

function legacyMode(phy: Phy, rate: number, band: Band = usualBand(phy)): string {
  const family = standardOf(phy) === 'b' ? 'Dsss' : band === 2.4e9 ? 'ErpOfdm' : 'Ofdm';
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

/** Every PHY that the group may send with. */
export function physOf(group: StationGroup): Phy[] {
  return linksOfGroup(group).flatMap(({ phy }) => [phy, ...(phy.slower ?? [])]);
}

/**
 * ns-3 answers a frame at the highest basic rate that does not exceed the frame's own. In a plain cell each group has
 * its own receivers, and so its own basic rates.
 */
export function basicRates(network: Network, group: StationGroup): number[] {
  const sendsCts = network.rtsThresholdBits < Infinity;
  const phys = (needsFloor(network) ? network.groups : [group]).flatMap(physOf);
  const rates = phys.flatMap(({ controlRate, ackRate }) => (sendsCts ? [controlRate, ackRate] : [ackRate]));
  return [...new Set([...rates, ...(needsAssociation(network) ? MANDATORY_RATES : [])])].sort((a, b) => a - b);
}
