import { TOTAL } from '../engine/measurement.js';
import type { Axis, ParamValue, Row } from '../study/results.js';
import { distinct, groupBy } from './collections.js';
import { formatPlace, joined } from './format.js';
import type { Layer, StudyData } from './layers.js';
import { DISTINCT_COLOURS } from './styles.js';

const MOST_VARIANTS = 60;

/** A row on its way into a chart. */
export interface Sample {
  layer: Layer;
  row: Row;
  x: ParamValue;
  /** What tells its series from others: its subject, its metric, then each further sweep. Empty where unknown. */
  traits: string[];
}

export interface Variant {
  label: string;
  samples: Sample[];
}

/** `argument` is the x axis of a curve. Without it, the first sweep is, and without a sweep, the subject. */
export function samplesOf({ study, layers }: StudyData, metrics: string[], argument?: Axis): Sample[] {
  const across = argument ? undefined : study.sweeps[0];
  const further = study.sweeps.filter((sweep) => sweep !== across);
  return layers.flatMap((layer) =>
    metrics
      .flatMap((metric) => layer.rows.get(metric) ?? [])
      .flatMap((row) => {
        const x: ParamValue | undefined = argument ? row.at : across ? row.params[across.name] : row.subject;
        const subject = argument || across ? row.subject : '';
        const traits = [subject, row.metric, ...further.map((sweep) => formatPlace(row.params, [sweep]))];
        return x === undefined ? [] : [{ layer, row, x, traits }];
      }),
  );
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
