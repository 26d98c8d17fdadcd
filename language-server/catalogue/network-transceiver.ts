import type { Transceiver } from '../../src/engine/wifi/network.js';
import { LEAST_OBSS_PD } from '../../src/engine/wifi/space/layout.js';
import { DECIBELS } from './dimensions.js';
import { optional, type BuildContext, type ValuesOf } from './kind.js';
import { powerLevel, quantity } from './property-types.js';

/** Those of ns-3. */
const DEFAULTS = { txPower: 16, noiseFigure: 7, sensitivity: -82, preambleSinr: 4, energyThreshold: -62 };

const threshold = powerLevel({ min: -110, max: 0 });

/** Written on a network they hold for all of its groups. They need `pathLoss`. */
export const TRANSCEIVER_PROPERTIES = {
  txPower: optional(
    powerLevel({ min: -40, max: 60 }),
    'The power sent, over the whole channel',
    `\`${DEFAULTS.txPower} dBm\``,
  ),
  noiseFigure: optional(
    quantity(DECIBELS, { min: 0, max: 40 }),
    'What the receiver adds to thermal noise',
    `\`${DEFAULTS.noiseFigure} dB\``,
  ),
  sensitivity: optional(
    threshold,
    'The level on 20 MHz from which a preamble is detected, and Wi-Fi frames hold the medium busy',
    `\`${DEFAULTS.sensitivity} dBm\``,
  ),
  preambleSinr: optional(
    quantity(DECIBELS, { min: -10, max: 40 }),
    'The SINR that detecting a preamble needs',
    `\`${DEFAULTS.preambleSinr} dB\``,
  ),
  energyThreshold: optional(
    threshold,
    'The level on 20 MHz from which any signal holds the medium busy',
    `\`${DEFAULTS.energyThreshold} dBm\``,
  ),
  captureMargin: optional(
    quantity(DECIBELS, { min: 0, max: 60 }),
    'A frame that is so much stronger takes over a reception under way',
    'only of frames that begin together is the strongest taken',
  ),
  obssPd: optional(
    powerLevel({ min: LEAST_OBSS_PD, max: -62 }),
    'Spatial reuse, from 802.11ax on: frames of another BSS colour are ignored below this level, at the price of a lower `txPower`',
    `\`${LEAST_OBSS_PD} dBm\`, which is none; a station takes its access point's`,
  ),
};

export type TransceiverSettings = ValuesOf<typeof TRANSCEIVER_PROPERTIES>;
const NAMES = Object.keys(TRANSCEIVER_PROPERTIES) as (keyof TransceiverSettings)[];

/** The first of `scopes` that has a setting decides it. */
export function transceiverFrom(...scopes: Partial<TransceiverSettings>[]): Transceiver {
  const written = NAMES.flatMap((name) => {
    const value = scopes.find((scope) => scope[name] !== undefined)?.[name];
    return value === undefined || (name === 'obssPd' && value === LEAST_OBSS_PD) ? [] : [[name, value]];
  });
  return { ...DEFAULTS, ...(Object.fromEntries(written) as Partial<Transceiver>) };
}

/** For a network without `pathLoss`. */
export function refusePlacedSettings(context: BuildContext<string>): void {
  const name = [...NAMES, 'at', 'colour'].find((each) => context.has(each));
  if (name)
    context.fail(
      name,
      `\`${name}\` has no effect without path loss. Give the network \`pathLoss = logDistance\`, or another model.`,
    );
}
