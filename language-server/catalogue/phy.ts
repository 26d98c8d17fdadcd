import { airtimesOf } from '../../src/engine/wifi/phy/airtime.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import { dot11a, dot11b, dot11g, DSSS_RATES, OFDM_RATES, type Rates } from '../../src/engine/wifi/phy/standards.js';
import { formatQuantity } from '../../src/study/units.js';
import { fail } from '../compile/problem.js';
import { BIT_RATE, SIZE, TIME } from './dimensions.js';
import {
  defaulted,
  defineKind,
  optional,
  required,
  type BuildContext,
  type Category,
  type Facts,
  type Kind,
} from './kind.js';
import { integer, mapped, quantity } from './property-types.js';

function describe(phy: Phy): Facts {
  const time = (seconds: number): string => formatQuantity(seconds, 's');
  const { ack, rts, cts } = airtimesOf(phy, 0);
  return [
    ...[100, 500, 1500].map((bytes): Facts[number] => [`Airtime of ${bytes} B`, time(airtimesOf(phy, 8 * bytes).data)]),
    ['ACK, RTS, CTS', [ack, rts, cts].map(time).join(', ')],
    ['Slot, SIFS, DIFS', [phy.slot, phy.sifs, phy.difs].map(time).join(', ')],
    ['CW', `${phy.cwMin} to ${phy.cwMax}`],
  ];
}

export const PHY: Category<Phy> = { name: 'phy', describe };

export const contentionWindow = integer({ min: 0, max: 65_535 });

/** The papers count W = CW + 1 backoff values. */
export function checkWindows(cw: { cwMin: number; cwMax: number }, context: BuildContext<'cwMin' | 'cwMax'>): void {
  if (cw.cwMin > cw.cwMax)
    context.fail(context.has('cwMax') ? 'cwMax' : 'cwMin', `\`cwMin\` (${cw.cwMin}) exceeds \`cwMax\` (${cw.cwMax}).`);
  for (const name of ['cwMin', 'cwMax'] as const) {
    const value = cw[name];
    if (!context.has(name) || value < 4 || !Number.isInteger(Math.log2(value))) continue;
    const message = `A backoff is drawn from 0 to CW, so the papers' W = ${value} is \`${name} = ${value - 1}\`.`;
    context.report('hint', name, message, {
      code: 'window',
      fix: { title: `Change to ${value - 1}`, text: `${value - 1}` },
    });
  }
}

function standard(name: string, meaning: string, rates: number[], build: (rates: Rates) => Phy): Kind {
  const label = `one of ${rates.map((rate) => rate / 1e6).join(', ')} Mbps`;
  const check = mapped(quantity(BIT_RATE), (value, { node }) =>
    rates.includes(value)
      ? value
      : fail(node, 'range', `\`${name}\` has no rate of ${formatQuantity(value, 'bit/s')}: use ${label}.`),
  );
  const rate = { ...check, label, show: (value: number) => `${value / 1e6} Mbps` };
  return defineKind({
    name,
    category: PHY,
    meaning,
    properties: {
      dataRate: defaulted(rate, rates[rates.length - 1], 'The rate of data frames'),
      ackRate: optional(rate, 'The rate of ACKs', 'the highest mandatory rate up to `dataRate`'),
      controlRate: defaulted(rate, rates[0], 'The rate of RTS and CTS'),
    },
    build,
  });
}

const bits = quantity(SIZE, { min: 0 });
const interval = quantity(TIME, { min: 0, max: 1 });

const timings = defineKind({
  name: 'timings',
  category: PHY,
  meaning: 'A PHY written out in full, as papers tabulate it, with no symbol rounding',
  properties: {
    dataRate: required(quantity(BIT_RATE), 'The rate of the MAC header and the payload'),
    controlRate: optional(quantity(BIT_RATE), 'The rate of ACK, RTS and CTS', '`dataRate`'),
    slot: required(quantity(TIME, { min: 1e-7, max: 1 }), 'One backoff slot'),
    sifs: required(interval, 'The short interframe space'),
    difs: optional(interval, 'The idle time before a backoff runs', 'SIFS + 2 slots'),
    propagation: defaulted(interval, 0, 'The propagation delay of every frame'),
    phyHeader: required(interval, 'The preamble and PHY header before every frame'),
    macHeader: defaulted(bits, 36 * 8, 'What a data frame carries besides its payload'),
    ack: defaulted(bits, 112, 'The size of an ACK'),
    rts: defaulted(bits, 160, 'The size of an RTS'),
    cts: defaulted(bits, 112, 'The size of a CTS'),
    cwMin: defaulted(contentionWindow, 31, 'The first backoff is drawn from 0 to this'),
    cwMax: defaulted(contentionWindow, 1023, 'The largest contention window'),
  },
  build({ phyHeader, macHeader, ack, rts, cts, ...values }, context): Phy {
    checkWindows(values, context);
    const controlRate = values.controlRate ?? values.dataRate;
    return {
      ...values,
      modulation: { kind: 'unrounded', header: phyHeader },
      controlRate,
      ackRate: controlRate,
      difs: values.difs ?? values.sifs + 2 * values.slot,
      macOverheadBits: macHeader,
      ackBits: ack,
      rtsBits: rts,
      ctsBits: cts,
    };
  },
});

export const phyKinds = [
  standard('dot11b', '802.11b: DSSS at 2.4 GHz', DSSS_RATES, dot11b),
  standard('dot11a', '802.11a: OFDM at 5 GHz', OFDM_RATES, dot11a),
  standard('dot11g', '802.11g: OFDM at 2.4 GHz, with the short slot', OFDM_RATES, dot11g),
  timings,
];
