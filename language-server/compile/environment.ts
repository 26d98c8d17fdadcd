import type { FileReference, WorkContext } from '../catalogue/kind.js';
import type { Declaration, Scenario } from '../generated/ast.js';

/** What an evaluation needs from outside the syntax tree. */
export interface Environment {
  /** The declaration that `name` means in the scenario, through its imports. */
  lookup(scenario: Scenario, name: string): Declaration | undefined;
  visible(scenario: Scenario): Declaration[];
  /** Throws a ModelError if the file is missing or may not be read. */
  file(scenario: Scenario, path: string): FileReference;
  /** Throws Pending until the work is done. */
  deferred<T>(work: DeferredWork<T>): T;
}

export interface DeferredWork<T = unknown> {
  key: string;
  label: string;
  run(context: WorkContext): Promise<T>;
}

/** Interrupts an evaluation that needs slow work done first. */
export class Pending extends Error {
  constructor(readonly work: DeferredWork) {
    super(`${work.label} has not finished.`);
  }
}
