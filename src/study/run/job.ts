import type { Answer, Figure, Notice, Params, Row } from '../results.js';

/** What one method found at one point: the unit of scheduling, of sharding and of resuming. */
export interface JobResult {
  /** Counts the jobs of a study in the order of its rows: by point, then by method. */
  index: number;
  method: string;
  params: Params;
  rows: Row[];
  remarks: Remark[];
  /** One for each `expect`: true, what was found instead, or null when this method does not give the metric. */
  verdicts: (true | string | null)[];
  residual?: number;
  figure?: Figure;
  /** Further ones, which the study plots by name. */
  figures?: Figure[];
  /** Those of the subject itself, for the kinds that no method draws. */
  sketches?: Figure[];
  answer?: Answer;
}

export type Remark = Pick<Notice, 'severity' | 'message'>;

export type Findings = Pick<JobResult, 'params' | 'rows' | 'remarks' | 'residual' | 'figure' | 'figures' | 'answer'>;
