import { TraceError, type Trace } from '../../engine/traces/trace.js';
import type { Refuse } from '../lines.js';

/** Takes a file's text in pieces that may end anywhere. */
export interface TextSink {
  write(text: string): void;
  finish(isCut: boolean): Trace;
}

export const refuseLine: Refuse = (message, line) => new TraceError(message, { line });
