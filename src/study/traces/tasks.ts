import { arrivalsOf, defaultPayload, type Arrivals } from '../../engine/traces/arrivals.js';
import { climb, type Climb, type ClimbLimits } from '../../engine/traces/fit/em.js';
import type { Candidate } from '../../engine/traces/fit/family.js';
import { exactLogLikelihood } from '../../engine/traces/fit/likelihood.js';
import { observe, type Sample } from '../../engine/traces/fit/observations.js';
import { sampleOf, type Prepared } from '../../engine/traces/fit/sample.js';
import { counted, largestFlows, TraceError } from '../../engine/traces/trace.js';
import { fingerprint } from '../fingerprint.js';
import { readTraceFile } from '../../formats/traces/file.js';
import { fitView } from './fit-view.js';
import { predictionTasks } from './prediction-tasks.js';
import type { LoadRequest, Recording, Refusal } from './recording.js';

type Report = (fraction: number) => void;

async function loadTrace(request: LoadRequest, report: Report): Promise<Recording | { refusal: Refusal }> {
  try {
    const trace = await readTraceFile(request.path, request.options, report);
    const payload = request.payload ?? defaultPayload(trace, request.maxBatch);
    const arrivals = arrivalsOf(trace, payload);
    const { format, assumptions, warnings } = trace;
    if (payload) {
      const change = request.payload ? '' : ' `--payload 1000B` would change it.';
      assumptions.push(`Each event is cut into frames of ${counted(payload, 'byte')}, which arrive together.${change}`);
    }
    return {
      format,
      assumptions,
      warnings,
      arrivals,
      contentKey: fingerprint(arrivals),
      largestFlows: largestFlows(trace.flows, 100),
    };
  } catch (error) {
    if (!(error instanceof TraceError)) throw error;
    return { refusal: { message: error.message, line: error.line, needs: error.needs } };
  }
}

function prepareFit(input: { arrivals: Arrivals; maxBatch?: number; interval?: number }): Prepared {
  return sampleOf(input.arrivals, input.maxBatch, input.interval);
}

function climbFrom(input: { sample: Sample; starts: Candidate[]; limits: ClimbLimits }, report: Report): Climb[] {
  const { sample, starts, limits } = input;
  const observations = observe(sample, starts[0].sizes);
  let reported = performance.now();
  return starts.map((start, index) =>
    climb(start, observations, limits, (fraction) => {
      if (performance.now() - reported < 100) return;
      reported = performance.now();
      report((index + fraction) / starts.length);
    }),
  );
}

function logLikelihoodOf({ candidate, sample }: { candidate: Candidate; sample: Sample }): number {
  return exactLogLikelihood(candidate, sample);
}

export const traceTasks = { loadTrace, prepareFit, climbFrom, logLikelihoodOf, fitView, ...predictionTasks };
