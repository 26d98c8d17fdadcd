import type { Link } from '../../src/engine/wifi/network.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import {
  BANDS,
  channelOf,
  firstNumberIn,
  numbersIn,
  usualBand,
  widthOf,
  type Band,
  type Channel,
} from '../../src/engine/wifi/space/channels.js';
import { fail } from '../compile/problem.js';
import { RATE } from './dimensions.js';
import {
  defineKind,
  optional,
  required,
  type BuildContext,
  type Category,
  type Place,
  type PropertyType,
} from './kind.js';
import { PHY, type PhyDesign } from './phy-design.js';
import { built, either, integer, list, mapped, quantity } from './property-types.js';

const BAND_NAMES = '2.4 GHz, 5 GHz or 6 GHz';
/** More numbers than this are listed by their first few and their last. */
const LONGEST_LIST = 13;

export const bandType: PropertyType<Band> = {
  ...mapped(
    quantity(RATE),
    (hertz, { node }) =>
      BANDS.find((band) => Math.abs(band - hertz) < 1) ?? fail(node, 'range', `The band is ${BAND_NAMES}.`),
  ),
  label: BAND_NAMES,
};

const channelNumber = integer({ min: 1, max: 233 });

export const channelNumbers = either(
  mapped(channelNumber, (only) => [only]),
  (value) => value.type !== 'list',
  list(channelNumber, { max: 2000, label: 'a list of them' }),
);

/** Without a number, the first channel of the band. */
export function channelFrom(
  phy: Phy,
  band: Band | undefined,
  number: number | undefined,
  context: BuildContext<string>,
  place: Place<string>,
): Channel {
  const width = widthOf(phy);
  const chosen = band ?? usualBand(phy, number);
  const channel = channelOf(chosen, number ?? firstNumberIn(chosen), width);
  if (channel) return channel;
  const numbers = numbersIn(chosen, width);
  const where = `at ${chosen / 1e9} GHz`;
  if (numbers.length === 0)
    return context.fail(place, `There is no channel of ${width / 1e6} MHz ${where}.`, { code: 'range' });
  const shown = numbers.length > LONGEST_LIST ? [...numbers.slice(0, 8), '…', numbers.at(-1)] : numbers;
  return context.fail(place, `There is no channel ${number} of ${width / 1e6} MHz ${where}. Use ${shown.join(', ')}.`, {
    code: 'range',
  });
}

export interface LinkDesign extends Link {
  design: PhyDesign;
  band: Band | undefined;
}

export const LINK: Category<LinkDesign> = { name: 'link' };

export const link = defineKind({
  name: 'link',
  category: LINK,
  meaning:
    'One of the channels of a multi-link network, which do not disturb each other. Its airtime is under its name',
  properties: {
    phy: required(built(PHY), 'Its physical layer'),
    band: optional(bandType, 'Where it lies, for the path loss', "the PHY's usual one"),
  },
  build: ({ phy: design, band }, context): LinkDesign => ({
    name: context.name,
    phy: design.phy,
    channel: channelFrom(design.phy, band, undefined, context, 'band'),
    design,
    band,
  }),
});
