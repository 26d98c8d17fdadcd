import { endsWithin } from '../../src/engine/wifi/phy/aggregation.js';
import { dot11a, dot11b, dot11g, DSSS_RATES, OFDM_RATES, type Rates } from '../../src/engine/wifi/phy/standards.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import { formatQuantity } from '../../src/study/units.js';
import { BIT_RATE, SIZE, TIME } from './dimensions.js';
import { defaulted, defineKind, optional, required, type BuildContext, type Kind, type Property } from './kind.js';
import { PHY, rateAmong, rateProblem, type PhyDesign } from './phy-design.js';
import { mcsKinds } from './phy-mcs.js';
import { choice, integer, quantity } from './property-types.js';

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

/** A PHY whose groups may each have a `dataRate` of their own. */
function byDataRate(
  phy: Phy,
  kind: string,
  atRate: (dataRate: number, group: BuildContext<'dataRate'>) => Phy,
): PhyDesign {
  return {
    phy,
    forGroup({ dataRate }, group) {
      if (group.has('width')) group.fail('width', `\`${kind}\` has no \`width\`. That needs 802.11n or later.`);
      for (const name of ['mcs', 'streams'] as const) {
        if (group.has(name)) group.fail(name, `\`${kind}\` has no \`${name}\`. Give the group a \`dataRate\`.`);
      }
      return dataRate === undefined ? phy : atRate(dataRate, group);
    },
  };
}

function rateProperties(
  kind: string,
  rates: number[],
): { dataRate: Property<number>; ackRate: Property<number | undefined>; controlRate: Property<number> } {
  const rate = rateAmong(kind, rates);
  return {
    dataRate: defaulted(rate, rates[rates.length - 1], 'The rate of data frames'),
    ackRate: optional(rate, 'The rate of ACKs', "the highest mandatory rate up to the sender's `dataRate`"),
    controlRate: defaulted(rate, rates[0], 'The rate of RTS, CTS and CF-End'),
  };
}

const dsss = defineKind({
  name: 'dot11b',
  category: PHY,
  meaning: '802.11b: DSSS at 2.4 GHz',
  properties: {
    ...rateProperties('dot11b', DSSS_RATES),
    preamble: defaulted(choice('long', 'short'), 'long', '192 µs or 96 µs. Frames at 1 Mbps always have the long one'),
  },
  build({ preamble, ...rates }, context): PhyDesign {
    if (preamble === 'short' && rates.dataRate === DSSS_RATES[0])
      context.fail('preamble', '802.11b has no short preamble at 1 Mbps.');
    return byListedRate('dot11b', DSSS_RATES, rates, (chosen) => dot11b(chosen, preamble));
  },
});

function ofdm(name: string, meaning: string, build: (rates: Rates) => Phy): Kind {
  return defineKind({
    name,
    category: PHY,
    meaning,
    properties: rateProperties(name, OFDM_RATES),
    build: (rates) => byListedRate(name, OFDM_RATES, rates, build),
  });
}

function byListedRate(kind: string, allowed: number[], rates: Rates, build: (rates: Rates) => Phy): PhyDesign {
  return byDataRate(build(rates), kind, (dataRate, group) =>
    allowed.includes(dataRate)
      ? build({ ...rates, dataRate })
      : group.fail('dataRate', rateProblem(kind, allowed, dataRate), { code: 'range' }),
  );
}

const bits = quantity(SIZE, { min: 0 });
const interval = quantity(TIME, { min: 0, max: 1 });

/** IEEE 802.11-2016, clause 10.3.7: a slot includes the round trip, and the ACK timeout allows for one slot. */
function checkPropagation(
  { slot, propagation }: Pick<Phy, 'slot' | 'propagation'>,
  context: BuildContext<'propagation'>,
): void {
  if (endsWithin(2 * propagation, slot)) return;
  const time = (seconds: number): string => formatQuantity(seconds, 's');
  const unsensed = propagation >= slot ? ', and stations would not sense each other within a slot' : '';
  const longer = `${Number(((slot + 2 * propagation) * 1e6).toPrecision(9))} us`;
  context.report(
    'warning',
    'propagation',
    `A \`slot\` of ${time(slot)} allows a \`propagation\` of up to ${time(slot / 2)}. At ${time(propagation)} every ACK ` +
      `would miss its timeout${unsensed}. The results ignore this. Add the round trip to the slot, as a coverage class does.`,
    { code: 'propagation', fix: { title: `Set slot to ${longer}`, text: longer, place: 'slot' } },
  );
}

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
  build({ phyHeader, macHeader, ack, rts, cts, ...values }, context): PhyDesign {
    checkWindows(values, context);
    checkPropagation(values, context);
    const controlRate = values.controlRate ?? values.dataRate;
    const phy: Phy = {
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
    return byDataRate(phy, 'timings', (dataRate) => ({ ...phy, dataRate }));
  },
});

export const phyKinds = [
  dsss,
  ofdm('dot11a', '802.11a: OFDM at 5 GHz', dot11a),
  ofdm('dot11g', '802.11g: OFDM at 2.4 GHz, with the short slot', dot11g),
  ...mcsKinds,
  timings,
];
