import { URI } from 'langium';
import { ModelError } from '../../src/engine/model-error.js';
import type { Results } from '../../src/study/results.js';
import type { JobResult } from '../../src/study/run/job.js';
import { isSimulatedJob, jobCount, jobsInOrder, runJob } from '../../src/study/run/run-jobs.js';
import { resultFromJobs } from '../../src/study/run/summary.js';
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
  let done = 0;
  let rows = 0;
  const pace = new ReportPace(performance.now());
  const report = (): void => {
    const progress: RunProgress = { runId, results: results(), parameters, done, total };
    void server.connection.sendNotification('wlan/runProgress', progress);
    pace.reported(performance.now(), rows);
  };

  const isFirst = ({ node }: (typeof runs)[number]): number => Number(node.name === params.first);
  for (const simulated of [false, true]) {
    if (simulated && done < total) report();
    const executor = simulated ? server.workers.simulation : server.workers.analytic;
    const [started, doneBefore] = [performance.now(), done];
    const work = runs
      .toSorted((a, b) => isFirst(b) - isFirst(a))
      .map((each) => ({
        ...each,
        indices: coarseFirst(each.study, (i) => isSimulatedJob(each.study, i) === simulated),
      }));
    const count = work.reduce((sum, { indices }) => sum + indices.length, 0);
    for (const { study, jobs, indices } of work) {
      for await (const job of jobsInOrder(indices, { executor, signal }, (i, context) => runJob(study, i, context))) {
        jobs.push(job);
        rows += job.rows.length;
        const [now, made] = [performance.now(), ++done - doneBefore];
        if (pace.isDue(now, ((now - started) / made) * (count - made))) report();
      }
    }
  }
  const final = results();
  server.adopt(uri, new Map(runs.flatMap(({ node, asDeclared }, i) => (asDeclared ? [[node, final.studies[i]]] : []))));
  return { status: 'done', results: final, parameters };
}
