import { TOTAL } from '../../engine/measurement.js';
import type { Axis, Row } from '../results.js';
import type { Point } from '../study.js';
import { isSimulated } from '../subject.js';
import type { Findings, Remark } from './job.js';
import { describeFinding, holdsSurely, rowsUnder } from './conditions.js';
import { evaluatePoint, type JobContext } from './evaluate-point.js';

/** The relative width at which the bisection of a continuous parameter stops. */
const RESOLUTION = { analytic: 1e-6, simulated: 1e-3 };
const MAX_STEPS = 60;

interface Trial {
  value: number;
  findings: Findings;
  /** The rows that the condition is about. */
  evidence: Row[];
  passed: boolean;
}

/** Bisects for the largest value that keeps the condition, which is taken to hold below that value and not above. */
export async function maximize(job: JobContext, index: number, start: Point, axis: Axis): Promise<Findings> {
  const { search } = start;
  if (!search) return evaluatePoint(job, start);
  const attempt = async (value: number): Promise<Trial> => {
    const point = job.study.point(index, value);
    const findings = await evaluatePoint(job, point);
    const { condition } = point.search ?? search;
    const evidence = rowsUnder(condition, findings.rows);
    return {
      value,
      findings,
      evidence,
      passed: evidence.length > 0 && evidence.every((row) => holdsSurely(condition, row)),
    };
  };
  const answer = (findings: Findings, value: number | null, note?: string): Findings => {
    const row = { params: findings.params, method: job.chosen.label, subject: TOTAL, metric: axis.name };
    const remarks: Remark[] = note ? [{ severity: 'warning', message: note }] : [];
    return {
      ...findings,
      // A parameter named after a metric leaves that metric's row to speak for it.
      rows: [
        ...(findings.rows.some(({ metric }) => metric === axis.name) ? [] : [{ ...row, value, unit: axis.unit, note }]),
        ...findings.rows,
      ],
      remarks: [...findings.remarks, ...remarks],
    };
  };

  let best = await attempt(search.low);
  if (!best.passed) {
    const found = best.evidence[0] ? describeFinding(best.evidence[0]) : `\`${job.chosen.label}\` lacks its metric`;
    const note = `The condition fails at the lowest \`${axis.name}\`: ${found}.`;
    return answer({ params: start.params, rows: [], remarks: best.findings.remarks }, null, note);
  }

  // The upper end is often the costliest to evaluate, so it is tried only if everything below it has passed.
  const resolution = RESOLUTION[isSimulated(job.chosen.method) ? 'simulated' : 'analytic'];
  let failed: Trial | undefined;
  for (let step = 0; step < MAX_STEPS; step++) {
    const high = failed?.value ?? search.high;
    if (high - best.value <= (search.whole ? 1 : resolution * Math.abs(best.value))) break;
    const middle = (best.value + high) / 2;
    const trial = await attempt(search.whole ? Math.floor(middle) : middle);
    if (trial.passed) best = trial;
    else failed = trial;
  }
  failed ??= await attempt(search.high);
  if (failed.passed) {
    return answer(
      failed.findings,
      failed.value,
      `The condition still holds at the highest \`${axis.name}\` of the range.`,
    );
  }
  const unknown = failed.evidence.some((row) => row.value === null) && failed.findings.remarks[0];
  return answer(best.findings, best.value, unknown ? `Above this \`${axis.name}\`: ${unknown.message}` : undefined);
}
