import { TOTAL } from '../engine/measurement.js';
import type { Axis, ChartSpec } from '../study/results.js';
import { formatNumber } from '../study/units.js';
import { axisSettings, categoryAxis, numericAxis } from './axes.js';
import { distinct, groupBy } from './collections.js';
import { formatPlace, joined } from './format.js';
import { parameterLabel, renamer } from './labels.js';
import type { StudyData } from './layers.js';
import type { ChartAxis, Colour, Plot, Series } from './model.js';
import { limited, samplesOf, type Sample } from './samples.js';
import { FILLS } from './styles.js';

/** A part has one colour in every breakdown. */
const PART_COLOURS = new Map<string, Colour>([...Object.entries(FILLS), ['collisions', FILLS.collision]]);

/**
 * The parts of a whole as stacked bars. Over a sweep there is a chart for each method, subject and further sweep;
 * without one, they all stand side by side.
 */
export function stackPlots(data: StudyData, spec: ChartSpec, y: Axis): Plot[] {
  const [across, ...further] = data.study.sweeps;
  const all = samplesOf(data, spec).filter(({ layer }) => !layer.pin);
  const parts = distinct(all.map(({ row }) => row.subject)).filter((subject) => subject !== TOTAL);
  const samples = parts.length === 1 ? all.filter(({ row }) => row.subject !== TOTAL) : all;
  const bySubject = distinct(samples.map(({ row }) => row.subject)).length > 1;
  const byMethod = !bySubject || distinct(samples.map(({ layer }) => layer)).length > 1;
  const whose = ({ layer, row }: Sample): string =>
    joined(byMethod ? layer.name : '', bySubject ? row.subject : '', formatPlace(row.params, further));
  if (samples.length === 0) return [];
  if (!across) {
    const names = distinct(samples.map(whose));
    const placed = samples.map((sample) => ({ ...sample, x: names.indexOf(whose(sample)) }));
    return [stackPlot(spec, '', categoryAxis('', spec.settings?.xLabel ?? '', names), y, placed)];
  }
  return limited([...groupBy(samples, whose)]).map(([variant, own]) => {
    const values = distinct(own.map(({ x }) => x));
    const numbers = values.filter((value) => typeof value === 'number');
    if (numbers.length === values.length) values.sort((a, b) => Number(a) - Number(b));
    const { axis, scale } = numericAxis({ ...across, label: parameterLabel(across) }, numbers, {
      label: spec.settings?.xLabel,
    });
    const names = values.map((value) => (typeof value === 'string' ? value : formatNumber(scale(value), 6)));
    const placed = own.map((sample) => ({ ...sample, x: values.indexOf(sample.x) }));
    return stackPlot(
      spec,
      variant,
      { ...categoryAxis(across.name, axis.label, names), unit: axis.unit, size: axis.size },
      y,
      placed,
    );
  });
}

/** Each sample's `x` is the index of its bar. */
function stackPlot(spec: ChartSpec, variant: string, x: ChartAxis, y: Axis, samples: Sample[]): Plot {
  const totals = [...groupBy(samples, (sample) => sample.x).values()].map((bar) =>
    bar.reduce((sum, { row }) => sum + (row.value ?? 0), 0),
  );
  const { axis, scale } = numericAxis(y, totals, { ...axisSettings(spec.settings, 'y'), scale: 'linear' });
  const labels = partNames(spec.metrics);
  const series = spec.metrics.flatMap((metric, index): Series[] => {
    const rows = new Map(samples.filter(({ row }) => row.metric === metric).map((sample) => [sample.x, sample.row]));
    const points = totals.map((_, bar) => ({ x: bar, y: scale(rows.get(bar)?.value ?? 0) }));
    const style = { colour: PART_COLOURS.get(labels[index]) ?? FILLS.other };
    const label = renamer(spec)(labels[index]) ?? labels[index];
    return rows.size > 0 ? [{ label, keys: [label], style, points }] : [];
  });
  return {
    kind: 'stack',
    title: spec.title,
    variant,
    x,
    y: { ...axis, logRange: undefined, integer: undefined },
    series,
    legend: series.map(({ label, style }) => ({ label, style })),
  };
}

/** Drops a first word that all share: `airtimePayload` and `airtimeIdle` become `payload` and `idle`. */
function partNames(metrics: string[]): string[] {
  const matches = metrics.map((metric) => /^([a-z]+)([A-Z].*)$/.exec(metric));
  const shared = matches.every((match) => match && match[1] === matches[0]?.[1]);
  return metrics.map((metric, index) => (shared ? (matches[index]?.[2].toLowerCase() ?? metric) : metric));
}
