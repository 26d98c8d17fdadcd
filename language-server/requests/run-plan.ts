import { ModelError } from '../../src/engine/model-error.js';
import type { Study } from '../../src/study/study.js';
import type { Finding } from '../checks/finding.js';
import { noStudyAdvice } from '../compile/study/subjects.js';
import { parametersOf } from '../evaluation/parameters.js';
import type * as ast from '../generated/ast.js';
import type { Prepared } from '../prepare.js';
import type { RequestHost } from './host.js';
import type { ParameterInfo, RunParams } from './protocol.js';

interface RunPlan {
  /** `asDeclared` where no override touches the study. */
  studies: { node: ast.Study; study: Study; asDeclared: boolean }[];
  parameters: ParameterInfo[];
  scenario: Prepared['scenario'];
}

interface Refusal {
  errors: Finding[];
  parameters?: ParameterInfo[];
}

function errorsOf({ findings }: Prepared): Finding[] {
  return findings.filter(({ severity }) => severity === 'error');
}

/** Which studies a request runs, each with the overrides that apply to it. */
export async function planRun(
  server: RequestHost,
  request: RunParams,
  signal: AbortSignal,
): Promise<RunPlan | Refusal> {
  const { uri, study: wanted, overrides = {}, following = false } = request;
  const preparations = new Map<string, Promise<Prepared>>();
  const prepare = (values: Record<string, string>): Promise<Prepared> => {
    const key = JSON.stringify(values);
    const prepared = preparations.get(key) ?? server.prepare(uri, { overrides: values, signal });
    preparations.set(key, prepared);
    return prepared;
  };
  const base = await prepare(following ? {} : overrides);
  if (errorsOf(base).length > 0) return { errors: errorsOf(base) };

  const all = [...base.studies.keys()].map(({ name }) => name);
  const isGone = wanted !== undefined && !all.includes(wanted);
  const names = wanted === undefined || (isGone && following) ? all : all.filter((name) => name === wanted);
  if (all.length === 0) throw new ModelError(`The file ${noStudyAdvice(base.evaluator)}`);
  if (names.length === 0) throw new ModelError(`The file has no study \`${wanted}\`.`);

  const parameters = parametersOf(base);
  const plan: RunPlan = { studies: [], parameters, scenario: { ...base.scenario, overrides: {} } };
  for (const name of names) {
    const isFree = (param: string): boolean =>
      parameters.some((each) => each.name === param && !each.variedBy.includes(name));
    const own = Object.fromEntries(Object.entries(overrides).filter(([param]) => !following || isFree(param)));
    const prepared = await prepare(own);
    if (errorsOf(prepared).length > 0) return { errors: errorsOf(prepared), parameters };
    Object.assign(plan.scenario.overrides, own);
    const asDeclared = Object.keys(own).length === 0;
    for (const [node, study] of prepared.studies)
      if (node.name === name) plan.studies.push({ node, study, asDeclared });
  }
  return plan;
}
