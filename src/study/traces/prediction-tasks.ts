// The workers' part of judging models, and of choosing one, by queueing.
import { Random } from '../../engine/numerics/random.js';
import type { Arrivals } from '../../engine/traces/arrivals.js';
import type { Candidate } from '../../engine/traces/fit/family.js';
import { extremes } from '../../engine/traces/fit/observations.js';
import { frameTargets, multiscaleFit, type MultiscaleShape } from '../../engine/traces/predict/multiscale.js';
import { filmOf, paced, type Film } from '../../engine/traces/predict/periodic.js';
import { pictureFit, type PictureShape } from '../../engine/traces/predict/picture-fit.js';
import {
  queueingOfLoop,
  queueingOfModel,
  type Loop,
  type Queueing,
  type Trial,
} from '../../engine/traces/predict/trial-cell.js';
import type { CountTargets } from '../../engine/traces/predict/window-counts.js';
import type { PictureSource } from '../../engine/traffic/pictures.js';
import type { Source } from '../../engine/traffic/source.js';

/** `interval` is that of a fit to counts. */
function tryTrace({ loop, trial, interval }: { loop: Loop; trial: Trial; interval?: number }): Queueing[] {
  const isCounted = (gap: number): boolean =>
    !!interval && Math.abs(gap / interval - Math.round(gap / interval)) < 1e-6;
  return queueingOfLoop(interval && loop.gaps.subarray(1).every(isCounted) ? scattered(loop, interval) : loop, trial);
}

const MOST_SCATTERED = 2_000_000;

/** A file of counts does not say when in its interval a frame came, so each gets a random time there. */
function scattered({ gaps, batches }: Loop, interval: number): Loop {
  const random = new Random(1);
  const times: number[] = [];
  let end = 0;
  for (let i = 0; i < gaps.length && times.length < MOST_SCATTERED; i++) {
    end += gaps[i];
    for (let k = 0; k < batches[i]; k++) times.push(end - Math.min(interval, gaps[i]) * random.uniform());
  }
  const sorted = Float64Array.from(times).sort();
  return {
    gaps: sorted.map((time, i) => time - (i > 0 ? sorted[i - 1] : sorted[sorted.length - 1] - end)),
    batches: new Uint32Array(sorted.length).fill(1),
  };
}

function tryModel({ source, trial }: { source: Source; trial: Trial }): Queueing[] {
  return queueingOfModel(source, trial);
}

interface Survey {
  targets: CountTargets;
  film?: Film;
  /** What the regular BMAPs take their levels and batches from. */
  steadyLoop: Loop;
}

function surveyTrace({ arrivals, loop }: { arrivals: Arrivals; loop: Loop }): Survey {
  const [targets, film] = [frameTargets(loop), filmOf(arrivals)];
  const even = film ? undefined : paced(arrivals);
  const fits = even && extremes(even.batches)[1] <= extremes(loop.batches)[1];
  return {
    targets,
    film: even ? filmOf(even) : film,
    steadyLoop: fits ? { gaps: even.gaps, batches: even.batches } : loop,
  };
}

function fitMultiscale(input: { loop: Loop; shape: MultiscaleShape; targets: CountTargets }): Candidate {
  return multiscaleFit(input.loop, input.shape, input.targets);
}

function fitPictures({ film, shape }: { film: Film; shape: PictureShape }): PictureSource | undefined {
  return pictureFit(film, shape);
}

export const predictionTasks = { tryTrace, tryModel, surveyTrace, fitMultiscale, fitPictures };
