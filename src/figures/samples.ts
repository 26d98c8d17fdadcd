import { TOTAL } from '../engine/measurement.js';
import type { Axis, ChartSpec, ParamValue, Row, StudyResult } from '../study/results.js';
import { distinct, groupBy } from './collections.js';
import { quantityKey } from '../study/comparison.js';
import { formatPlace, joined } from './format.js';
import type { Layer, StudyData } from './layers.js';
import { DISTINCT_COLOURS } from './styles.js';

const MOST_VARIANTS = 60;

/** A row on its way into a chart. */
export interface Sample {
  layer: Layer;
  row: Row;
  x: ParamValue;
  /** The row that gives `x`, where one metric is drawn against another. */
  partner?: Row;
  /** What tells its series from others: its subject, its metric, then each further sweep. Empty where unknown. */
  traits: string[];
}

export interface Variant {
  label: string;
  samples: Sample[];
}

/** How a chart spreads its rows: along `across`, or a curve's `argument`, and into series by the `further` sweeps. */
export interface Spread {
  argument?: Axis;
  across?: Axis;
  further: Axis[];
}

/** A curve lies along its argument. Anything else lies along the first sweep, and without one, the subject. */
export function spreadOf({ metrics, sweeps }: StudyResult, spec: ChartSpec): Spread {
  const argument = metrics.find(({ name }) => spec.metrics.includes(name))?.argument;
  const named = sweeps.flatMap(withPaired).find(({ name }) => name === spec.across);
  const across = argument ? undefined : (named ?? sweeps.at(0));
  return { argument, across, further: sweeps.filter((sweep) => !across || !withPaired(sweep).includes(across)) };
}

export function withPaired(sweep: Axis): Axis[] {
  return [sweep, ...(sweep.paired ?? [])];
}

export function samplesOf({ study, layers }: StudyData, spec: ChartSpec): Sample[] {
  const { argument, across, further } = spreadOf(study, spec);
  const subjects = spec.subjects ?? (spec.subject === undefined ? undefined : [spec.subject]);
  return layers.flatMap((layer) => {
    const partnerOf = spec.versus && partnersIn(study, layer, spec.versus);
    return spec.metrics
      .flatMap((metric) => layer.rows.get(metric) ?? [])
      .filter(({ subject }) => subjects?.includes(subject) ?? true)
      .flatMap((row): Sample[] => {
        const x: ParamValue | undefined = argument ? row.at : across ? row.params[across.name] : row.subject;
        const subject = argument || across || partnerOf ? row.subject : '';
        const traits = [subject, row.metric, ...further.map((sweep) => formatPlace(row.params, withPaired(sweep)))];
        if (!partnerOf) return x === undefined ? [] : [{ layer, row, x, traits }];
        const partner = partnerOf(row);
        // Named values have no order to join them in, so each is a series.
        if (across && typeof x === 'string' && x !== 'infinite')
          traits.push(formatPlace(row.params, withPaired(across)));
        return partner && partner.value !== null ? [{ layer, row, x: partner.value, partner, traits }] : [];
      });
  });
}

function partnersIn(
  study: StudyResult,
  layer: Layer,
  versus: NonNullable<ChartSpec['versus']>,
): (row: Row) => Row | undefined {
  const keyOf = (row: Row, subject: string): string =>
    quantityKey(study, { ...row, subject, metric: '', at: undefined });
  const partners = new Map(layer.rows.get(versus.metric)?.map((row) => [keyOf(row, row.subject), row]));
  return (row) => partners.get(keyOf(row, versus.subject ?? row.subject));
}

/** The parts of a system and its total are on different scales, so each gets a chart. */
export function splitOffTotal(samples: Sample[]): Variant[] {
  const isTotal = ({ row }: Sample): boolean => row.subject === TOTAL;
  const parts = samples.filter((sample) => !isTotal(sample));
  const names = distinct(parts.filter(({ layer }) => layer.role !== 'overlay').map(({ row }) => row.subject));
  const totals = samples.filter(isTotal);
  if (names.length === 0 || totals.length === 0) return [{ label: '', samples }];

  const valuesOf = (some: Sample[]): string =>
    some.map(({ layer, row }) => `${layer.name} ${row.value?.toPrecision(9)}`).join();
  if (names.length === 1 && valuesOf(parts) === valuesOf(totals)) return [{ label: '', samples: parts }];
  return [
    { label: names.length === 1 ? names[0] : 'by subject', samples: parts },
    { label: TOTAL, samples: totals },
  ];
}

/** The positions of the traits in which the samples differ. */
export function varyingTraits(samples: Sample[]): number[] {
  const positions = samples[0]?.traits.map((_, position) => position) ?? [];
  return positions.filter((position) => distinct(samples.map((s) => s.traits[position]).filter(Boolean)).length > 1);
}

/** Splits a chart, a trait at a time, until its series have distinct colours or differ in one trait only. */
export function uncrowd(variant: Variant): Variant[] {
  const { samples } = variant;
  const varying = varyingTraits(samples);
  const groups = distinct(samples.filter(({ layer }) => layer.role !== 'overlay').map((s) => s.traits.join()));
  if (groups.length <= DISTINCT_COLOURS || varying.length < 2) return [variant];

  // The subject goes first, and then the last sweep.
  const position = varying[0] === 0 ? 0 : varying[varying.length - 1];
  const byTrait = groupBy(samples, (sample) => sample.traits[position]);
  const everywhere = byTrait.get('') ?? [];
  const prefix = position === 0 ? '' : variant.label;
  const split = [...byTrait].filter(([trait]) => trait !== '');
  return limited(split).flatMap(([trait, own]) =>
    uncrowd({ label: joined(prefix, trait), samples: [...own, ...everywhere] }),
  );
}

/** A figure offers only so many charts; the rows hold the rest. */
export function limited<T>(variants: T[]): T[] {
  return variants.slice(0, MOST_VARIANTS);
}
