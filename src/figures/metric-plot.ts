import type { Axis, ParamValue } from '../study/results.js';
import { categoryAxis, numericAxis, type ScaledAxis } from './axes.js';
import { distinct, extent, groupBy } from './collections.js';
import { formatParam, formatSignedPercent, joined } from './format.js';
import type { Layer, StudyData } from './layers.js';
import type { ChartAxis, LegendEntry, Plot, Point, Series, Style } from './model.js';
import { varyingTraits, type Sample, type Variant } from './samples.js';
import { colourOf, INK } from './styles.js';

const PINNED = 'pinned';
/** More markers than this run together, so they are drawn as a line. */
const MOST_MARKERS = 120;
/** A logarithmic axis shows a model down to this share of the least simulated value. */
const BELOW_SIMULATION = 1e-3;

interface PlotSpec {
  title: string;
  /** Absent for a study with no sweep, whose subjects stand side by side. */
  x?: Axis;
  y: Axis;
  region?: boolean;
}

/** The samples of one series. */
interface Strand {
  layer: Layer;
  group: string;
  samples: Sample[];
}

/** Colour tells the groups apart and stroke the methods, so the legend grows with their sum, not their product. */
export function metricPlot(data: StudyData, spec: PlotSpec, { label, samples }: Variant): Plot {
  const x = xAxisOf(spec.x, samples);
  const y = yAxisOf(spec.y, samples);
  const bars = x.axis.categories !== undefined;
  const strands = strandsOf(samples);
  const byLayer = strands.every(({ group }) => group === '');
  const colourKey = ({ layer, group }: Strand): string => (bars || byLayer ? joined(group, layer.name) : group);
  const keys = distinct(strands.map(colourKey)).filter(Boolean);
  const colourAt = (key: string): Style['colour'] => (key ? colourOf(keys.indexOf(key), keys.length) : INK);

  const series = strands.map((strand): Series => {
    const { layer, group, samples: own } = strand;
    const points = own.map((sample) => pointOf(data, sample, x.place(sample.x), y)).sort((a, b) => a.x - b.x);
    const stroke = bars ? {} : strokeOf(layer, points.length);
    return {
      label: joined(group, layer.name) + (layer.pinned ? ` (${PINNED})` : ''),
      keys: distinct([colourKey(strand), layer.name, layer.pinned ? PINNED : '']).filter(Boolean),
      style: { ...stroke, colour: colourAt(colourKey(strand)), faded: layer.pinned },
      points,
      line: layer.role === 'overlay' ? undefined : (data.study.subjectLines[own[0].row.subject] ?? data.study.line),
    };
  });
  const kind = bars ? 'bars' : spec.region ? 'region' : 'curves';
  const legend = bars || byLayer ? flatLegend(series) : factoredLegend(strands, series);
  if (strands.some(({ layer }) => layer.pinned)) {
    legend.push({ label: PINNED, style: { colour: INK, faded: true, dash: bars ? undefined : [] } });
  }
  return { kind, title: spec.title, variant: label, x: x.axis, y: y.axis, series, legend };
}

function strandsOf(samples: Sample[]): Strand[] {
  const varying = varyingTraits(samples);
  return [...groupBy(samples, (sample) => sample.layer)].flatMap(([layer, all]) =>
    [...groupBy(all, ({ traits }) => joined(...varying.map((position) => traits[position])))].map(([group, own]) => ({
      layer,
      group,
      samples: own,
    })),
  );
}

function strokeOf({ stroke }: Layer, points: number): Layer['stroke'] {
  if (stroke.marker && points > MOST_MARKERS) return { dash: [2, 2] };
  // A line of one point would be invisible.
  return stroke.dash && points === 1 ? { ...stroke, marker: 'cross' } : stroke;
}

function flatLegend(series: Series[]): LegendEntry[] {
  return [...groupBy(series, ({ keys }) => keys[0])].map(([label, [{ style }]]) => ({ label, style }));
}

function factoredLegend(strands: Strand[], series: Series[]): LegendEntry[] {
  const styled = strands.map((strand, index) => ({ ...strand, style: series[index].style }));
  const layers = [...groupBy(styled, ({ layer }) => layer.name)].map(([label, [{ style }]]) => ({
    label,
    style: { ...style, colour: INK, faded: false },
  }));
  const groups = [...groupBy(styled, ({ group }) => group)].map(([label, [{ style }]]) => ({
    label,
    style: { colour: style.colour },
  }));
  return [...layers, ...groups.filter(({ label }) => label !== '')];
}

function xAxisOf(axis: Axis | undefined, samples: Sample[]): { axis: ChartAxis; place(x: ParamValue): number } {
  const values = distinct(samples.map(({ x }) => x));
  if (axis && values.every((value) => typeof value === 'number')) {
    const scaled = numericAxis(axis, values);
    return { axis: scaled.axis, place: (x) => scaled.scale(Number(x)) };
  }
  const categories = values.map((value) => formatParam(value, axis?.unit ?? ''));
  return { axis: categoryAxis(axis?.name ?? '', categories), place: (x) => values.indexOf(x) };
}

function yAxisOf(axis: Axis, samples: Sample[]): ScaledAxis {
  const valuesOf = (some: Sample[]): number[] => some.flatMap(({ row }) => row.value ?? []);
  const measured = valuesOf(samples.filter(({ layer }) => layer.role !== 'model')).filter((value) => value > 0);
  const scaled = numericAxis(axis, valuesOf(samples), measured.length ? extent(measured)[0] * BELOW_SIMULATION : 0);
  // Bars are compared by their length, which a logarithmic axis distorts.
  if (samples.some(({ x }) => typeof x === 'string')) scaled.axis.logarithmic = false;
  return scaled;
}

function pointOf({ comparison }: StudyData, { row }: Sample, x: number, y: ScaledAxis): Point {
  const point: Point = { x, y: row.value === null ? null : y.scale(row.value) };
  if (row.ci95 !== undefined) point.ci = y.scale(row.ci95);
  if (row.note !== undefined) point.note = row.note;
  const deviation = comparison.deviations.get(row);
  if (deviation?.disagrees) {
    point.disagreement =
      deviation.relative === undefined
        ? `outside the interval of ${comparison.reference}`
        : `${formatSignedPercent(deviation.relative)} against ${comparison.reference}`;
  }
  return point;
}
