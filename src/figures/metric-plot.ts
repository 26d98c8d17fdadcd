import { TOTAL } from '../engine/measurement.js';
import type { Axis, ChartSpec, ParamValue } from '../study/results.js';
import { axisSettings, categoryAxis, growsByFactors, numericAxis, type ScaledAxis } from './axes.js';
import { distinct, extent } from './collections.js';
import { formatParam, formatPlace, formatSignedPercent, isBound, joined } from './format.js';
import { metricLabel, ofSubject, parameterLabel, renamer } from './labels.js';
import type { StudyData } from './layers.js';
import type { ChartAxis, Plot, Point, Series, Step } from './model.js';
import { remarksOn } from './remarks.js';
import { spreadOf, withPaired, type Sample, type Variant } from './samples.js';
import { barStyles, curveStyles, legendOf, strandsOf, type Strand } from './strands.js';

/** A logarithmic axis shows a model down to this share of the least simulated value. */
const BELOW_SIMULATION = 1e-3;
/** A measure that spans this factor gets a logarithmic axis, though nothing says that one suits it. */
const VAST = 1e4;
/** A distribution with more bars than this is drawn as steps. */
const MOST_BARS = 64;

export interface PlotSpec extends ChartSpec {
  y: Axis;
  /** `y` is the largest admissible value of a parameter. */
  region?: boolean;
}

interface XAxis {
  axis: ChartAxis;
  place(x: ParamValue): number;
}

export function metricPlot(data: StudyData, spec: PlotSpec, { label, samples }: Variant): Plot {
  const strands = strandsOf(data, spec, samples);
  const y = yAxisOf(spec, samples);
  const discrete = isDiscrete(data, spec, samples);
  const { style: wanted, yScale } = spec.settings ?? {};
  const isOnePoint = !spec.versus && samples.every((sample) => sample.x === samples[0].x);
  const suitsBars = isOnePoint || (discrete && samples.length <= MOST_BARS && !y.axis.logarithmic);
  const wantsBars = wanted ? wanted === 'bars' : suitsBars;
  const x = xAxisOf(data, spec, samples, wantsBars);
  const bars = x.axis.categories !== undefined && wanted !== 'lines' && wanted !== 'steps';
  // Bars are compared by their length, which a logarithmic axis distorts.
  if (bars && !yScale) y.axis.logarithmic = false;

  const styles = (bars ? barStyles : curveStyles)(data, strands);
  const { further, argument } = spreadOf(data.study, spec);
  const isCurve = argument !== undefined && !discrete && !spec.versus;
  const series = strands.map((strand, index): Series => {
    const { layer, groupName, layerName, samples: own } = strand;
    const points = own.map((sample) => pointOf(data, sample, x, y));
    // Against another metric, the points stay in the order of the sweep.
    if (!spec.versus) points.sort((a, b) => a.x - b.x);
    if (isCurve && y.axis.logarithmic && !y.axis.range) cutTail(points, y.axis.logRange?.[0] ?? 0);
    const isWhole = spec.region && points.every((point) => point.y === null || Number.isInteger(point.y * y.axis.size));
    const step =
      wanted === 'lines' || bars
        ? undefined
        : stepOf(points, wanted === 'steps' || discrete || Boolean(spec.y.discrete), isWhole);
    const [{ row }] = own;
    return {
      label: joined(groupName, layerName) + (layer.pin ? ` (${layer.pin.name})` : ''),
      keys: distinct([groupName, layerName, layer.pin?.name ?? '']).filter(Boolean),
      style: step && styles[index].dash ? { ...styles[index], step } : styles[index],
      points,
      params: Object.fromEntries(further.flatMap(withPaired).map(({ name }) => [name, row.params[name]])),
      isModel: layer.role === 'model',
      shaded:
        spec.region &&
        isFirstLine(
          strand,
          strands,
          styles.map(({ dash }) => dash !== undefined),
        ),
      line: layer.role === 'overlay' ? undefined : (data.study.subjectLines[row.subject] ?? data.study.line),
    };
  });
  const kind = bars ? 'bars' : spec.region ? 'region' : 'curves';
  const legend = legendOf(strands, styles, bars);
  const remarks = remarksOn(data, strands, y);
  return { kind, title: spec.title, variant: label, x: x.axis, y: y.axis, series, legend, remarks };
}

/** A tail ends with its first point below the axis. All beyond would only be more upper bounds, or empty room. */
function cutTail(points: Point[], floor: number): void {
  const last = points.findLastIndex(({ y }) => y === null || y >= floor);
  if (last >= 0) points.splice(last + 2);
}

function isFirstLine(strand: Strand, strands: Strand[], hasLine: boolean[]): boolean {
  return !strand.layer.pin && strands.find(({ group }, index) => group === strand.group && hasLine[index]) === strand;
}

/** Between two points, a region of whole numbers is known to admit only the lesser. */
function stepOf(points: Point[], isStepped: boolean, isWholeRegion = false): Step | undefined {
  if (!isWholeRegion) return isStepped ? 'middle' : undefined;
  const values = points.flatMap(({ y }) => y ?? []);
  return values[0] > values[values.length - 1] ? 'jump' : 'hold';
}

/** A value for each whole number, and none between. */
function isDiscrete({ study }: StudyData, spec: ChartSpec, samples: Sample[]): boolean {
  const { argument } = spreadOf(study, spec);
  if (!argument || argument.logarithmic || spec.versus || !samples.every(({ x }) => Number.isInteger(x))) return false;
  const values = distinct(samples.map(({ x }) => Number(x)));
  const [least, greatest] = extent(values);
  return (
    greatest - least + 1 === values.length && spec.metrics.every((name) => /distribution$|^station[A-Z]/i.test(name))
  );
}

function xAxisOf({ study }: StudyData, spec: ChartSpec, samples: Sample[], wantsBars: boolean): XAxis {
  const { argument, across } = spreadOf(study, spec);
  const settings = axisSettings(spec.settings, 'x');
  const values = distinct(samples.map(({ x }) => x));
  const numbers = values.filter((value) => typeof value === 'number');
  // The subjects of a chain's distribution are its variables.
  const subjects = distinct(samples.map(({ row }) => row.subject)).filter((subject) => subject !== TOTAL);
  const metric = study.metrics.find(({ name }) => name === spec.versus?.metric);
  const axis: Axis | undefined = metric
    ? { ...metric, label: ofSubject(metricLabel(metric, spec.versus?.subject), spec.versus?.subject) }
    : argument
      ? {
          ...argument,
          label: metricLabel(
            argument.name === 'value' && subjects.length === 1 ? { name: subjects[0], unit: '' } : argument,
          ),
        }
      : across && {
          ...across,
          label: parameterLabel(across),
          logarithmic: across.logarithmic ?? growsByFactors(numbers),
        };
  if (axis && numbers.length === values.length) {
    const scaled = numericAxis(axis, numbers, {
      ...settings,
      scale: settings.scale ?? (!metric && across?.logarithmic ? 'log' : undefined),
    });
    if (!wantsBars) return { axis: scaled.axis, place: (x) => scaled.scale(Number(x)) };
    const { name, label, unit, size } = scaled.axis;
    const names = numbers.sort((a, b) => a - b).map((value) => formatParam(scaled.scale(value), ''));
    return { axis: { ...categoryAxis(name, label, names), unit, size }, place: (x) => numbers.indexOf(Number(x)) };
  }
  const names = values.map((value) => formatParam(value, axis?.unit ?? '')).map((name) => renamer(spec)(name) ?? name);
  const label = settings.label ?? (axis?.name === 'variant' ? '' : (axis?.label ?? ''));
  return { axis: categoryAxis(axis?.name ?? '', label, names), place: (x) => values.indexOf(x) };
}

/** The axis names a subject that the scenario has picked out. */
export function valueAxis({ y, subject }: PlotSpec, samples: Sample[]): Axis {
  const subjects = distinct(samples.map(({ row }) => row.subject));
  return { ...y, label: ofSubject(metricLabel(y, subjects.length === 1 ? subjects[0] : undefined), subject) };
}

function yAxisOf(spec: PlotSpec, samples: Sample[]): ScaledAxis {
  const valuesOf = (some: Sample[]): number[] => some.flatMap(({ row }) => (isBound(row) ? row.ci95 : row.value) ?? []);
  const measured = valuesOf(samples.filter(({ layer }) => layer.role !== 'model')).filter((value) => value > 0);
  const floor = measured.length > 0 ? extent(measured)[0] * BELOW_SIMULATION : 0;
  const [least, greatest] = extent(valuesOf(samples));
  const logarithmic = spec.y.logarithmic ?? (least > 0 && greatest > VAST * least && samples[0].row.at === undefined);
  const scaled = numericAxis(
    { ...valueAxis(spec, samples), logarithmic },
    valuesOf(samples),
    axisSettings(spec.settings, 'y'),
    floor,
  );
  // Values that are all 0 or 1 are shares, and not counts.
  if (!spec.region && least >= 0 && greatest <= 1) delete scaled.axis.integer;
  return scaled;
}

function pointOf({ comparison, study }: StudyData, { row, partner, x: at }: Sample, x: XAxis, y: ScaledAxis): Point {
  const point: Point = { x: x.place(at), y: row.value === null ? null : y.scale(row.value) };
  if (row.ci95 !== undefined) point.ci = y.scale(row.ci95);
  if (row.note !== undefined) point.note = row.note;
  if (partner) point.place = formatPlace(row.params, study.sweeps.slice(0, 1));
  if (partner?.ci95 && partner.value && !x.axis.categories) point.xCi = x.place(partner.ci95);
  const deviation = comparison.deviations.get(row);
  if (deviation?.disagrees) {
    point.disagreement =
      deviation.relative === undefined
        ? `outside the interval of ${comparison.reference}`
        : `${formatSignedPercent(deviation.relative)} against ${comparison.reference}`;
  }
  return point;
}
