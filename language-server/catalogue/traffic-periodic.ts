import { dot, sum } from '../../src/engine/numerics/matrices.js';
import { stationaryFromRates, unreachablePair } from '../../src/engine/numerics/stationary.js';
import { balanced } from '../../src/engine/traffic/bmap.js';
import { DEFAULT_FRAME_BITS, largestPictureBits, type PictureSource } from '../../src/engine/traffic/pictures.js';
import type { Source } from '../../src/engine/traffic/source.js';
import { formatCount } from '../limits.js';
import { BIT_RATE, RATE, SIZE, TIME } from './dimensions.js';
import { defaulted, defineKind, optional, required, type BuildContext } from './kind.js';
import { checkRowSums, generator, type WrittenGenerator } from './matrix-types.js';
import { built, list, number, quantity } from './property-types.js';
import { batchSizes, MAX_BATCH } from './traffic-batches.js';
import { TRAFFIC } from './traffic-category.js';

const MOST_LEVELS = 32;
const LONGEST_PATTERN = 600;
/** Distinct mean sizes × frames in the largest picture: the work of finding the frame rate. */
const MOST_WORK = 5e6;

export const cbr = defineKind({
  name: 'cbr',
  category: TRAFFIC,
  meaning: 'One frame, or one batch, every interval',
  properties: {
    interval: required(quantity(TIME), 'The time between arrivals'),
    batch: optional(batchSizes, 'The frames that arrive together', 'single frames'),
  },
  build: ({ interval, batch }): Source => ({ kind: 'cbr', interval, ...(batch && batch.length > 1 && { batch }) }),
});

const relativeSizes = (max: number): ReturnType<typeof list<number>> =>
  list(number({ above: 0 }), { max, label: 'a list of relative sizes' });

export const pictures = defineKind({
  name: 'pictures',
  category: TRAFFIC,
  meaning: "Periodic bursts of video or XR, each cut into frames of the station's `payload`, the last one shorter",
  properties: {
    rate: required(quantity(RATE), 'Pictures a second'),
    bitRate: required(quantity(BIT_RATE), 'The mean rate of their payload'),
    spread: defaulted(
      number({ min: 0, max: 10 }),
      0,
      'The standard deviation of a size over its mean. Sizes are normal, cut off at 50% and 150%',
    ),
    jitter: defaulted(
      quantity(TIME, { min: 0 }),
      0,
      "The standard deviation of a picture's time. It is normal, cut off at twice that",
    ),
    pattern: optional(relativeSizes(LONGEST_PATTERN), 'The sizes of a repeating group of pictures', 'equal sizes'),
    levels: optional(
      relativeSizes(MOST_LEVELS),
      'The sizes in each slow level of activity, such as a scene',
      'one level',
    ),
    switching: optional(generator(MOST_LEVELS), 'The generator of the levels'),
    payload: optional(
      quantity(SIZE, { min: 8, max: 8e6 }),
      "Cuts the pictures as a `trace` is cut: a station's own `payload` then resizes each frame, and `load` scales time",
      "the station's",
    ),
    standIn: optional(
      built(TRAFFIC),
      'A Markovian traffic for the methods that need one, scaled to the same frame rate',
    ),
  },
  build({ rate, bitRate, spread, jitter, pattern = [1], levels, switching, payload, standIn }, context): Source {
    if (jitter > 1 / rate) context.fail('jitter', '`jitter` cannot be longer than the time between pictures.');
    if (standIn && standIn.kind !== 'bmap') context.fail('standIn', '`standIn` must be a Markovian traffic.');
    if (standIn && !payload)
      context.fail('standIn', '`standIn` needs `payload`, which settles the frames that it counts.');
    const source: PictureSource = {
      kind: 'pictures',
      interval: 1 / rate,
      meanBits: bitRate / rate,
      spread,
      jitter,
      pattern: pattern.map((size) => (size * pattern.length) / sum(pattern)),
      levels: levelsOf(levels, switching, context),
      frameBits: payload ?? DEFAULT_FRAME_BITS,
      ...(payload && { cut: 'own' }),
      ...(standIn?.kind === 'bmap' && { standIn: standIn.D }),
    };
    checkPictureSize(source, context, 'bitRate');
    return source;
  },
});

function levelsOf(
  sizes: number[] | undefined,
  written: WrittenGenerator | undefined,
  context: BuildContext<'levels' | 'switching'>,
): PictureSource['levels'] {
  if (!sizes && !written) return undefined;
  if (!sizes || !written) {
    return context.fail(sizes ? 'levels' : 'switching', 'Give `levels` and `switching` together.', {
      code: 'missing-property',
    });
  }
  if (sizes.length !== written.rates.length) {
    context.fail('levels', `\`switching\` has ${written.rates.length} levels, but \`levels\` has ${sizes.length}.`, {
      code: 'shape',
    });
  }
  checkRowSums(written, context, ['switching']);
  const [switching] = balanced([written.rates]);
  const pair = unreachablePair(switching);
  if (pair)
    context.fail('switching', `Level ${pair[0] + 1} never leads to level ${pair[1] + 1}.`, { code: 'reducible' });
  const mean = dot(stationaryFromRates(switching), sizes);
  return sizes.length > 1 ? { switching, scales: sizes.map((size) => size / mean) } : undefined;
}

export function checkPictureSize<N extends string>(source: PictureSource, context: BuildContext<N>, place: N): void {
  const frames = Math.ceil(largestPictureBits(source) / source.frameBits);
  const sizes = new Set(source.pattern).size * (source.levels?.scales.length ?? 1);
  const limit = Math.min(MAX_BATCH, Math.floor(MOST_WORK / sizes));
  if (frames <= limit) return;
  context.fail(
    place,
    `The largest picture makes ${formatCount(frames)} frames, and the limit is ${formatCount(limit)}.`,
    { code: 'limit' },
  );
}
