import { MCS_STANDARDS, mcsProblem } from '../../src/engine/wifi/phy/mcs.js';
import type { McsChoice, Phy } from '../../src/engine/wifi/phy/phy.js';
import { mcsPhy, OFDM_RATES } from '../../src/engine/wifi/phy/standards.js';
import { RATE, TIME } from './dimensions.js';
import { defaulted, defineKind, optional, required, type BuildContext, type Kind, type PropertyType } from './kind.js';
import { PHY, rateAmong, type PhyDesign } from './phy-design.js';
import { choice, integer, orWord, quantity } from './property-types.js';

/** 802.11n numbers its MCS on through the streams: 8 to 15 are 0 to 7 with two streams. */
const HT_INDICES = 32;
const HT_SCHEMES = 8;

/** A quantity with a few legal values, which `mcsProblem` checks. */
function stepped(
  type: PropertyType<number>,
  values: (string | number)[],
  unit: string,
  size: number,
): PropertyType<number> {
  return {
    ...type,
    label: `one of ${values.join(', ')} ${unit}`,
    show: (value) => `${Math.round(value / size)} ${unit}`,
  };
}

/** Applies what one block says about the MCS and the streams, and fails there if the standard lacks the result. */
function chosen(base: McsChoice, own: Partial<McsChoice>, context: BuildContext<string>): McsChoice {
  const result = {
    ...base,
    mcs: own.mcs ?? base.mcs,
    streams: own.streams ?? base.streams,
    width: own.width ?? base.width,
  };
  if (base.standard === 'n' && result.mcs >= HT_SCHEMES && result.mcs < HT_INDICES) {
    const streams = Math.floor(result.mcs / HT_SCHEMES) + 1;
    if ((own.streams ?? streams) !== streams)
      context.fail('streams', `802.11n's MCS ${result.mcs} has ${streams} streams. With \`streams\`, use MCS 0 to 7.`);
    Object.assign(result, { mcs: result.mcs % HT_SCHEMES, streams });
  }
  const problem = mcsProblem(result);
  if (!problem) return result;
  return context.fail(
    [problem.setting, 'streams', 'width'].find((name) => context.has(name)),
    problem.message,
    { code: 'range' },
  );
}

/** The fastest MCS that the standard has for this width and these streams, with all slower ones. */
function withEveryMcs(format: McsChoice, controlRates: Parameters<typeof mcsPhy>[1]): Phy {
  const { maxMcs } = MCS_STANDARDS[format.standard];
  const [fastest, ...slower] = Array.from({ length: maxMcs + 1 }, (_, i) => ({ ...format, mcs: maxMcs - i }))
    .filter((each) => !mcsProblem(each))
    .map((each) => mcsPhy(each, controlRates));
  return { ...fastest, slower };
}

function mcsKind(standard: McsChoice['standard'], meaning: string): Kind {
  const name = `dot11${standard}`;
  const { maxMcs, maxStreams, dataSubcarriers, guardIntervals } = MCS_STANDARDS[standard];
  const legacyRate = rateAmong(name, OFDM_RATES);
  const preamble = defaulted(
    choice('ns3', 'standard'),
    'ns3',
    `The training fields as ns-3 times them, or ${standard === 'ac' ? 'with the 4 µs of VHT-SIG-B' : 'with the HE-LTF that suits the guard interval'}`,
  );
  return defineKind({
    name,
    category: PHY,
    meaning,
    properties: {
      mcs: required(
        orWord(integer({ min: 0, max: standard === 'n' ? HT_INDICES - 1 : maxMcs }), 'auto'),
        `The modulation and coding of each stream${standard === 'n' ? '. From 8 on it also sets `streams`' : ''}. \`auto\` gives each pair the fastest that its SNR carries`,
      ),
      width: defaulted(
        stepped(quantity(RATE), Object.keys(dataSubcarriers), 'MHz', 1e6),
        20e6,
        'The width of the channel',
      ),
      streams: optional(integer({ min: 1, max: maxStreams }), 'Spatial streams', '`1`'),
      guardInterval: defaulted(stepped(quantity(TIME), guardIntervals, 'ns', 1e-9), 800e-9, 'The gap between symbols'),
      ackRate: optional(legacyRate, 'The rate of ACKs and block ACKs', "6, 12 or 24 Mbps, by the sender's `mcs`"),
      controlRate: defaulted(legacyRate, OFDM_RATES[0], 'The rate of RTS, CTS and CF-End'),
      ...((standard !== 'n' && { preamble }) as { preamble: typeof preamble }),
    },
    build({ mcs, streams, width, guardInterval, preamble = 'ns3', ...controlRates }, context): PhyDesign {
      const format = chosen(
        { standard, mcs: mcs === 'auto' ? 0 : mcs, width, streams: 1, guardInterval, preamble },
        { streams },
        context,
      );
      const phyOf = (each: McsChoice, isAuto: boolean): Phy => (isAuto ? withEveryMcs : mcsPhy)(each, controlRates);
      return {
        phy: phyOf(format, mcs === 'auto'),
        forGroup(own, group) {
          if (own.dataRate !== undefined)
            group.fail('dataRate', `\`${name}\` has no \`dataRate\`. Give the group an \`mcs\`.`);
          // Where the PHY's MCS is an index, so is the group's, and one below 8 is a single stream.
          const isIndex = standard === 'n' && mcs !== 'auto' && mcs >= HT_SCHEMES && typeof own.mcs === 'number';
          const changes = { mcs: own.mcs === 'auto' ? 0 : own.mcs, streams: own.streams, width: own.width };
          return phyOf(
            chosen(isIndex ? { ...format, streams: 1 } : format, changes, group),
            (own.mcs ?? mcs) === 'auto',
          );
        },
      };
    },
  });
}

export const mcsKinds = [
  mcsKind('n', '802.11n at 5 GHz, in the HT-mixed format'),
  mcsKind('ac', '802.11ac, sending to one receiver at a time'),
  mcsKind('ax', '802.11ax (Wi-Fi 6), with the timing of 5 and 6 GHz'),
  mcsKind('be', '802.11be (Wi-Fi 7), with the timing of 5 and 6 GHz'),
];
