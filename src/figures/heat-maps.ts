import { TOTAL } from '../engine/measurement.js';
import type { Axis, ParamValue } from '../study/results.js';
import { formatNumber } from '../study/units.js';
import { axisSettings, categoryAxis, numericAxis, type AxisSettings, type ScaledAxis } from './axes.js';
import { distinct, extent, groupBy } from './collections.js';
import { formatEstimate, formatPlace, isBound, joined } from './format.js';
import { metricLabel, parameterLabel, renamer } from './labels.js';
import type { StudyData } from './layers.js';
import { valueAxis, type PlotSpec } from './metric-plot.js';
import type { ChartAxis, HeatMap } from './model.js';
import { remarksOn } from './remarks.js';
import { limited, spreadOf, type Sample, type Variant } from './samples.js';
import { strandsOf } from './strands.js';

/** A logarithmic colour scale spans at most this factor. */
const DEEPEST = 1e8;

/** The sweep that would run up a heat map: the first further one with several values. */
export function upwardSweep({ study }: StudyData, spec: PlotSpec, samples: Sample[]): Axis | undefined {
  if (spec.versus) return undefined;
  const varies = ({ name }: Axis): boolean =>
    samples.some(({ row }) => row.params[name] !== samples[0].row.params[name]);
  return spreadOf(study, spec).further.find(varies);
}

/** A map for each method and subject, all on one colour scale. */
export function heatMaps(data: StudyData, spec: PlotSpec, up: Axis, variant: Variant): HeatMap[] {
  const { argument, across, further } = spreadOf(data.study, spec);
  const samples = variant.samples.filter(({ layer, row }) => !layer.pin && Object.hasOwn(row.params, up.name));
  const along = argument
    ? { ...argument, label: metricLabel(argument) }
    : across && { ...across, label: parameterLabel(across) };
  if (!along) return [];
  const x = tileAxis(
    along,
    samples.map((sample) => sample.x),
    axisSettings(spec.settings, 'x'),
  );
  const y = tileAxis(
    { ...up, label: parameterLabel(up) },
    samples.map(({ row }) => row.params[up.name]),
    axisSettings(spec.settings, 'y'),
  );
  const colour = colourAxis(
    valueAxis(spec, samples),
    samples.flatMap(({ row }) => row.value ?? []),
  );
  const others = further.filter((sweep) => sweep !== up);
  const whose = ({ layer, row }: Sample): string =>
    joined(
      layer.name,
      row.subject === TOTAL && variant.label === '' ? '' : row.subject,
      spec.metrics.length > 1 ? row.metric : '',
      formatPlace(row.params, others),
    );
  return limited([...groupBy(samples, whose)]).map(([name, own]) => ({
    kind: 'heatMap',
    title: spec.title,
    variant: name,
    x: x.axis,
    y: y.axis,
    colour: { ...colour.axis, label: joined(colour.axis.label, renamer(spec)(own[0].layer.name) ?? own[0].layer.name) },
    remarks: remarksOn(data, strandsOf(data, spec, own), colour),
    tiles: own.map(({ x: at, row }) => {
      const value = row.value === null ? null : colour.scale(row.value);
      const estimate = row.value === null ? 'none' : formatEstimate(row.value, row.unit, row.ci95);
      const place = formatPlace({ ...row.params, [along.name]: at }, [along, up]);
      return {
        x: x.values.indexOf(at),
        y: y.values.indexOf(row.params[up.name]),
        value,
        text: value === null ? '–' : isBound(row) ? '0' : formatNumber(value, 2),
        tip: `${place}: ${estimate}${row.note ? `. ${row.note}` : ''}`,
      };
    }),
  }));
}

function tileAxis(of: Axis, all: ParamValue[], { label }: AxisSettings): { axis: ChartAxis; values: ParamValue[] } {
  const values = distinct(all);
  const numbers = values.filter((value) => typeof value === 'number');
  if (numbers.length === values.length) values.sort((a, b) => Number(a) - Number(b));
  const { axis, scale } = numericAxis(of, numbers, { label });
  const names = values.map((value) => (typeof value === 'string' ? value : formatNumber(scale(value), 4)));
  return { axis: { ...categoryAxis(of.name, axis.label, names), unit: axis.unit, size: axis.size }, values };
}

/** Its range just covers the values. */
export function colourAxis(of: Axis, values: number[]): ScaledAxis {
  const { axis, scale } = numericAxis(of, values);
  const [least, greatest] = extent((axis.logarithmic ? values.filter((value) => value > 0) : values).map(scale));
  const low = axis.logarithmic ? Math.max(least, greatest / DEEPEST) : least;
  const isFlat = !(greatest - low > 1e-9 * Math.abs(greatest));
  const range: [number, number] = isFlat ? [Math.min(0, low), greatest > 0 ? greatest : 1] : [low, greatest];
  return { axis: { ...axis, range }, scale };
}
