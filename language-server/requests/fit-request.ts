import path from 'node:path';
import { ModelError } from '../../src/engine/model-error.js';
import { flowName, TraceError } from '../../src/engine/traces/trace.js';
import { causeOf } from '../../src/formats/file-errors.js';
import { declarationOf, nameFor } from '../../src/study/traces/declaration.js';
import { fitArrivals } from '../../src/study/traces/fit.js';
import { loadRecording, located, type Work } from '../../src/study/traces/load.js';
import type { FitNotifications, FitParams, FitRequests, FitResponse } from './fit-protocol.js';
import { signalOf, type RequestHost } from './host.js';

export function registerFitRequest(server: RequestHost): void {
  const request: keyof FitRequests = 'wlan/fitTrace';
  server.connection.onRequest(request, async (params: FitParams, token): Promise<FitResponse> => {
    const signal = signalOf(token);
    try {
      return await fitTrace(params, server, signal);
    } catch (error) {
      if (signal.aborted) return { status: 'cancelled' };
      if (!(error instanceof ModelError)) throw error;
      const needs = error instanceof TraceError ? error.needs : undefined;
      return { status: 'failed', message: located(path.basename(params.path), error), needs };
    }
  });
}

async function fitTrace(params: FitParams, server: RequestHost, signal: AbortSignal): Promise<FitResponse> {
  const { options, phases, model, fitId, scenarioText = '' } = params;
  const file = path.basename(params.path);
  const executor = server.workers.simulation;
  const notification: keyof FitNotifications = 'wlan/fitProgress';
  const doing = (label: string): Work => ({
    executor,
    signal,
    onProgress: (fraction) => void server.connection.sendNotification(notification, { fitId, label, fraction }),
  });
  const recording = await loadRecording({ path: allowed(params.path, server), options }, doing('Reading'));
  if (recording.largestFlows.length > 1 && !params.mergeFlows && options.flow === undefined) {
    const flows = recording.largestFlows.map((each) => ({
      flow: each.flow,
      name: flowName(each),
      events: each.events,
    }));
    return { status: 'severalFlows', flows };
  }
  const fit = await fitArrivals(recording.arrivals, { phases, model, interval: options.interval }, doing('Fitting'));
  const name = freeName(nameFor(file), new Set(scenarioText.match(/\w+/g)));
  const results = await executor.run('fitView', { name, file, recording, fit }, { signal });
  const warnings = [...recording.warnings, ...fit.warnings];
  return { status: 'done', declaration: declarationOf(fit, name, file, recording), results, warnings };
}

function allowed(file: string, { environment }: RequestHost): string {
  try {
    return environment.trust.resolve(file, path.basename(file));
  } catch (error) {
    throw new ModelError(`Cannot read it: ${causeOf(error)}.`);
  }
}

function freeName(wanted: string, taken: ReadonlySet<string>): string {
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}${number}`;
  return name;
}
