import { TOTAL } from '../../engine/measurement.js';
import type { Params, SearchInfo } from '../results.js';
import type { SearchRange } from '../search-grid.js';
import { inputsOf, type MetricInput, type Point } from '../study.js';
import { formatNumber } from '../units.js';
import { bisect } from './bisect.js';
import type { JobContext } from './evaluate-point.js';
import type { Findings } from './job.js';
import { optimize } from './optimize.js';
import { conclude, type Trial } from './trial.js';

/** An answer that loses more than this share of the frames, unasked, gets a warning. */
const NOTABLE_LOSS = 0.1;
/** Metrics that count only the frames that are delivered. */
const OF_DELIVERED = /delay|jitter|^queueLength|^wait|^sojourn/i;

/** A study's search, at the point `params` of its sweeps. `point` is that of the answer. */
export async function search(
  job: JobContext,
  index: number,
  params: Params,
  ranges: SearchRange[],
  { objective }: SearchInfo,
): Promise<{ findings: Findings; point?: Point }> {
  const conclusion = await (objective ? optimize(job, index, ranges, objective) : bisect(job, index, ranges[0]));
  const { best } = conclusion;
  const warnings = [...(best ? hiddenLoss(best) : []), ...conclusion.warnings];
  return { findings: conclude(job, params, { ...conclusion, warnings }), point: best?.point };
}

/** A full buffer or a retry limit keeps the delay low by dropping frames, so a rule on delay alone may admit anything. */
function hiddenLoss({ point, findings }: Trial): string[] {
  if (!point) return [];
  const { condition, objective, measures = [] } = point;
  const asked = new Set([...(condition ? inputsOf(condition) : []), ...(objective ? [objective] : [])]);
  const isMeasure = ({ metric }: MetricInput): boolean => measures.some(({ name }) => name === metric);
  for (const { metric } of asked)
    for (const input of measures.find(({ name }) => name === metric)?.inputs ?? []) asked.add(input);
  const inputs = [...asked].filter((input) => !isMeasure(input));
  if (!inputs.every(({ metric }) => OF_DELIVERED.test(metric.replace(/\(.*/, '')))) return [];
  const losses = findings.rows.filter(({ metric, value }) => metric === 'loss' && (value ?? 0) > NOTABLE_LOSS);
  const worst =
    losses.find(({ subject }) => subject === TOTAL) ?? losses.sort((a, b) => (b.value ?? 0) - (a.value ?? 0)).at(0);
  if (!worst) return [];
  const [whose, prefix] =
    worst.subject === TOTAL ? ['the frames', ''] : [`the frames of \`${worst.subject}\``, `${worst.subject}.`];
  return [
    `At this answer ${formatNumber(100 * (worst.value ?? 0), 2)}% of ${whose} are lost, and the delay counts only those delivered. ` +
      `Add \`${condition ? '&&' : 'while'} ${prefix}loss < 1%\`.`,
  ];
}
