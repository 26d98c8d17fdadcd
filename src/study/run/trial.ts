import { TOTAL } from '../../engine/measurement.js';
import type { Answer, Params, Row } from '../results.js';
import { InvalidPoint, pointOrFault, type Point } from '../study.js';
import { Judge } from './conditions.js';
import { evaluatePoint, type Evaluated, type JobContext } from './evaluate-point.js';
import type { Findings, Remark } from './job.js';

/** One candidate of a search, evaluated. */
export interface Trial {
  /** Its place in each range. */
  position: number[];
  point?: Point;
  findings: Evaluated;
  passed: boolean;
  /** What was found instead, as a clause. */
  failure?: string;
  /** It failed for want of a value, and not by one. */
  isUnknown: boolean;
}

export async function attempt(job: JobContext, index: number, position: number[]): Promise<Trial> {
  const point = pointOrFault(job.study, index, position);
  const findings = await evaluatePoint(job, point);
  if (point instanceof InvalidPoint)
    return { position, findings, passed: false, failure: point.message.replace(/\.$/, ''), isUnknown: true };
  const { condition } = point;
  const judge = new Judge(job.chosen.label, findings.rows, findings.runs ?? []);
  const verdict = condition ? judge.verdict(condition) : true;
  if (verdict === true) return { position, point, findings, passed: true, isUnknown: false };
  const isUnknown = verdict === null || (condition !== undefined && judge.lacksValues(condition));
  return {
    position,
    point,
    findings,
    passed: false,
    failure: verdict ?? `\`${job.chosen.label}\` lacks its metric`,
    isUnknown,
  };
}

/** The values that a trial gave to what the search chooses. */
export function chosenIn({ study }: JobContext, { findings }: Trial): Params {
  return Object.fromEntries((study.header.search?.over ?? []).map(({ name }) => [name, findings.params[name]]));
}

export interface Conclusion extends Pick<Answer, 'value' | 'ci95' | 'tiedWith'> {
  best?: Trial;
  /** The first also stands on the answer. */
  warnings: string[];
  /** Stands on the answer where no warning does. */
  hint?: string;
  /** Those of the method, where there is no best trial to bring its own. */
  remarks?: Remark[];
}

/** The rows of the best trial, led by one for each number that the search chose. */
export function conclude(
  job: JobContext,
  params: Params,
  { best, warnings, hint, remarks = [], ...result }: Conclusion,
): Findings {
  const { label: method } = job.chosen;
  const { search, metrics } = job.study.header;
  const { runs: _runs, ...findings }: Evaluated = best?.findings ?? { params, rows: [], remarks };
  const note = warnings.at(0);
  // A parameter named after a metric leaves that metric's row to speak for it.
  const numbers = (search?.over ?? []).filter(
    ({ name }) =>
      metrics.some((metric) => metric.name === name) && !findings.rows.some(({ metric }) => metric === name),
  );
  const rows = numbers.map(({ name, unit }): Row => {
    const value = findings.params[name] as Params[string] | undefined;
    const row = { params: findings.params, method, subject: TOTAL, metric: name, unit };
    return typeof value === 'string'
      ? { ...row, value: null, note: `It is \`${value}\`.` }
      : { ...row, value: value ?? null, note };
  });
  return {
    ...findings,
    rows: [...rows, ...findings.rows],
    remarks: [...findings.remarks, ...warnings.map((message): Remark => ({ severity: 'warning', message }))],
    answer: { params, method, best: best ? chosenIn(job, best) : null, ...result, note: note ?? hint },
  };
}
