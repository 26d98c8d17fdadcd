import type { MethodInfo, Results, StudyResult } from '../study/results.js';
import { describeNotice } from '../study/run/summary.js';
import { sweptAxes } from '../study/study.js';
import { formatNumber, formatQuantity } from '../study/units.js';
import { searchView } from './answers.js';
import { distinct } from './collections.js';
import { figuresOf, plottedCharts, type Wishes } from './figures.js';
import { counted, formatParam, formatPercent, joined } from './format.js';
import { studyData, type StudyData } from './layers.js';
import type { MethodView, ResultsView, StudyView, SweepView } from './model.js';
import type { Overlay } from '../formats/overlay/overlay.js';
import { placeOverlay } from './overlay-placement.js';
import { differences, type Pin } from './pins.js';
import { errorsTable, valuesTable } from './tables.js';

export interface ViewOptions {
  pins?: Pin[];
  overlays?: Overlay[];
  /** Metrics to draw besides the plotted ones, by study. */
  added?: Record<string, string[]>;
  /** Styles in place of the scenario's, by study and then by figure. */
  styles?: Record<string, Wishes['styles']>;
  /** Leaves out the tables of all values, which are most of a view. */
  withoutValues?: boolean;
}

export function viewOf(
  results: Results,
  { pins = [], overlays = [], added = {}, styles = {}, withoutValues = false }: ViewOptions = {},
): ResultsView {
  const placements = overlays.map((overlay) => placeOverlay(overlay, results.studies, overlays.length === 1));
  const [addedTo, stylesOf] = [new Map(Object.entries(added)), new Map(Object.entries(styles))];
  return {
    title: results.scenario?.file ?? results.studies.map(({ name }) => name).join(', '),
    version: results.version,
    overrides: results.scenario?.overrides ?? {},
    source: results.scenario?.text,
    studies: results.studies.map((study) => {
      const overlaid = placements.flatMap(({ rows }) => rows.get(study) ?? []);
      const pinned = pins.map((pin) => ({
        name: pin.name,
        study: pin.results.studies.find(({ name }) => name === study.name),
      }));
      const wishes = { added: addedTo.get(study.name), styles: stylesOf.get(study.name) };
      return studyView(studyData(study, overlaid, pinned), wishes, withoutValues);
    }),
    overlays: placements.map(({ view }) => view),
    pins: pins.map((pin) => ({ name: pin.name, differences: differences(pin.results, results) })),
  };
}

function studyView(data: StudyData, wishes: Wishes, withoutValues: boolean): StudyView {
  const { study } = data;
  const specs = [...plottedCharts(study), ...(wishes.added ?? []).map((name) => ({ title: name, metrics: [name] }))];
  const measured = new Set(study.rows.map(({ metric }) => metric));
  const figures = figuresOf(data, wishes);
  return {
    name: study.name,
    of: study.of,
    line: study.line,
    figures,
    sweeps: sweepViews(study),
    search: searchView(study),
    otherMetrics: [...measured].filter((name) => !figures.some((figure) => figure.name === name)),
    errors: errorsTable(data, specs),
    hasValues: [...measured].some((name) => !study.metrics.some((metric) => metric.name === name && metric.argument)),
    values: withoutValues ? undefined : valuesTable(data, distinct(specs.flatMap(({ metrics }) => metrics))),
    methods: study.methods.map((method) => methodView(study, method)),
    notices: study.notices.map((notice) => ({ severity: notice.severity, text: describeNotice(notice, study) })),
    expectations: study.expectations,
  };
}

function sweepViews(study: StudyResult): SweepView[] {
  const points = distinct(study.rows.map(({ params }) => params));
  return sweptAxes(study).flatMap(({ name, unit }) => {
    const numbers = distinct(points.map((params) => params[name])).filter((value) => typeof value === 'number');
    const values = numbers.sort((a, b) => a - b).map((value) => ({ value, text: formatParam(value, unit) }));
    return values.length > 0 ? [{ name, values }] : [];
  });
}

function methodView({ simulation }: StudyResult, { name, simulated, assumptions, residual }: MethodInfo): MethodView {
  if (!simulated || !simulation) {
    return { name, assumptions, detail: residual === undefined ? '' : `residual ${formatNumber(residual, 2)}` };
  }
  const { runs, duration, warmup, precision, seed, inSteps } = simulation;
  const time = (length: number): string => (inSteps ? counted(length, 'step') : formatQuantity(length, 's'));
  const detail = joined(
    counted(runs, 'run') + (duration === undefined ? '' : ` of ${time(duration)}`),
    warmup === undefined ? '' : `warm-up ${time(warmup)}`,
    precision === undefined ? '' : `precision ${formatPercent(precision)}`,
    `seed ${seed}`,
  );
  return { name, assumptions, detail };
}
