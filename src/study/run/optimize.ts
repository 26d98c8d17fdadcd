import { meanWithInterval } from '../../engine/numerics/student.js';
import { combinationsOf, searchGrid, type SearchRange } from '../search-grid.js';
import { paramAxes, type MetricInput } from '../study.js';
import { isSimulated } from '../subject.js';
import { formatParams, formatQuantity } from '../units.js';
import type { JobContext } from './evaluate-point.js';
import { MetricValues } from './metric-values.js';
import { attempt, chosenIn, type Conclusion, type Trial } from './trial.js';

/** The share of the first grid's spacing at which narrowing a continuous parameter stops. */
const RESOLUTION = { analytic: 2 ** -12, simulated: 2 ** -3 };
const MAX_MOVES = 200;

/** A trial that keeps the conditions, with its objective. */
interface Contender {
  trial: Trial;
  subject: string;
  value: number;
  ci95?: number;
  /** Lower is better. */
  cost: number;
}

/**
 * Tries every listed value and a grid over each interval. For each combination of the listed values it then narrows the
 * intervals down from the best of the grid, by a pattern search (Hooke and Jeeves) that halves its steps.
 */
export async function optimize(
  job: JobContext,
  index: number,
  ranges: SearchRange[],
  objective: MetricInput,
): Promise<Conclusion> {
  const contest = new Contest(job, index, objective);
  const grid = searchGrid(ranges);
  const isComplete = ranges.map(({ low, high, whole }, i) => whole && grid[i].length === high - low + 1);
  if (isComplete.every(Boolean)) await contest.costsOf(combinationsOf(grid));
  else {
    const resolution = RESOLUTION[isSimulated(job.chosen.method) ? 'simulated' : 'analytic'];
    for (const fixed of combinationsOf(grid.map((values, i) => (isComplete[i] ? values : [NaN])))) {
      const own = grid.map((values, i) => (isComplete[i] ? [fixed[i]] : values));
      await narrow(contest, own, ranges, resolution);
    }
  }
  return contest.conclusion(ranges);
}

async function narrow(contest: Contest, grid: number[][], ranges: SearchRange[], resolution: number): Promise<void> {
  const bestOf = async (positions: number[][]): Promise<[position: number[], cost: number]> => {
    const costs = await contest.costsOf(positions);
    const least = costs.reduce((best, cost, i) => (cost < costs[best] ? i : best), 0);
    return [positions[least], costs[least]];
  };
  let [centre, cost] = await bestOf(combinationsOf(grid));
  if (cost === Infinity) return;
  const spacings = grid.map((values, i) => {
    const at = values.indexOf(centre[i]);
    return Math.max(centre[i] - (values[at - 1] ?? centre[i]), (values[at + 1] ?? centre[i]) - centre[i]);
  });
  for (let share = 0.5, moves = 0; moves < MAX_MOVES; moves++) {
    const around = ranges.map(({ low, high, whole }, i) => {
      if (spacings[i] === 0) return [centre[i]];
      const step = whole ? Math.ceil(share * spacings[i]) : Math.max(share, resolution) * spacings[i];
      const values = [centre[i], centre[i] - step, centre[i] + step];
      return [...new Set(values.map((value) => Math.min(high, Math.max(low, Number(value.toPrecision(13))))))];
    });
    const [position, least] = await bestOf(combinationsOf(around));
    if (least < cost) [centre, cost] = [position, least];
    else if (
      ranges.every(({ whole }, i) => spacings[i] === 0 || (whole ? share * spacings[i] <= 1 : share <= resolution))
    )
      return;
    else share /= 2;
  }
}

/** The candidates of one search. Only the best two keep their rows. */
class Contest {
  private readonly costs = new Map<string, number>();
  private leaders: Contender[] = [];
  private firstFailed?: Trial;
  /** Those that could not be judged. */
  private readonly unknown: { count: number; first?: Trial } = { count: 0 };

  constructor(
    private readonly job: JobContext,
    private readonly index: number,
    private readonly objective: MetricInput,
  ) {}

  /** Infinite for a candidate that breaks a condition. */
  async costsOf(positions: number[][]): Promise<number[]> {
    const fresh = positions.filter((position) => !this.costs.has(position.join()));
    const { size } = this.job.executor;
    for (let start = 0; start < fresh.length; start += size) {
      const trials = await Promise.all(
        fresh.slice(start, start + size).map((position) => attempt(this.job, this.index, position)),
      );
      for (const trial of trials) this.costs.set(trial.position.join(), this.enter(trial));
    }
    return positions.map((position) => this.costs.get(position.join()) ?? Infinity);
  }

  conclusion(ranges: SearchRange[]): Conclusion {
    const { firstFailed, unknown, costs } = this;
    const [best, second] = this.leaders as (Contender | undefined)[];
    const example = (trial?: Trial): string => (trial ? `At ${this.describe(trial)}: ${trial.failure}.` : '');
    if (!best) {
      const verb = unknown.count === costs.size ? 'can be judged' : 'keeps the condition';
      return {
        warnings: [`None of the ${costs.size} candidates ${verb}. ${example(firstFailed)}`],
        remarks: firstFailed?.findings.remarks,
      };
    }
    const tie = second && this.tie(best, second);
    const edges = ranges.flatMap(({ low, high, listed }, i) =>
      !listed && [low, high].includes(best.trial.position[i]) ? [i] : [],
    );
    return {
      best: best.trial,
      value: best.value,
      ci95: best.ci95,
      tiedWith: tie ? chosenIn(this.job, second.trial) : undefined,
      warnings: [
        ...(tie ? [tie] : []),
        ...(unknown.count > 0
          ? [`${unknown.count} of the ${costs.size} candidates could not be judged. ${example(unknown.first)}`]
          : []),
      ],
      hint: edges.length > 0 ? 'The best value lies at an end of its range.' : undefined,
    };
  }

  private enter(trial: Trial): number {
    const { label } = this.job.chosen;
    const { metric } = this.objective;
    const values = new MetricValues(trial.findings.rows);
    const [subject, another] = values.subjectsMeant([this.objective]) as (string | undefined)[];
    const entry = subject === undefined || another ? undefined : values.find(this.objective, subject);
    if (!trial.passed || !entry || entry.value === null) {
      const lack = another ? `gives no total of \`${metric}\`, so name a group` : `gives no \`${metric}\``;
      const reason = entry?.note?.replace(/\.$/, '') ?? `\`${label}\` ${lack}`;
      const failed = trial.passed ? { ...trial, failure: reason, isUnknown: true } : trial;
      this.firstFailed ??= failed;
      if (failed.isUnknown && this.unknown.count++ === 0) this.unknown.first = failed;
      return Infinity;
    }
    const { value, ci95 } = entry;
    const cost = this.job.study.header.search?.goal === 'maximize' ? -value : value;
    this.leaders = [...this.leaders, { trial, subject: entry.subject, value, ci95, cost }]
      .sort((a, b) => a.cost - b.cost)
      .slice(0, 2);
    return cost;
  }

  /** Run k of every candidate has the same random numbers, so the interval is that of the differences run by run. */
  private tie(best: Contender, second: Contender): string | undefined {
    if (!isSimulated(this.job.chosen.method)) return undefined;
    const [own, other] = [best, second].map(({ trial, subject }) =>
      (trial.findings.runs ?? []).map((run) => run.find(this.objective, subject)?.value),
    );
    const differences = own.flatMap((value, i) => {
      const paired = other[i];
      return typeof value === 'number' && typeof paired === 'number' ? [value - paired] : [];
    });
    const { mean, ci95 } = meanWithInterval(differences);
    if (ci95 !== undefined && Math.abs(mean) > ci95) return undefined;
    const unit = this.job.study.header.metrics.find(({ name }) => name === this.objective.metric)?.unit ?? '';
    const gap =
      ci95 === undefined
        ? 'one run gives no interval'
        : `they differ by ${formatQuantity(Math.abs(mean), unit, 2)} ± ${formatQuantity(ci95, unit, 2)}`;
    return `The best two cannot be told apart, (${this.describe(best.trial)}) and (${this.describe(second.trial)}): ${gap}. More or longer runs may part them.`;
  }

  private describe(trial: Trial): string {
    return formatParams(chosenIn(this.job, trial), paramAxes(this.job.study.header));
  }
}
