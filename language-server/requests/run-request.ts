import { URI } from 'langium';
import { ModelError } from '../../src/engine/model-error.js';
import { viewOf } from '../../src/figures/view.js';
import type { Results } from '../../src/study/results.js';
import type { JobResult } from '../../src/study/run/job.js';
import { isSimulatedJob, jobCount, jobsInOrder, runJob, type RunContext } from '../../src/study/run/run-jobs.js';
import { resultFromJobs } from '../../src/study/run/summary.js';
import type { Study } from '../../src/study/study.js';
import { VERSION } from '../../src/study/version.js';
import { toDiagnostic } from '../checks/diagnostic.js';
import { findingFromProblem, type Finding } from '../checks/finding.js';
import { ScenarioError } from '../compile/problem.js';
import { formatCount } from '../limits.js';
import { coarseFirst } from './coarse-first.js';
import { signalOf, type RequestHost } from './host.js';
import type { ParameterInfo, RunParams, RunProgress, RunResponse } from './protocol.js';
import { ReportPace } from './report-pace.js';
import { planRun } from './run-plan.js';

/** The panel holds every row in memory; larger runs belong on the command line, which streams them. */
const MAX_JOBS = 5000;

export function registerRunRequest(server: RequestHost): void {
  server.connection.onRequest('wlan/run', async (params: RunParams, token): Promise<RunResponse> => {
    const signal = signalOf(token);
    try {
      return await run(server, params, signal);
    } catch (error) {
      if (signal.aborted) return { status: 'cancelled' };
      if (error instanceof ScenarioError)
        return invalid(
          error.problems.map((problem) => findingFromProblem(problem)),
          params.uri,
        );
      if (error instanceof ModelError) return { status: 'invalid', errors: [{ line: 1, message: error.message }] };
      throw error;
    }
  });
}

function invalid(findings: Finding[], uri: string, parameters?: ParameterInfo[]): RunResponse {
  const diagnostics = findings.map((finding) => toDiagnostic(finding, URI.parse(uri)));
  return {
    status: 'invalid',
    errors: diagnostics.map(({ range, message }) => ({ line: range.start.line + 1, message })),
    parameters,
  };
}

async function run(server: RequestHost, params: RunParams, signal: AbortSignal): Promise<RunResponse> {
  const { uri, runId } = params;
  const plan = await planRun(server, params, signal);
  if ('errors' in plan) return invalid(plan.errors, uri, plan.parameters);
  const { parameters, scenario } = plan;
  const runs = plan.studies.map((planned) => ({ ...planned, jobs: [] as JobResult[] }));
  const total = runs.reduce((count, { study }) => count + jobCount(study), 0);
  if (total > MAX_JOBS) {
    throw new ModelError(
      `This takes ${formatCount(total)} evaluations, and the panel shows at most ${formatCount(MAX_JOBS)}. Use \`wlan run\`.`,
    );
  }

  const results = (): Results => ({
    schema: 1,
    version: VERSION,
    scenario,
    studies: runs.map(({ study, jobs }) => resultFromJobs(study.header, jobs, jobs.length === jobCount(study))),
  });
  const done = (): number => runs.reduce((count, { jobs }) => count + jobs.length, 0);
  const pace = new ReportPace(() => {
    const progress: RunProgress = { runId, results: results(), parameters, done: done(), total };
    void server.connection.sendNotification('wlan/runProgress', progress);
    return progress.results.studies.reduce((count, { rows }) => count + rows.length, 0);
  });
  const inView = runs.filter(({ node }) => node.name === params.first);
  const ordered = [...new Set([...inView, ...runs])];
  try {
    await compute(ordered, false, { executor: server.workers.analytic, signal }, pace);
    if (done() < total) pace.now();
    await compute(ordered, true, { executor: server.workers.simulation, signal }, pace);
  } finally {
    pace.stop();
  }
  const final = results();
  server.adopt(uri, new Map(runs.flatMap(({ node, asDeclared }, i) => (asDeclared ? [[node, final.studies[i]]] : []))));
  return { status: 'done', results: final, parameters, view: params.view && viewOf(final, params.view) };
}

/** Adds the analytic or the simulated jobs of each study to its `jobs`. */
async function compute(
  runs: { study: Study; jobs: JobResult[] }[],
  simulated: boolean,
  context: RunContext,
  pace: ReportPace,
): Promise<void> {
  const orders = runs.map(({ study }) => coarseFirst(study, (index) => isSimulatedJob(study, index) === simulated));
  const [count, started] = [orders.flat().length, performance.now()];
  let made = 0;
  for (const [i, { study, jobs }] of runs.entries()) {
    for await (const job of jobsInOrder(orders[i], context, (index, inner) => runJob(study, index, inner))) {
      jobs.push(job);
      made++;
      pace.soon(((performance.now() - started) / made) * (count - made));
    }
  }
}
