import type { CancellationToken, Connection } from 'vscode-languageserver';
import type { StudyResult } from '../../src/study/results.js';
import type { Workers } from '../evaluation/workers.js';
import type { Study } from '../generated/ast.js';
import type { Preparation, Prepared } from '../prepare.js';
import type { ScenarioEnvironment } from '../workspace/scenario-environment.js';

/** What the requests need of the server. */
export interface RequestHost {
  readonly connection: Connection;
  readonly workers: Workers;
  readonly environment: ScenarioEnvironment;
  /** The document as of all edits received so far, checked in full. */
  prepare(uri: string, preparation?: Omit<Preparation, 'executor'>): Promise<Prepared>;
  /** Shows a run's results in the editor and gets ready for the next, unless the text has changed since. */
  adopt(uri: string, results: ReadonlyMap<Study, StudyResult>): void;
}

export function signalOf(token: CancellationToken): AbortSignal {
  const controller = new AbortController();
  if (token.isCancellationRequested) controller.abort();
  token.onCancellationRequested(() => controller.abort());
  return controller.signal;
}
