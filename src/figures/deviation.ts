import { compare, type Deviation } from '../study/comparison.js';
import type { Row } from '../study/results.js';

type Estimate = Pick<Row, 'value' | 'ci95'>;

/** Two values from outside a study, judged by the rule for a study's model and its simulation. */
export function deviationOf(estimate: Estimate, truth: Estimate): Deviation | undefined {
  const rowOf = ({ value, ci95 }: Estimate, method: string): Row => ({
    params: {},
    method,
    subject: '',
    metric: '',
    unit: '',
    value,
    ci95,
  });
  const rows = [rowOf(estimate, 'estimate'), rowOf(truth, 'truth')];
  const methods = [{ name: 'truth', simulated: true, assumptions: [] }];
  return compare({ sweeps: [], methods, rows }).deviations.get(rows[0]);
}
