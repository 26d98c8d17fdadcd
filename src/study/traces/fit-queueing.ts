// Fits several families of models, and chooses the one that queues most like the trace.
import type { Arrivals } from '../../engine/traces/arrivals.js';
import { bmapOf, type Candidate } from '../../engine/traces/fit/family.js';
import { excerpt, type GapSample } from '../../engine/traces/fit/observations.js';
import type { Prepared } from '../../engine/traces/fit/sample.js';
import { atFrameRate } from '../../engine/traces/fit/tidy.js';
import { BURSTY_SHAPES, REGULAR_SHAPES, TIMED_SHAPES } from '../../engine/traces/predict/multiscale.js';
import { PICTURE_SHAPES } from '../../engine/traces/predict/picture-fit.js';
import { trialBuffers, trialLoop, type Queueing, type Trial } from '../../engine/traces/predict/trial-cell.js';
import { JUDGED_LOADS, predictionError, verdictOf } from '../../engine/traces/predict/verdict.js';
import type { PictureSource } from '../../engine/traffic/pictures.js';
import { meanFrameRate, type Source } from '../../engine/traffic/source.js';
import { likeliestOf, type Likeliest } from './fit-likelihood.js';
import type { FamilyName, Fit, FitOptions } from './fit-result.js';
import type { Work } from './load.js';

/** Likelihood is only one of the rivals here, so it gets a shorter search than when it is asked for. */
const LIKELIHOOD = { samples: 4000, starts: 6, mostPhases: 5 };
/** All rivals get a short trial, and the best a long one. The trace's is the longest, as it counts in all. */
const BATCHES = { short: 250_000, long: 1_000_000, trace: 1_500_000 };
const SHORT_LOADS = [0.5, 0.7, 0.9];
const FINALISTS = 3;
/** A prediction error that a simpler model may have over the best, and still be chosen. It is about that of chance. */
const MARGIN = 0.06;
/** The likeliest model describes the gaps best, so it is kept where it predicts this well. */
const GOOD_ENOUGH = 0.3;

interface Rival {
  family: FamilyName;
  source: Source;
  /** Its phases or levels. */
  size: number;
  candidate?: Candidate;
  pictures?: PictureSource;
}

interface Tried extends Rival {
  cells: Queueing[];
  error: number;
}

export type Chosen = Likeliest & Pick<Fit, 'family' | 'verdict' | 'pictures' | 'standInVerdict' | 'compared'>;

export async function chosenByQueueing(
  arrivals: Arrivals,
  prepared: Prepared & { sample: GapSample },
  options: FitOptions,
  { executor, signal, onProgress }: Work,
): Promise<Chosen> {
  const { sample: loop } = prepared;
  const replayed = trialLoop(arrivals);
  const rate = meanFrameRate(arrivals);
  const seed = options.seed ?? 1;
  const long: Trial = { loads: JUDGED_LOADS, buffers: trialBuffers(replayed), batches: BATCHES.long, seed };
  const short: Trial = { ...long, loads: SHORT_LOADS, batches: BATCHES.short, seed: seed + 1 };
  const [trace, { targets, film, steadyLoop }] = await Promise.all([
    executor.run('tryTrace', { loop: replayed, trial: { ...long, batches: BATCHES.trace } }, { signal }),
    executor.run('surveyTrace', { arrivals, loop }, { signal }),
  ]);
  const shapes = film ? REGULAR_SHAPES : [...BURSTY_SHAPES, ...REGULAR_SHAPES.slice(1), ...TIMED_SHAPES];
  const pictureShapes = film && options.maxBatch === undefined ? PICTURE_SHAPES : [];
  let done = 0;
  const tried = async (rival: Rival, trial: Trial): Promise<Tried> => {
    const cells = await executor.run('tryModel', { source: rival.source, trial }, { signal });
    onProgress?.(++done / (2 + shapes.length + pictureShapes.length + FINALISTS));
    return { ...rival, cells, error: predictionError(cells, trace) };
  };
  const markovian = (family: FamilyName, fitted: Candidate): Promise<Tried> => {
    const candidate = atFrameRate(fitted, rate);
    const source: Source = { kind: 'bmap', D: bmapOf(candidate), loadScales: 'time' };
    return tried({ family, source, size: candidate.phases, candidate }, short);
  };

  const climbing = likeliestOf(
    { ...prepared, sample: excerpt(loop, LIKELIHOOD.samples) },
    { seed, starts: options.starts ?? LIKELIHOOD.starts },
    { executor, signal },
    LIKELIHOOD.mostPhases,
  );
  const screened = await Promise.all([
    climbing.then(({ candidate }) => markovian('likelihood', candidate)),
    ...shapes.map(async (shape) => {
      const input = { loop: shape.isRegular ? steadyLoop : loop, shape, targets };
      return markovian('multiscale', await executor.run('fitMultiscale', input, { signal }));
    }),
    ...pictureShapes.map(async (shape) => {
      const pictures = film && (await executor.run('fitPictures', { film, shape }, { signal }));
      const size = pictures?.levels?.scales.length ?? 1;
      return pictures && tried({ family: 'pictures', source: pictures, size, pictures }, short);
    }),
  ]);
  const rivals = screened.filter((rival) => rival !== undefined).sort((a, b) => a.error - b.error);
  const isMarkovian = ({ candidate }: Rival): boolean => candidate !== undefined;
  const picked = [
    ...rivals.slice(0, FINALISTS - 1),
    simplest(rivals, 3 * MARGIN),
    simplest(rivals.filter(isMarkovian)),
  ];
  const finalists = await Promise.all([...new Set(picked)].map((rival) => tried(rival, long)));
  const [best, standIn] = [simplest(finalists), simplest(finalists.filter(isMarkovian))];
  const likeliest = await climbing;
  return {
    ...likeliest,
    family: best.family,
    candidate: (best.candidate ?? standIn.candidate) as Candidate,
    verdict: verdictOf(best.cells, trace),
    ...(best.pictures && { pictures: best.pictures, standInVerdict: verdictOf(standIn.cells, trace) }),
    compared: leastErrors([...finalists.sort((a, b) => a.error - b.error), ...rivals]),
  };
}

/** The smallest of the models that predict about as well as the best. Pictures come first: they keep the trace's pace. */
function simplest(rivals: Tried[], margin = MARGIN): Tried {
  const least = Math.min(...rivals.map(({ error }) => error));
  const plain = rivals.find(({ family, error }) => family === 'likelihood' && error <= GOOD_ENOUGH + margin);
  if (plain && !rivals.some(({ pictures, error }) => pictures && error < plain.error)) return plain;
  const good = rivals.filter(({ error, pictures }) => error <= least + (pictures ? 2 : 1) * margin);
  const paced = good.filter(({ pictures }) => pictures);
  if (paced.length > 0 && paced.length < rivals.length) return simplest(paced, margin);
  return good.filter(({ error }) => error <= least + margin).sort((a, b) => a.size - b.size || a.error - b.error)[0];
}

/** The first of each family counts. */
function leastErrors(rivals: Tried[]): Fit['compared'] {
  return rivals
    .filter(({ family }, i) => rivals.findIndex((rival) => rival.family === family) === i)
    .map(({ family, error }) => ({ family, error: Number(error.toPrecision(2)) }));
}
