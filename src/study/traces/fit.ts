import { setMaxListeners } from 'node:events';
import { ModelError } from '../../engine/model-error.js';
import type { Arrivals } from '../../engine/traces/arrivals.js';
import { bmapOf } from '../../engine/traces/fit/family.js';
import { sampleLength } from '../../engine/traces/fit/observations.js';
import type { Prepared } from '../../engine/traces/fit/sample.js';
import { trialBuffers, trialLoop } from '../../engine/traces/predict/trial-cell.js';
import {
  holdsThroughout,
  JUDGED_LOADS,
  rangesText,
  verdictOf,
  verdictText,
} from '../../engine/traces/predict/verdict.js';
import { counted } from '../../engine/traces/trace.js';
import { frameRate } from '../../engine/traffic/bmap.js';
import { meanFrameRate, type Source } from '../../engine/traffic/source.js';
import { likeliestOf } from './fit-likelihood.js';
import { chosenByQueueing, type Chosen } from './fit-queueing.js';
import type { Fit, FitOptions } from './fit-result.js';
import type { Work } from './load.js';

export const MOST_PHASES = 20;

const RATE_TOLERANCE = 0.03;
/** In each trial cell, to judge a fit by likelihood. */
const JUDGING_BATCHES = 250_000;

/** The largest batch that the options allow, if they limit it. */
export function batchLimit({ model, maxBatch }: FitOptions): number | undefined {
  if (model === 'map' && (maxBatch ?? 1) > 1) throw new ModelError('A MAP has no batches; the model for them is bmap.');
  return model === 'map' ? 1 : maxBatch;
}

/** A model of a trace, with a verdict on its queueing. It depends on the seed, and not on the number of workers. */
export async function fitArrivals(arrivals: Arrivals, options: FitOptions, work: Work): Promise<Fit> {
  const { executor, signal } = work;
  // Every task that waits for a worker listens to it.
  if (signal) setMaxListeners(0, signal);
  const { model = 'bmap', interval } = options;
  const prepared = await executor.run('prepareFit', { arrivals, maxBatch: batchLimit(options), interval }, { signal });
  const { sample } = prepared;
  const chosen =
    sample.kind === 'gaps' && (options.model ?? options.phases) === undefined
      ? await chosenByQueueing(arrivals, { ...prepared, sample }, options, work)
      : await chosenByLikelihood(arrivals, prepared, options, work);
  const { candidate } = chosen;
  const logLikelihood = await executor.run('logLikelihoodOf', { candidate, sample }, { signal });
  const fit = { model, ...chosen, D: bmapOf(candidate), samples: sampleLength(sample), interval, logLikelihood };
  const { notes, warnings } = remarksOn(chosen, frameRate(fit.D) / meanFrameRate(arrivals), options);
  return { ...fit, notes, warnings: [...prepared.warnings, ...warnings] };
}

async function chosenByLikelihood(
  arrivals: Arrivals,
  prepared: Prepared,
  options: FitOptions,
  work: Work,
): Promise<Chosen> {
  const { executor, signal } = work;
  const likeliest = await likeliestOf(prepared, options, work);
  const loop = trialLoop(arrivals);
  const trial = { loads: JUDGED_LOADS, buffers: trialBuffers(loop), batches: JUDGING_BATCHES, seed: options.seed ?? 1 };
  const source: Source = { kind: 'bmap', D: bmapOf(likeliest.candidate), loadScales: 'time' };
  const [model, trace] = await Promise.all([
    executor.run('tryModel', { source, trial }, { signal }),
    executor.run('tryTrace', { loop, trial, interval: options.interval }, { signal }),
  ]);
  return { ...likeliest, family: 'likelihood', verdict: verdictOf(model, trace) };
}

/** What the model is, in a few words. */
function modelName({ family, candidate, pictures }: Chosen): string {
  if (pictures) return `pictures with ${counted(pictures.levels?.scales.length ?? 1, 'level')}`;
  const fittedTo = family === 'multiscale' ? 'to the counts in windows of many lengths' : 'by likelihood';
  return `a Markov model of ${counted(candidate.phases, 'phase')}, fitted ${fittedTo}`;
}

function remarksOn(chosen: Chosen, rateRatio: number, options: FitOptions): Pick<Fit, 'notes' | 'warnings'> {
  const { verdict, standInVerdict, compared, converged, history } = chosen;
  const [notes, warnings]: string[][] = [[], []];
  if (compared) notes.push(`Of the models tried, this one queues most like the trace: ${modelName(chosen)}.`);
  else if (!converged) warnings.push(`The likelihood was still rising after ${history.length - 1} iterations.`);
  if (Math.abs(rateRatio - 1) > RATE_TOLERANCE) {
    warnings.push(
      `The model's rate is ${Math.round(100 * rateRatio)}% of the trace's, so give its stations a \`load\`.`,
    );
  }
  const advice =
    compared || options.interval
      ? 'Beyond that, replay the trace.'
      : 'Without `--phases` and `--model`, the model is chosen by its queueing.';
  if (holdsThroughout(verdict)) notes.push(verdictText(verdict));
  else warnings.push(`${verdictText(verdict)} ${advice}`);
  if (standInVerdict) notes.push(`Methods that need a BMAP get a stand-in. ${rangesText(standInVerdict, 'Its')}`);
  return { notes, warnings };
}
