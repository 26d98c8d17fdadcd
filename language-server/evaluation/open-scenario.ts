import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { LangiumDocument } from 'langium';
import type { Diagnostic } from 'vscode-languageserver';
import type { Network } from '../../src/engine/wifi/network.js';
import type { StudyResult } from '../../src/study/results.js';
import type { JobResult } from '../../src/study/run/job.js';
import { isSimulatedJob } from '../../src/study/run/run-jobs.js';
import { studyJobs } from '../../src/study/run/run-study.js';
import { resultFromJobs } from '../../src/study/run/summary.js';
import type { Study } from '../../src/study/study.js';
import type { Analysis } from '../checks/analysis.js';
import { toDiagnostic } from '../checks/diagnostic.js';
import { findingFromProblem } from '../checks/finding.js';
import { problemsInResult } from '../checks/result-checks.js';
import { syntaxFindings } from '../checks/syntax-checks.js';
import { Pending } from '../compile/environment.js';
import { ScenarioError, type Problem } from '../compile/problem.js';
import { attempt } from '../features/meaning.js';
import type * as ast from '../generated/ast.js';
import type { Settings } from '../requests/protocol.js';
import { doubtsAboutNetwork, doubtsAboutStudy } from './doubts.js';
import { LiveNetwork } from './live-network.js';
import type { Workers } from './workers.js';

/** Studies that are larger or slower than this wait for Run. */
const LIVE = { maxPoints: 200, maxMilliseconds: 15_000, maxNetworks: 10 };
/** Lets the diagnostics go out, the panel redraw and the next keystroke come in, before any solver starts for the editor. */
const QUIET_MILLISECONDS = 400;

/** One version of an open file, and what has been computed from it. An edit closes it, so nothing stale is shown. */
export class OpenScenario {
  readonly results = new Map<ast.Study, StudyResult>();
  /** Settles when the live evaluation has ended. */
  evaluated: Promise<void> = Promise.resolve();
  private readonly version: number;
  private readonly checkedAt = Date.now();
  private readonly quiet = sleep(QUIET_MILLISECONDS);
  private readonly controller = new AbortController();
  private readonly networks = new Map<ast.Network, LiveNetwork | undefined>();
  private readonly lateProblems: Problem[] = [];

  constructor(
    readonly document: LangiumDocument<ast.Scenario>,
    readonly analysis: Analysis,
    private readonly workers: Workers,
    private readonly settings: Settings,
    /** Called when there is more to show. */
    private readonly changed: (scenario: OpenScenario) => void,
  ) {
    this.version = document.textDocument.version;
    setMaxListeners(0, this.signal);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** False from the moment that a later edit has arrived. */
  get isCurrent(): boolean {
    return !this.signal.aborted && this.document.textDocument.version === this.version;
  }

  /** For a run that follows the edit at once. A later one reads the files on disk again. */
  get freshAnalysis(): Analysis | undefined {
    return Date.now() - this.checkedAt < QUIET_MILLISECONDS ? this.analysis : undefined;
  }

  close(): void {
    this.controller.abort();
  }

  diagnostics(): Diagnostic[] {
    const { findings } = this.analysis;
    const known = findings.map(({ message }) => message);
    const late = [
      ...this.lateProblems,
      ...[...this.results].flatMap(([node, result]) => problemsInResult(node, result, known)),
      ...[...this.results].flatMap(([node, result]) => doubtsAboutStudy(node, result)),
      ...[...this.networks].flatMap(([node, network]) => (network ? doubtsAboutNetwork(node, network) : [])),
    ];
    return [...findings, ...late.map((problem) => findingFromProblem(problem))].map((each) =>
      toDiagnostic(each, this.document.uri),
    );
  }

  /** There is none while the network has errors. */
  network(node: ast.Network): LiveNetwork | undefined {
    if (!this.networks.has(node)) {
      const value = syntaxFindings(this.document).length === 0 && attempt(() => this.analysis.evaluator.valueOf(node));
      const { workers, signal, quiet, settings } = this;
      const context = { workers, signal, quiet, settings, changed: () => this.changed(this) };
      this.networks.set(
        node,
        value && value.type === 'built' ? new LiveNetwork(value.data as Network, context) : undefined,
      );
    }
    return this.networks.get(node);
  }

  /** Takes the full results of a run, which add the simulations to the live ones. */
  adopt(results: ReadonlyMap<ast.Study, StudyResult>): void {
    for (const [node, result] of results) if (this.analysis.studies.has(node)) this.results.set(node, result);
    this.changed(this);
  }

  /** Evaluates the analytic methods of each study, and then the model of each network, for what it doubts. */
  evaluate(): void {
    const run = async (): Promise<void> => {
      await this.quiet;
      this.signal.throwIfAborted();
      for (const [node, study] of this.analysis.studies) {
        const result = study.size <= LIVE.maxPoints ? await this.analyticResult(study) : undefined;
        this.signal.throwIfAborted();
        if (result && !this.results.has(node)) this.results.set(node, result);
        this.changed(this);
      }
    };
    this.evaluated = run().catch((error: unknown) => {
      if (!this.signal.aborted) console.error(error);
    });
    void this.evaluated.then(async () => {
      const networks = this.document.parseResult.value.declarations.filter((each) => each.$type === 'Network');
      for (const node of networks.slice(0, LIVE.maxNetworks)) if (this.isCurrent) await this.network(node)?.predict();
    });
  }

  private async analyticResult(study: Study): Promise<StudyResult | undefined> {
    const budget = new AbortController();
    const { signal } = budget;
    const stop = (): void => budget.abort();
    const timer = setTimeout(stop, LIVE.maxMilliseconds);
    this.signal.addEventListener('abort', stop);
    const jobs: JobResult[] = [];
    try {
      for await (const job of studyJobs(
        study,
        { executor: this.workers.live, signal },
        (index) => !isSimulatedJob(study, index),
      )) {
        jobs.push(job);
      }
    } catch (error) {
      // A point that the checks did not sample may still be wrong.
      if (error instanceof ScenarioError)
        this.lateProblems.push(...error.problems.filter(({ at }) => at.root.astNode.$document === this.document));
      else if (!signal.aborted && !(error instanceof Pending)) throw error;
      return undefined;
    } finally {
      clearTimeout(timer);
      this.signal.removeEventListener('abort', stop);
    }
    return jobs.length > 0 ? resultFromJobs(study.header, jobs, !study.header.simulation) : undefined;
  }
}
