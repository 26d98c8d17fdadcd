import { ModelError } from '../../engine/model-error.js';
import type { Climb } from '../../engine/traces/fit/em.js';
import { excerpt, sampleLength } from '../../engine/traces/fit/observations.js';
import type { Prepared } from '../../engine/traces/fit/sample.js';
import { revived, startingPoints } from '../../engine/traces/fit/starts.js';
import { freeParameters, tidied } from '../../engine/traces/fit/tidy.js';
import type { Fit, FitOptions } from './fit-result.js';
import type { Work } from './load.js';

/** BIC tries up to this many phases, and stops when two more in a row have not helped. */
const MOST_TRIED_PHASES = 8;
const STARTS_PER_TASK = 6;
/** Gains in the log-likelihood that are too small to go on for. */
const TOLERANCE = { total: 0.03, perSample: 5e-7 };

/** Many starts climb a little on a short excerpt; the best few climb on, on more of the sample. */
const ROUNDS = [
  { climbers: Infinity, samples: 2_500, iterations: 12 },
  { climbers: 8, samples: 10_000, iterations: 20 },
  { climbers: 3, samples: 30_000, iterations: 50 },
  { climbers: 1, samples: Infinity, iterations: 500 },
];

/** The candidate of the lowest BIC, and how it was reached. */
export type Likeliest = Pick<Fit, 'candidate' | 'converged' | 'history' | 'tried'>;

/** It depends on the seed, and not on the number of workers. Without `phases`, up to `mostPhases` are tried. */
export async function likeliestOf(
  prepared: Prepared,
  options: FitOptions,
  work: Work,
  mostPhases = MOST_TRIED_PHASES,
): Promise<Likeliest> {
  const samples = sampleLength(prepared.sample);
  const [fewest, most] = options.phases ? [options.phases, options.phases] : [1, mostPhases];
  const tried: Fit['tried'] = [];
  let best: (Climb & { bic: number }) | undefined;
  for (let phases = fewest; phases <= Math.min(most, (best?.candidate.phases ?? most) + 2); phases++) {
    // The work grows about as the square of the phases.
    const share = (done: number): number => ((phases - fewest + done) / (most - fewest + 1)) ** (most > fewest ? 3 : 1);
    const onProgress = (done: number): void => work.onProgress?.(share(done));
    const top = await search(prepared, phases, options, { ...work, onProgress });
    const candidate = tidied(top);
    const bic = freeParameters(candidate) * Math.log(samples) - 2 * heightOf(top);
    if (Number.isFinite(bic)) tried.push({ phases, bic });
    if (bic < (best?.bic ?? Infinity)) best = { ...top, candidate, bic };
  }
  if (!best) throw new ModelError('No start gave this trace a likelihood above zero. Try other `--phases`.');
  const { candidate, converged, history } = best;
  return { candidate, converged, history, tried };
}

function heightOf({ history }: Climb): number {
  return history[history.length - 1];
}

function usualStarts(phases: number): number {
  return [1, 12, 24][phases - 1] ?? (phases <= MOST_TRIED_PHASES ? 48 : 24);
}

async function search({ sample, sizes }: Prepared, phases: number, options: FitOptions, work: Work): Promise<Climb> {
  const { model, seed = 1, starts: count = usualStarts(phases) } = options;
  const structure = model === 'mmpp' ? model : 'bmap';
  let candidates = startingPoints(excerpt(sample, ROUNDS[1].samples), sizes, { phases, structure, seed, count });
  let climbs: Climb[] = [];
  for (const [round, { climbers, samples, iterations }] of ROUNDS.entries()) {
    const isLonger = round > 0 && ROUNDS[round - 1].samples < sampleLength(sample);
    const starts = candidates.slice(0, climbers).map((start) => (isLonger ? revived(start) : start));
    const part = excerpt(sample, samples);
    const limits = { iterations, tolerance: Math.max(TOLERANCE.total, TOLERANCE.perSample * sampleLength(part)) };
    const perTask = round === 0 ? STARTS_PER_TASK : 1;
    const done = new Array<number>(Math.ceil(starts.length / perTask)).fill(0);
    const tasks = done.map(async (_, task) => {
      const onProgress = (fraction: number): void => {
        done[task] = fraction;
        work.onProgress?.((round + done.reduce((a, b) => a + b) / done.length) / ROUNDS.length);
      };
      const input = { sample: part, starts: starts.slice(task * perTask, (task + 1) * perTask), limits };
      const results = await work.executor.run('climbFrom', input, { signal: work.signal, onProgress });
      onProgress(1);
      return results;
    });
    climbs = (await Promise.all(tasks)).flat().sort((a, b) => heightOf(b) - heightOf(a) || 0);
    candidates = climbs.map(({ candidate }) => candidate);
  }
  return climbs[0];
}
