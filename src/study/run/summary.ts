import type { Answer, ExpectationResult, Figure, Notice, StudyResult } from '../results.js';
import { paramAxes, type StudyHeader } from '../study.js';
import { formatParams } from '../units.js';
import type { JobResult } from './job.js';

/** Messages that carry a value differ at every point; a campaign must not keep them all. */
const MAX_NOTICES = 50;

export type StudySummary = Omit<StudyResult, 'rows'>;

/** Everything in a study's result but its rows, gathered from jobs that come in order. */
export class Summary {
  private readonly notices = new Map<string, Notice>();
  private readonly residuals = new Map<string, number>();
  private readonly figures: Figure[] = [];
  private sketches?: Figure[];
  private readonly answers: Answer[] = [];
  private readonly verdicts: (true | string | null)[];

  constructor(private readonly header: StudyHeader) {
    this.verdicts = header.expectations.map(() => null);
  }

  add({ method, params, remarks, residual, figure, figures = [], sketches, answer, verdicts }: JobResult): void {
    for (const { severity, message } of remarks) {
      const isNew = !this.notices.has(`${method}\n${message}`);
      const text = isNew && this.notices.size >= MAX_NOTICES ? `More messages of severity ${severity}.` : message;
      const notice = this.notices.get(`${method}\n${text}`) ?? { severity, method, message: text, params, points: 0 };
      this.notices.set(`${method}\n${text}`, { ...notice, points: notice.points + 1 });
    }
    if (residual !== undefined) this.residuals.set(method, Math.max(residual, this.residuals.get(method) ?? 0));
    for (const each of figure ? [figure, ...figures] : figures)
      if (!this.figures.some(({ kind }) => kind === each.kind)) this.figures.push(each);
    this.sketches ??= sketches;
    if (answer) this.answers.push(answer);
    verdicts.forEach((verdict, i) => {
      if (verdict === null || typeof this.verdicts[i] === 'string') return;
      const place = formatParams(params, paramAxes(this.header));
      this.verdicts[i] = verdict === true || `${verdict}${place && ` at ${place}`}`;
    });
  }

  /** Only when every job is in does an expectation that no method could judge count as failed. */
  result(complete: boolean): StudySummary {
    const { header } = this;
    return {
      ...header,
      methods: header.methods.map((method) => ({ ...method, residual: this.residuals.get(method.name) })),
      figures: [
        ...this.figures,
        ...(this.sketches ?? []).filter(({ kind }) => !this.figures.some((each) => each.kind === kind)),
      ],
      ...(header.search && { answers: this.answers }),
      notices: [...this.notices.values()],
      expectations: header.expectations.flatMap((expectation, i): ExpectationResult[] => {
        const verdict = this.verdicts[i];
        if (verdict === null && !complete) return [];
        if (verdict === true) return [{ ...expectation, passed: true }];
        return [{ ...expectation, passed: false, message: verdict ?? 'no method of the study gives this metric' }];
      }),
    };
  }
}

/** A study's result from the jobs known so far, in any order. */
export function resultFromJobs(header: StudyHeader, jobs: readonly JobResult[], complete: boolean): StudyResult {
  const ordered = jobs.toSorted((a, b) => a.index - b.index);
  const summary = new Summary(header);
  for (const job of ordered) summary.add(job);
  return { ...summary.result(complete), rows: ordered.flatMap((job) => job.rows) };
}

/** A notice with the method and the points that it concerns. */
export function describeNotice({ method, message, params, points }: Notice, study: StudySummary): string {
  const place = formatParams(params, paramAxes(study));
  const more = points > 1 ? ` and ${points - 1} more ${points === 2 ? 'point' : 'points'}` : '';
  return `${method}${place && ` at ${place}`}${more}: ${message}`;
}
