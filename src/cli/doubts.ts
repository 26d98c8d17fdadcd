import { TOTAL } from '../engine/measurement.js';
import { compare } from '../study/comparison.js';
import type { StudyStream } from '../study/output/result-stream.js';
import { valueText } from '../study/output/table-cells.js';
import type { Row } from '../study/results.js';
import { plottedIn, sweptAxes, type StudyHeader } from '../study/study.js';
import { formatParams, formatQuantity } from '../study/units.js';

const MAX_LINES = 10;

/** The points at which one thing was found. */
interface Tally {
  points: number;
  lastPoint: number;
  /** The first row with a note, or the one that is furthest off. */
  row: Row;
  size: number;
  truth?: Row;
}

/** Watches a study's rows go by, for the plotted values of models that carry a note or that the simulation contradicts. */
export class Doubts {
  readonly stream: StudyStream;
  private readonly header: StudyHeader;
  private readonly disagreements = new Map<string, Tally>();
  private readonly notes = new Map<string, Tally>();
  private points = 0;

  constructor(study: StudyStream) {
    this.header = study.header;
    this.stream = { ...study, rows: this.watch(study.rows) };
  }

  warnings(): string[] {
    return this.lines(this.disagreements, ({ row, truth = row, points }) => {
      const what = `\`${row.subject === TOTAL ? '' : `${row.subject}.`}${row.metric}\``;
      const argument = this.header.metrics.find(({ name }) => name === row.metric)?.argument;
      const place = [this.place(row), argument && `${argument.name} = ${formatQuantity(row.at ?? 0, argument.unit)}`]
        .filter(Boolean)
        .join(', ');
      const where = this.points > 1 ? ` at ${points} of ${this.points} points` : '';
      const most = place && `${points > 1 || argument ? ', most' : ','} at ${place}`;
      return `\`${row.method}\` disagrees with \`${truth.method}\` on ${what}${where}${most}: ${valueText(row)} against ${valueText(truth)}.`;
    });
  }

  modelNotes(): string[] {
    return this.lines(this.notes, ({ row, points }) => {
      const place = this.place(row);
      const more = points > 1 ? ` and ${points - 1} more ${points === 2 ? 'point' : 'points'}` : '';
      return `${row.method}${place && ` at ${place}`}${more}: ${row.note}`;
    });
  }

  private lines(tallies: Map<string, Tally>, describe: (tally: Tally) => string): string[] {
    const worst = [...tallies.values()].sort((a, b) => b.size - a.size).slice(0, MAX_LINES);
    return worst.map(describe);
  }

  private place({ params }: Row): string {
    const axes = sweptAxes(this.header);
    return formatParams(Object.fromEntries(axes.map(({ name }) => [name, params[name]])), axes);
  }

  /** The jobs of one point come together, so only those are held. */
  private async *watch(batches: StudyStream['rows']): AsyncGenerator<Row[]> {
    const isPlotted = plottedIn(this.header);
    const axes = sweptAxes(this.header);
    let [held, place]: [Row[], string | undefined] = [[], undefined];
    for await (const rows of batches) {
      const next: string | undefined =
        rows.length > 0 ? JSON.stringify(axes.map(({ name }) => rows[0].params[name])) : place;
      if (next !== place) {
        this.review(held);
        [held, place] = [[], next];
        this.points++;
      }
      held = held.concat(rows.filter(isPlotted));
      yield rows;
    }
    this.review(held);
  }

  private review(rows: Row[]): void {
    const { reference, deviations } = compare({ ...this.header, rows });
    const models = this.header.methods.filter(({ simulated }) => !simulated).map(({ name }) => name);
    for (const row of rows) {
      const deviation = deviations.get(row);
      if (deviation?.disagrees) {
        const truth = rows.find(
          ({ method, subject, metric, at }) =>
            method === reference && subject === row.subject && metric === row.metric && at === row.at,
        );
        this.count(this.disagreements, `${row.method} ${row.metric}`, {
          row,
          truth,
          size: Math.abs(deviation.relative ?? 0),
        });
      }
      const isNoted =
        row.note && row.value !== null && models.includes(row.method) && row.metric !== 'jointDistribution';
      const key = `${row.method} ${row.note}`;
      if (isNoted && (this.notes.has(key) || this.notes.size < MAX_LINES))
        this.count(this.notes, key, { row, size: 0 });
    }
  }

  private count(tallies: Map<string, Tally>, key: string, found: Pick<Tally, 'row' | 'size' | 'truth'>): void {
    const known = tallies.get(key);
    const points = (known?.points ?? 0) + Number(known?.lastPoint !== this.points);
    tallies.set(key, { ...(known && known.size >= found.size ? known : found), points, lastPoint: this.points });
  }
}
