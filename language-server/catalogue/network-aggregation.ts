import type { Aggregation } from '../../src/engine/wifi/network.js';
import { AGGREGATION_LIMITS, MAX_AMSDU_BITS_IN_HT_AMPDU } from '../../src/engine/wifi/phy/aggregation.js';
import type { McsChoice, Phy } from '../../src/engine/wifi/phy/phy.js';
import { SIZE } from './dimensions.js';
import { defaulted, defineKind, optional, type BuildContext, type Category } from './kind.js';
import { integer, quantity } from './property-types.js';

/** Its limits depend on the PHY, which the network supplies. */
type AggregationDesign = (phy: Phy) => Aggregation | undefined;

export const AGGREGATION: Category<AggregationDesign> = { name: 'aggregation' };

/** The A-MSDU that every 802.11n station can receive. */
const SMALLEST_AMSDU_LIMIT = 3839 * 8;

const size = { ...quantity(SIZE, { min: 8 }), show: (bits: number) => `${bits / 8} B` };

function standardOf({ mcsFormat }: Phy, context: BuildContext): McsChoice['standard'] {
  return (
    mcsFormat?.standard ?? context.fail(undefined, 'Aggregation needs `dot11n`, `dot11ac`, `dot11ax` or `dot11be`.')
  );
}

function checkSize<N extends string>(
  context: BuildContext<N>,
  name: N,
  bits: number,
  limit: number,
  what: string,
): void {
  if (bits > limit)
    context.fail(name, `${what} has at most ${limit / 8} B, but this is ${bits / 8} B.`, { code: 'range' });
}

const ampdu = defineKind({
  name: 'ampdu',
  category: AGGREGATION,
  meaning: 'Waiting frames share one preamble and one block ACK. Each has its own header, and is lost on its own',
  properties: {
    maxFrames: defaulted(
      integer({ min: 1, max: AGGREGATION_LIMITS.be.maxMpdus }),
      64,
      'The most MPDUs in it, and the block ACK window. Above 64 it needs `dot11ax`, and above 256 `dot11be`',
    ),
    maxSize: optional(size, 'Its largest size', "the standard's largest"),
    amsdu: optional(size, 'Makes each of its MPDUs an A-MSDU of up to this size', 'one frame an MPDU'),
  },
  build:
    ({ maxFrames, maxSize, amsdu = 0 }, context): AggregationDesign =>
    (phy) => {
      const standard = standardOf(phy, context);
      const limits = AGGREGATION_LIMITS[standard];
      const whole = `An 802.11${standard} A-MPDU`;
      if (maxFrames > limits.maxMpdus)
        context.fail('maxFrames', `${whole} has at most ${limits.maxMpdus} MPDUs.`, { code: 'range' });
      checkSize(context, 'maxSize', maxSize ?? 0, limits.maxAmpduBits, whole);
      const amsduLimit = standard === 'n' ? MAX_AMSDU_BITS_IN_HT_AMPDU : limits.maxAmsduBits;
      checkSize(context, 'amsdu', amsdu, amsduLimit, `An A-MSDU in an 802.11${standard} A-MPDU`);
      return { maxMpdus: maxFrames, maxAmpduBits: maxSize ?? limits.maxAmpduBits, maxAmsduBits: amsdu };
    },
});

const amsdu = defineKind({
  name: 'amsdu',
  category: AGGREGATION,
  meaning: 'Waiting frames share one MAC header and one ACK, and are lost together',
  properties: { maxSize: defaulted(size, SMALLEST_AMSDU_LIMIT, 'Its largest size') },
  build:
    ({ maxSize }, context): AggregationDesign =>
    (phy) => {
      const standard = standardOf(phy, context);
      const limits = AGGREGATION_LIMITS[standard];
      checkSize(context, 'maxSize', maxSize, limits.maxAmsduBits, `An 802.11${standard} A-MSDU`);
      return { ...limits, maxMpdus: 1, maxAmsduBits: maxSize };
    },
});

const none = defineKind({
  name: 'none',
  category: AGGREGATION,
  meaning: 'One frame a transmission',
  properties: {},
  build: () => () => undefined,
});

export const aggregationKinds = [ampdu, amsdu, none];
