import { AstUtils, UriUtils, type LangiumCoreServices, type LangiumDocument } from 'langium';
import type { Executor } from '../src/study/executor.js';
import type { Results } from '../src/study/results.js';
import { analyse, hasErrors, holdsAtEveryPoint, type Analysis } from './checks/analysis.js';
import type { Scenario } from './generated/ast.js';
import { parseOverrides } from './overrides.js';
import type { ScenarioEnvironment } from './workspace/scenario-environment.js';

export interface Workspace {
  language: LangiumCoreServices;
  environment: ScenarioEnvironment;
}

export interface Preparation {
  /** Source text by a parameter's name or a property's path. */
  overrides?: Record<string, string>;
  /** For reading traces and fitting them. */
  executor: Executor;
  /** The editor's own check of this text, which can spare another. */
  checked?: Analysis;
  signal?: AbortSignal;
  onProgress?: (label: string, fraction: number) => void;
}

/** A scenario ready to run, unless its findings hold an error. */
export interface Prepared extends Analysis {
  scenario: NonNullable<Results['scenario']>;
}

/** Checks a parsed file in full: with its overrides, at every point of its sweeps, and with all slow work done. */
export async function prepare(
  document: LangiumDocument<Scenario>,
  workspace: Workspace,
  preparation: Preparation,
): Promise<Prepared> {
  const { overrides: texts = {}, executor, checked, signal, onProgress } = preparation;
  const { environment } = workspace;
  const root = document.parseResult.value;
  const scenario = describeScenario(document, environment, texts);
  if (Object.keys(texts).length > 0) {
    // A name cannot be looked up in a file that does not parse.
    const plain = analyse(document, environment);
    if (plain.findings.some(({ code }) => code === 'syntax' || code === 'import')) return { ...plain, scenario };
  } else if (checked?.evaluator.context.scenario === root && holdsAtEveryPoint(checked)) {
    return { ...checked, scenario };
  }
  const overrides = parseOverrides(texts, root, workspace);
  for (;;) {
    const analysis = analyse(document, environment, { ...overrides, everyPoint: true });
    if (analysis.pending.length === 0 || hasErrors(analysis)) {
      return { ...analysis, findings: analysis.findings.filter(({ code }) => code !== 'pending'), scenario };
    }
    for (const work of analysis.pending) {
      await environment.deferrals.settle(work, executor, signal, (fraction) => onProgress?.(work.label, fraction));
    }
    // An edit meanwhile has replaced the tree that the overrides belong to.
    if (document.parseResult.value !== root) return prepare(document, workspace, preparation);
  }
}

function describeScenario(
  document: LangiumDocument<Scenario>,
  { imports }: ScenarioEnvironment,
  overrides: Record<string, string>,
): Prepared['scenario'] {
  // Results and shards must not depend on the system that checked the file out.
  const textOf = ({ textDocument }: LangiumDocument): string => textDocument.getText().replace(/\r\n?/g, '\n');
  const imported = [...imports.closure(document.parseResult.value)].slice(1).map((each) => AstUtils.getDocument(each));
  const folder = UriUtils.dirname(document.uri);
  return {
    file: UriUtils.basename(document.uri),
    text: textOf(document),
    imports: Object.fromEntries(imported.map((each) => [UriUtils.relative(folder, each.uri), textOf(each)])),
    overrides,
  };
}
