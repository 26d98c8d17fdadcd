import type { MethodInfo, Results, Row, StudyResult } from '../study/results.js';
import { describeNotice } from '../study/run/summary.js';
import { formatNumber, formatQuantity } from '../study/units.js';
import { distinct } from './collections.js';
import { figuresOf, plottedCharts } from './figures.js';
import { counted, formatPercent, joined } from './format.js';
import { studyData } from './layers.js';
import type { MethodView, ResultsView, StudyView } from './model.js';
import type { Overlay } from '../formats/overlay/overlay.js';
import { placeOverlay } from './overlay-placement.js';
import { errorsTable, valuesTable } from './tables.js';

export interface ViewOptions {
  /** Earlier results, drawn faded behind those of the same study. */
  pinned?: Results;
  overlays?: Overlay[];
  /** Metrics to draw besides the plotted ones, by study. */
  added?: Record<string, string[]>;
}

export function viewOf(results: Results, { pinned, overlays = [], added = {} }: ViewOptions = {}): ResultsView {
  const placements = overlays.map((overlay) => placeOverlay(overlay, results.studies, overlays.length === 1));
  const addedTo = new Map(Object.entries(added));
  return {
    title: results.scenario?.file ?? results.studies.map(({ name }) => name).join(', '),
    version: results.version,
    overrides: results.scenario?.overrides ?? {},
    source: results.scenario?.text,
    studies: results.studies.map((study) =>
      studyView(
        study,
        placements.flatMap(({ rows }) => rows.get(study) ?? []),
        pinned?.studies.find(({ name }) => name === study.name),
        addedTo.get(study.name) ?? [],
      ),
    ),
    overlays: placements.map(({ view }) => view),
  };
}

function studyView(study: StudyResult, overlaid: Row[], pinned: StudyResult | undefined, added: string[]): StudyView {
  const data = studyData(study, overlaid, pinned);
  const shown = distinct([...plottedCharts(study).flatMap(({ metrics }) => metrics), ...added]);
  const measured = new Set(study.rows.map(({ metric }) => metric));
  const figures = figuresOf(data, added);
  return {
    name: study.name,
    of: study.of,
    line: study.line,
    figures,
    otherMetrics: [...measured].filter((name) => !figures.some((figure) => figure.name === name)),
    errors: errorsTable(data, shown),
    values: valuesTable(data, shown),
    methods: study.methods.map((method) => methodView(study, method)),
    notices: study.notices.map((notice) => ({ severity: notice.severity, text: describeNotice(notice, study) })),
    expectations: study.expectations,
  };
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
