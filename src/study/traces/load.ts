import { TraceError } from '../../engine/traces/trace.js';
import type { Executor, TaskOptions } from '../executor.js';
import type { LoadRequest, Recording, Refusal } from './recording.js';

export interface Work extends TaskOptions {
  executor: Executor;
}

/** Reads a trace on a worker. It throws a TraceError. */
export async function loadRecording(request: LoadRequest, { executor, ...options }: Work): Promise<Recording> {
  const loaded = await executor.run('loadTrace', request, options);
  if ('refusal' in loaded) throw new TraceError(loaded.refusal.message, loaded.refusal);
  return loaded;
}

/** As compilers print it: `file:line: message`. */
export function located(file: string, { message, line }: Refusal): string {
  return `${file}${line === undefined ? '' : `:${line}`}: ${message}`;
}
