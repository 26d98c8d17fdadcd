import { markovFormOf } from '../../src/engine/traces/stand-in.js';
import { bmapFromMmpp, bmapFromOnOff, geometricBatches } from '../../src/engine/traffic/bmap.js';
import { bmapFromSelfSimilarity, bmapFromVoiceSources } from '../../src/engine/traffic/matching.js';
import { withFrameRate, type Source } from '../../src/engine/traffic/source.js';
import { superposedPhases, superposition } from '../../src/engine/traffic/superposition.js';
import { formatNumber } from '../../src/study/units.js';
import type { Value } from '../compile/value.js';
import { RATE, TIME } from './dimensions.js';
import { defaulted, defineKind, optional, required, type PropertyType } from './kind.js';
import { built, either, integer, list, number, quantity } from './property-types.js';
import { batch, checkSize, markovSource } from './traffic-batches.js';
import { TRAFFIC } from './traffic-category.js';

// Traffics that are built from others, matched to statistics, or ready made.

function oneOrMany<T>(item: PropertyType<T>): PropertyType<T | T[]> {
  return either(item, (value: Value) => value.type !== 'list', list(item, { max: 1000, label: 'a list of them' }));
}

const superposed = defineKind({
  name: 'superposition',
  category: TRAFFIC,
  meaning: 'Independent Markovian sources as one stream. Identical ones are lumped: 50 on/off sources make 51 phases',
  properties: {
    sources: required(oneOrMany(built(TRAFFIC)), 'The sources'),
    count: defaulted(
      oneOrMany(integer({ min: 0, max: 1e9 })),
      1,
      'The copies of each source, or a list with a number for each',
    ),
    batch,
  },
  build({ count, ...values }, context) {
    const sources = [values.sources].flat();
    const counts = Array.isArray(count) ? count : sources.map(() => count);
    if (counts.length !== sources.length) {
      context.fail('count', `There are ${sources.length} sources, but \`count\` has ${counts.length} entries.`, {
        code: 'shape',
      });
    }
    const parts = sources.flatMap((source, i) => {
      const markov = markovFormOf(source);
      if (markov) return counts[i] > 0 ? [{ ...markov, count: counts[i] }] : [];
      const advice = source.kind === 'trace' ? ' Fit it first, with `fitted`.' : '';
      return context.fail(
        ['sources', i],
        `Only Markovian traffics can be superposed, and this one is \`${source.kind}\`.${advice}`,
      );
    });
    if (parts.length === 0) context.fail('count', 'This traffic never has an arrival.');
    checkSize(superposedPhases(parts), Math.max(...parts.map(({ D }) => D.length - 1)), context);
    const loadScales = parts.every((part) => part.loadScales === 'arrivals') ? 'arrivals' : 'time';
    return markovSource(superposition(parts), values.batch, loadScales, context);
  },
});

/** G.711 with silence suppression, in 480 B frames, as Najjari (2017) takes it. */
const voice = {
  rate: defaulted(quantity(RATE), 1 / 0.06, 'Frames a second during a talk spurt'),
  on: defaulted(quantity(TIME), 0.352, 'The mean talk spurt'),
  off: defaulted(quantity(TIME), 0.65, 'The mean silence'),
  batch,
};

const g711 = defineKind({
  name: 'g711',
  category: TRAFFIC,
  meaning: 'One G.711 call with silence suppression, as an on/off source. At 64 kb/s its payload is 480 B',
  properties: voice,
  build: ({ rate, on, off, batch: sizes }, context) =>
    markovSource(bmapFromOnOff(rate, on, off), sizes, 'arrivals', context),
});

const voiceMatch = defineKind({
  name: 'voiceMatch',
  category: TRAFFIC,
  meaning: 'A two-state MMPP with the rate and the limiting IDC of many calls that send at fixed intervals while on',
  properties: { count: required(integer({ min: 1, max: 100_000 }), 'The number of calls'), ...voice },
  build: ({ count, rate, on, off, batch: sizes }, context) =>
    markovSource(bmapFromVoiceSources(count, rate, on, off), sizes, 'arrivals', context),
});

/** Najjari's (5.17), fitted to the film Tears of Steel. */
const VIDEO = bmapFromMmpp(
  [
    [0, 0.07, 0.1],
    [0.34, 0, 0.36],
    [0.61, 0.7, 0],
  ],
  [7, 2, 1],
);

const h265 = defineKind({
  name: 'h265',
  category: TRAFFIC,
  meaning: "H.265 video with three levels of activity, in the ratio 7 : 2 : 1, after Najjari's fit",
  properties: {
    rate: defaulted(quantity(RATE), 100, 'The mean number of frames a second'),
    batch: { ...batch, whenAbsent: '`geometric { ratio = 0.8, max = 3 }`' },
  },
  build: ({ rate, batch: sizes = { all: geometricBatches(0.8, 3) } }, context): Source =>
    withFrameRate(markovSource(VIDEO, sizes, 'arrivals', context), rate),
});

const MOST_SCALES = 8;
/** A variance that is missed by more than this share gets a warning. */
const FAIR_FIT = 0.1;

const selfSimilar = defineKind({
  name: 'selfSimilar',
  category: TRAFFIC,
  meaning: 'Superposed two-state MMPPs whose count has a variance that grows as t^2H over a range of time scales',
  properties: {
    rate: required(quantity(RATE), 'The mean number of frames a second'),
    variance: required(number({ above: 0 }), 'The variance of the number of frames in a window of `shortest`'),
    hurst: required(number({ above: 0.5, below: 1 }), 'The Hurst parameter H'),
    shortest: required(quantity(TIME), 'The shortest window over which it is self-similar'),
    longest: required(quantity(TIME), 'The longest such window'),
    sources: optional(
      integer({ min: 1, max: MOST_SCALES }),
      'The number of two-state sources; each doubles the phases',
      'one more than the decades spanned',
    ),
    batch: { ...batch, meaning: 'Turns every single arrival into a batch, after the other properties are matched' },
  },
  build(values, context) {
    const { rate, variance, shortest, longest } = values;
    if (longest <= shortest) context.fail('longest', '`longest` must be above `shortest`.');
    if (longest > 1e12 * shortest)
      context.fail('longest', 'The time scales may span at most 12 decades.', { code: 'limit' });
    if (variance <= rate * shortest) {
      const floor = formatNumber(rate * shortest);
      context.fail(
        'variance',
        `\`variance\` must be above ${floor}, that of Poisson arrivals in a window of \`shortest\`.`,
      );
    }
    const sources = values.sources ?? Math.min(Math.ceil(Math.log10(longest / shortest) - 1e-9) + 1, MOST_SCALES);
    const { D, error } = bmapFromSelfSimilarity(values, sources);
    if (error > FAIR_FIT) {
      const miss = `The variance misses its target by up to ${formatNumber(100 * error, 2)}%`;
      context.report('warning', undefined, `${miss}. More \`sources\`, or a larger \`variance\`, bring it closer.`);
    }
    return markovSource(D, values.batch, 'arrivals', context);
  },
});

export const modelKinds = [superposed, voiceMatch, selfSimilar, g711, h265];
