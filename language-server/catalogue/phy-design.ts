import { airtimesOf } from '../../src/engine/wifi/phy/airtime.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import { formatQuantity } from '../../src/study/units.js';
import { fail } from '../compile/problem.js';
import { BIT_RATE } from './dimensions.js';
import type { BuildContext, Category, Facts, PropertyType } from './kind.js';
import { mapped, quantity } from './property-types.js';

/** What a group may change of its network's PHY. */
export interface OwnRate {
  dataRate?: number;
  mcs?: number | 'auto';
  streams?: number;
  width?: number;
}

/** A PHY as it was written, so that a group with a rate of its own gets the ACK rate and the checks that go with it. */
export interface PhyDesign {
  phy: Phy;
  forGroup(own: OwnRate, group: BuildContext<keyof OwnRate>): Phy;
}

function describe({ phy }: PhyDesign): Facts {
  const time = (seconds: number): string => formatQuantity(seconds, 's', 5);
  const rate = (bitsPerSecond: number): string => formatQuantity(bitsPerSecond, 'bit/s', 4);
  const { ack, rts, cts } = airtimesOf(phy, 0);
  const format: Facts = phy.mcsFormat
    ? [['Preamble, symbol', [phy.mcsFormat.preambleTime, phy.mcsFormat.symbolTime].map(time).join(', ')]]
    : [];
  return [
    ['Data, ACK, control rate', [phy.dataRate, phy.ackRate, phy.controlRate].map(rate).join(', ')],
    ...format,
    ...[100, 500, 1500].map((bytes): Facts[number] => [`Airtime of ${bytes} B`, time(airtimesOf(phy, 8 * bytes).data)]),
    ['ACK, RTS, CTS', [ack, rts, cts].map(time).join(', ')],
    ['Slot, SIFS, DIFS', [phy.slot, phy.sifs, phy.difs].map(time).join(', ')],
    ['CW', `${phy.cwMin} to ${phy.cwMax}`],
  ];
}

export const PHY: Category<PhyDesign> = { name: 'phy', describe };

const oneOf = (rates: number[]): string => `one of ${rates.map((rate) => rate / 1e6).join(', ')} Mbps`;

export function rateProblem(kind: string, rates: number[], rate: number): string {
  return `\`${kind}\` has no rate of ${formatQuantity(rate, 'bit/s')}: use ${oneOf(rates)}.`;
}

export function rateAmong(kind: string, rates: number[]): PropertyType<number> {
  const checked = mapped(quantity(BIT_RATE), (rate, { node }) =>
    rates.includes(rate) ? rate : fail(node, 'range', rateProblem(kind, rates, rate)),
  );
  return { ...checked, label: oneOf(rates), show: (rate) => `${rate / 1e6} Mbps` };
}
