// One method's errors on one case.
import { TOTAL } from '../../src/engine/measurement.js';
import { ModelError } from '../../src/engine/model-error.js';
import type { Network } from '../../src/engine/wifi/network.js';
import { isSimulated, type Method, type Request } from '../../src/study/subject.js';
import { estimatesOf, runsOf, type Estimates } from './truth.js';

/** By metric, the error of the flow that the method gets most wrong. `noted` is 1 if it doubts a delay of its own. */
export type Errors = Record<string, number | undefined>;

/** The errors of these are differences; all others are relative. */
export const PROBABILITIES = new Set(['loss', 'collision']);

/** In each run of a model that is itself simulated. */
const MODEL_SIMULATION_FRAMES = 300_000;

/** Nothing when the method refuses the case. */
export function errorsOf(method: Method<Network>, network: Network, truths: Estimates): Errors | undefined {
  const results = resultsOf(method, network);
  if (!results) return undefined;
  const { found, noted } = results;
  const errors: Errors = { noted: +noted };
  for (const [subject, metrics] of Object.entries(truths)) {
    for (const [metric, truth] of Object.entries(metrics ?? {})) {
      const value = found[subject]?.[metric]?.mean;
      if (value === undefined || !truth) continue;
      const error = PROBABILITIES.has(metric) ? value - truth.mean : value / truth.mean - 1;
      const key = subject === TOTAL ? `${TOTAL}.${metric}` : metric;
      if (Number.isFinite(error) && Math.abs(error) >= Math.abs(errors[key] ?? 0)) errors[key] = error;
    }
  }
  return errors;
}

function resultsOf(method: Method<Network>, network: Network): { found: Estimates; noted: boolean } | undefined {
  if (method.objection?.(network) !== undefined) return undefined;
  const options = Object.fromEntries(
    Object.entries(method.options ?? {}).map(([name, { choices }]) => [name, choices[0]]),
  );
  const request: Request = { curves: {}, options, figure: false };
  try {
    if (isSimulated(method)) {
      const found = runsOf(
        network,
        MODEL_SIMULATION_FRAMES,
        (_, settings) => method.simulate(network, settings, request).measurements,
      );
      return { found, noted: false };
    }
    const { measurements } = method.solve(network, request);
    const noted = measurements.some(({ metric, value, note }) => metric === 'delay' && value !== null && note);
    return { found: estimatesOf([measurements]), noted };
  } catch (error) {
    if (error instanceof ModelError) return undefined;
    throw error;
  }
}
