import type { Axis, Params } from '../../../src/study/results.js';
import type { Subject } from '../../../src/study/subject.js';
import { formatParams } from '../../../src/study/units.js';
import type * as ast from '../../generated/ast.js';
import type { Bindings, Evaluator } from '../evaluator.js';
import { ScenarioError } from '../problem.js';
import type { Patch, Value } from '../value.js';
import type { Choice } from './search.js';
import { asSubject } from './subjects.js';
import { stepsAt, type Sweep } from './sweeps.js';
import { paramValue, type Variable } from './variables.js';

export const VARIANT = 'variant';

/** The codes of faults in how something is written. Any other fault may lie in the values of one point alone. */
const MISTAKES = new Set([
  'unknown-name',
  'missing-unit',
  'unit',
  'type',
  'duplicate',
  'missing-property',
  'cycle',
  'arguments',
  'reserved-name',
]);

export function spoilsOnlyItsPoint(error: unknown): error is ScenarioError {
  return error instanceof ScenarioError && error.problems.every(({ code, point }) => point && !MISTAKES.has(code));
}

/** One point, as far as its subject. */
export interface Site {
  evaluator: Evaluator;
  params: Params;
  declaration: ast.Declaration;
  subject: Subject;
  /** The value of each variable, by its name. */
  values: ReadonlyMap<string, Value>;
}

/** The values of a search that stand in where none is asked for, if those before them are invalid. */
const STAND_INS = 8;
/** The points that are tried in search of a valid one: so many in a row, and so many spread over the rest. */
const TRIED = 64;

/** The points of a study: every combination of its sweeps, for each of its subjects. */
export class Points {
  readonly size: number;
  readonly sizes: readonly number[];
  readonly middle: number;
  readonly axes: Axis[];
  /** The varied parameters that something has read so far. */
  readonly used = new Set<ast.Param>();
  private readonly evaluatorWith: (bindings: Bindings) => Evaluator;
  /** The ends of the sweeps are asked for several times. */
  private readonly kept = new Map<string, Evaluator>();

  constructor(
    private readonly study: ast.Study,
    private readonly subjects: ast.Declaration[],
    private readonly sweeps: Sweep[],
    private readonly choices: Choice[],
    private readonly base: Evaluator,
  ) {
    this.sizes = [...sweeps.map(({ steps }) => steps.length), subjects.length];
    this.size = this.sizes.reduce((product, size) => product * size);
    // Of several subjects, the first is drawn.
    this.middle = this.sizes.slice(0, -1).reduceRight((index, size) => index * size + Math.floor(size / 2), 0);
    this.axes = [
      ...sweeps.map(({ axis }) => axis),
      ...(study.subjects.length > 1 ? [{ name: VARIANT, unit: '' }] : []),
    ];
    this.evaluatorWith = base.variations();
  }

  /** With `trial`, they include what a search tries. */
  paramsAt(index: number, trial?: readonly number[]): Params {
    const params = this.assignments(index, trial).map(([{ name }, value]) => [name, paramValue(value)]);
    if (this.study.subjects.length > 1) params.push([VARIANT, this.subjectAt(index).name]);
    return Object.fromEntries(params) as Params;
  }

  /** Runs `work` at one point. An error names the point, unless the file has it anyway. */
  at<T>(index: number, trial: readonly number[] | undefined, work: (site: Site) => T): T {
    if (trial || this.choices.length === 0) return this.visit(index, trial, trial, work);
    const standIns = Array.from({ length: STAND_INS }, (_, i) =>
      this.choices.map(({ range: { low, high, whole } }) =>
        (whole ? Math.round : Number)(low + (i * (high - low)) / (STAND_INS - 1)),
      ),
    );
    return firstValid(standIns, (standIn) => this.visit(index, standIn, undefined, work));
  }

  /** Runs `work` at the first valid point of the study. */
  atFirst<T>(work: (site: Site) => T): T {
    return firstValid(spread(0, this.size - 1), (index) => this.at(index, undefined, work));
  }

  /** The first and the last valid point of each subject. */
  ends(): Site[] {
    const each = this.size / this.subjects.length;
    return this.subjects.flatMap((_, i) => {
      const [first, last] = [i * each, (i + 1) * each - 1];
      const orders = each > 1 ? [spread(first, last), spread(last, first)] : [[first]];
      return orders.flatMap((order) => {
        try {
          return firstValid(order, (index) => this.at(index, undefined, (site) => site));
        } catch (error) {
          if (spoilsOnlyItsPoint(error)) return [];
          throw error;
        }
      });
    });
  }

  private subjectAt(index: number): ast.Declaration {
    return this.subjects[stepsAt(this.sizes, index)[this.sweeps.length]];
  }

  private assignments(index: number, trial?: readonly number[]): [Variable, Value][] {
    const steps = stepsAt(this.sizes, index);
    const paired = (variables: Variable[], values: Value[]): [Variable, Value][] =>
      variables.map((variable, i) => [variable, values[i]]);
    return [
      ...this.sweeps.flatMap((sweep, i) => paired(sweep.variables, sweep.steps[steps[i]])),
      ...(trial ? this.choices.flatMap((choice, i) => paired(choice.variables, choice.valuesAt(trial[i]))) : []),
    ];
  }

  /** `shown` is the trial as far as the rows name it. */
  private visit<T>(
    index: number,
    trial: readonly number[] | undefined,
    shown: typeof trial,
    work: (site: Site) => T,
  ): T {
    const assignments = this.assignments(index, trial);
    const key = `${index} ${trial?.join()}`;
    const evaluator =
      this.kept.get(key) ?? (assignments.length > 0 ? this.evaluatorWith(this.bindings(assignments)) : this.base);
    if (!shown && (index === 0 || index === this.size - 1)) this.kept.set(key, evaluator);
    const declaration = this.subjectAt(index);
    try {
      const subject = asSubject(evaluator.valueOf(declaration), this.study, evaluator);
      const values = new Map(assignments.map(([{ name }, value]) => [name, value]));
      return work({ evaluator, params: this.paramsAt(index, shown), declaration, subject, values });
    } catch (error) {
      if (!(error instanceof ScenarioError) || assignments.length === 0) throw error;
      const axes = [
        ...this.axes.flatMap((axis) => [axis, ...(axis.paired ?? [])]),
        ...this.choices.flatMap((choice) => choice.axes),
      ];
      const point = formatParams(this.paramsAt(index, trial), axes);
      throw new ScenarioError(error.problems.map((problem) => ({ ...problem, point: problem.point ?? point })));
    }
  }

  private bindings(assignments: [Variable, Value][]): Bindings {
    const params = new Map<ast.Param, Value>();
    const patches = new Map<ast.Declaration, Patch[]>();
    for (const [{ param, destination, at }, value] of assignments) {
      if (param) params.set(param, value);
      for (const declaration of destination?.declarations ?? [])
        patches.set(declaration, [...(patches.get(declaration) ?? []), { path: destination?.path ?? [], value, at }]);
    }
    return { params, patches, used: this.used };
  }
}

function spread(from: number, to: number): number[] {
  const count = Math.min(TRIED, Math.abs(to - from) + 1);
  const next = Array.from({ length: count }, (_, i) => from + i * Math.sign(to - from));
  return [...new Set([...next, ...next.map((_, i) => Math.round(from + ((i + 1) * (to - from)) / count))])];
}

/** If all are invalid, it fails as the first did. */
function firstValid<C, T>(candidates: C[], work: (candidate: C) => T): T {
  let first: unknown;
  for (const candidate of candidates) {
    try {
      return work(candidate);
    } catch (error) {
      if (!spoilsOnlyItsPoint(error)) throw error;
      first ??= error;
    }
  }
  throw first;
}
