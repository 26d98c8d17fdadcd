import type { DocumentValidator, LangiumDocument, URI } from 'langium';
import type { Diagnostic } from 'vscode-languageserver';
import { analyse } from '../checks/analysis.js';
import type { Scenario } from '../generated/ast.js';
import type { Settings } from '../requests/protocol.js';
import type { ScenarioEnvironment } from '../workspace/scenario-environment.js';
import { OpenScenario } from './open-scenario.js';
import type { Workers } from './workers.js';

export const DEFAULT_SETTINGS: Required<Settings> = {
  jobs: 0,
  inlayHints: true,
  liveResults: true,
  liveSimulation: true,
};

/** News is sent to the editor at most this often. */
const BATCH_MILLISECONDS = 50;

export interface Editor {
  publish(uri: URI, diagnostics: Diagnostic[]): void;
  /** Asks for inlay hints and code lenses again. */
  refresh(): void;
  /** Checks a document again, as something that it waited for has come. */
  recheck(uri: URI): void;
}

/** Checks each version of each open file, then evaluates it in the background. */
export class LiveResults implements DocumentValidator {
  settings = DEFAULT_SETTINGS;
  private readonly open = new Map<string, OpenScenario>();
  /** The diagnostics that the editor last got. */
  private readonly published = new WeakMap<OpenScenario, string>();
  private readonly news = new Set<OpenScenario>();

  constructor(
    private readonly environment: ScenarioEnvironment,
    private readonly workers: Workers,
    private readonly editor: Editor,
  ) {}

  of(document: LangiumDocument): OpenScenario | undefined {
    const scenario = this.open.get(document.uri.toString());
    return scenario?.analysis.evaluator.context.scenario === document.parseResult.value ? scenario : undefined;
  }

  async validateDocument(parsed: LangiumDocument): Promise<Diagnostic[]> {
    const document = parsed as LangiumDocument<Scenario>;
    const analysis = analyse(document, this.environment);
    const scenario = new OpenScenario(document, analysis, this.workers, this.settings, (changed) =>
      this.announce(changed),
    );
    // The new version joins slow work before the old one leaves it, so that typing elsewhere does not restart a fit.
    for (const work of analysis.pending) {
      const settled = this.environment.deferrals.settle(work, this.workers.simulation, scenario.signal);
      settled.then(() => this.editor.recheck(document.uri)).catch(() => undefined);
    }
    this.close(document.uri);
    this.open.set(document.uri.toString(), scenario);
    if (this.settings.liveResults) scenario.evaluate();
    const diagnostics = scenario.diagnostics();
    this.published.set(scenario, JSON.stringify(diagnostics));
    return diagnostics;
  }

  close(uri: URI): void {
    this.open.get(uri.toString())?.close();
    this.open.delete(uri.toString());
  }

  private announce(scenario: OpenScenario): void {
    if (this.news.size === 0) setTimeout(() => this.flush(), BATCH_MILLISECONDS);
    this.news.add(scenario);
  }

  private flush(): void {
    const current = [...this.news].filter((scenario) => scenario.isCurrent);
    this.news.clear();
    for (const scenario of current) {
      const diagnostics = scenario.diagnostics();
      if (JSON.stringify(diagnostics) !== this.published.get(scenario))
        this.editor.publish(scenario.document.uri, diagnostics);
      this.published.set(scenario, JSON.stringify(diagnostics));
    }
    if (current.length > 0) this.editor.refresh();
  }
}
