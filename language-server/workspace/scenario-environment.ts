import { statSync } from 'node:fs';
import { AstUtils, type LangiumSharedCoreServices } from 'langium';
import { ModelError } from '../../src/engine/model-error.js';
import { causeOf } from '../../src/formats/file-errors.js';
import type { FileReference } from '../catalogue/kind.js';
import type { DeferredWork, Environment } from '../compile/environment.js';
import type { Declaration, Scenario } from '../generated/ast.js';
import { Deferrals } from './deferrals.js';
import { Imports } from './imports.js';
import { Trust } from './trust.js';

/** The evaluator's view of the workspace. */
export class ScenarioEnvironment implements Environment {
  readonly trust = new Trust();
  readonly deferrals = new Deferrals();
  readonly imports: Imports;

  constructor(shared: LangiumSharedCoreServices) {
    this.imports = new Imports(shared, this.trust);
  }

  lookup(scenario: Scenario, name: string): Declaration | undefined {
    return this.imports.lookup(scenario, name);
  }

  visible(scenario: Scenario): Declaration[] {
    return this.imports.visible(scenario);
  }

  file(scenario: Scenario, written: string): FileReference {
    try {
      const path = this.trust.resolve(AstUtils.getDocument(scenario).uri.fsPath, written);
      const stats = statSync(path);
      if (!stats.isFile()) throw new Error('it is not a file');
      return { path, stamp: `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` };
    } catch (error) {
      throw new ModelError(`Cannot read "${written}": ${causeOf(error)}.`);
    }
  }

  deferred<T>(work: DeferredWork<T>): T {
    return this.deferrals.get(work);
  }
}
