import { sum } from '../../src/engine/numerics/matrices.js';
import { geometricBatches, withBatches, type Bmap } from '../../src/engine/traffic/bmap.js';
import type { MarkovSource, Source } from '../../src/engine/traffic/source.js';
import { formatNumber } from '../../src/study/units.js';
import { fail } from '../compile/problem.js';
import { formatCount } from '../limits.js';
import { defineKind, optional, required, type BuildContext, type Category, type PropertyType } from './kind.js';
import { built, either, integer, list, mapped, number, probability } from './property-types.js';

export const MAX_PHASES = 500;
export const MAX_BATCH = 10_000;
/** Phases² × largest batch: the numbers that a BMAP holds. */
const MAX_ENTRIES = 2_000_000;

/** Enough for many probabilities that are printed to six digits. */
const SUM_TOLERANCE = 2e-5;

const BATCH: Category<number[]> = { name: 'batch distribution' };

export const geometric = defineKind({
  name: 'geometric',
  category: BATCH,
  meaning: 'Batches of 1 to `max` frames, each size `ratio` times as likely as the one before',
  properties: {
    ratio: required(number({ above: 0 }), 'The probability of k + 1 frames over that of k'),
    max: required(integer({ min: 1, max: MAX_BATCH }), 'The largest batch'),
  },
  build: ({ ratio, max }) => geometricBatches(ratio, max),
});

/** A list of probabilities that sum to 1. */
export function distribution(max: number, label: string): PropertyType<number[]> {
  return mapped(list(probability, { max, label }), (shares, { node }) => {
    const total = sum(shares);
    if (Math.abs(total - 1) > SUM_TOLERANCE)
      fail(node, 'probabilities', `These probabilities sum to ${formatNumber(total, 7)}, not to 1.`);
    return shares.map((share) => share / total);
  });
}

const sizes = either(
  distribution(MAX_BATCH, 'a list of the probabilities of 1, 2, … frames'),
  (value) => value.type === 'list',
  built(BATCH),
);

/** The same, or one fixed number of frames. */
export const batchSizes = either(
  mapped(integer({ min: 1, max: MAX_BATCH }), (frames) =>
    Array.from({ length: frames }, (_, k) => +(k === frames - 1)),
  ),
  (value) => value.type === 'number',
  sizes,
);

/** One distribution of sizes, or one for each phase. */
type Batches = { all: number[] } | { byPhase: number[][] };

export const batch = optional<Batches>(
  either(
    mapped(sizes, (all) => ({ all })),
    (value) => value.type !== 'list' || value.items.length === 0 || value.items[0].type === 'number',
    mapped(list(sizes, { max: MAX_PHASES, label: 'a list with one of those for each phase' }), (byPhase) => ({
      byPhase,
    })),
  ),
  'Turns every single arrival into a batch. Sizes by phase go by the phase that the arrival leaves',
  'single frames',
);

/** Fails unless a BMAP of this size may be built. */
export function checkSize<N extends string>(
  phases: number,
  largest: number,
  context: BuildContext<N>,
  place?: N,
): void {
  if (phases <= MAX_PHASES && largest <= MAX_BATCH && phases ** 2 * largest <= MAX_ENTRIES) return;
  const size = `${phases < 1e300 ? formatCount(phases) : 'countless'} phases and batches of up to ${formatCount(largest)}`;
  const limits = `${MAX_PHASES} phases, ${formatCount(MAX_BATCH)} frames a batch, and ${formatCount(MAX_ENTRIES)} for phases² × largest batch`;
  context.fail(place, `This traffic is too large, with ${size}: the limits are ${limits}.`, { code: 'limit' });
}

export function markovSource(
  D: Bmap,
  batches: Batches | undefined,
  loadScales: MarkovSource['loadScales'],
  context: BuildContext<'batch'>,
): Source {
  const phases = D[0].length;
  const byPhase = batches && ('all' in batches ? D[0].map(() => batches.all) : batches.byPhase);
  if (byPhase && byPhase.length !== phases) {
    context.fail('batch', `\`batch\` gives sizes for ${byPhase.length} phases, but the traffic has ${phases}.`, {
      code: 'shape',
    });
  }
  checkSize(phases, (D.length - 1) * Math.max(1, ...(byPhase ?? []).map(({ length }) => length)), context, 'batch');
  return { kind: 'bmap', D: byPhase ? withBatches(D, (phase) => byPhase[phase]) : D, loadScales };
}
