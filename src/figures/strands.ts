import type { ChartSpec } from '../study/results.js';
import { distinct, groupBy } from './collections.js';
import { joined } from './format.js';
import { metricLabel, placeWords, renamer } from './labels.js';
import type { Layer, StudyData } from './layers.js';
import type { Colour, LegendEntry, Style } from './model.js';
import { spreadOf, varyingTraits, withPaired, type Sample } from './samples.js';
import { dashOf, DISTINCT_COLOURS, INK, markerOf, tintOf } from './styles.js';

// Which samples make a series, and how the series of a chart are told apart.

/** More markers than this run together, so only about `SPARSE_MARKERS` are drawn. */
const MOST_MARKERS = 45;
const SPARSE_MARKERS = 20;
/** Where markers only name a model's line. */
const NAMING_MARKERS = 8;

/** The samples of one series. */
export interface Strand {
  layer: Layer;
  /** What sets it apart besides its layer, as an identity and in words; empty where nothing does. */
  group: string;
  groupName: string;
  layerName: string;
  samples: Sample[];
}

export function strandsOf({ study }: StudyData, spec: ChartSpec, samples: Sample[]): Strand[] {
  const varying = varyingTraits(samples);
  const renamed = renamer(spec);
  const { further, across } = spreadOf(study, spec);
  const wordsAt = ({ row, traits }: Sample, position: number): string => {
    const sweep = further.at(position - 2) ?? across;
    if (position >= 2) return sweep ? placeWords(row.params, withPaired(sweep), renamed) : '';
    const metric = position === 1 && study.metrics.find(({ name }) => name === row.metric);
    return renamed(traits[position]) ?? (metric ? metricLabel(metric) : traits[position]);
  };
  return [...groupBy(samples, (sample) => sample.layer)].flatMap(([layer, all]) =>
    [...groupBy(all, ({ traits }) => joined(...varying.map((position) => traits[position])))].map(([group, own]) => {
      const words = joined(...varying.map((position) => wordsAt(own[0], position)));
      const groupName = renamed(group) ?? renamed(words) ?? words;
      return { layer, group, groupName, layerName: renamed(layer.name) ?? layer.name, samples: own };
    }),
  );
}

function valueCount({ samples }: Strand): number {
  return samples.filter(({ row }) => row.value !== null).length;
}

function namesOf(strands: Strand[], isWanted: (layer: Layer) => boolean): string[] {
  return distinct(strands.filter(({ layer }) => isWanted(layer)).map(({ layer }) => layer.name));
}

/** Colour goes to the groups, or where there are none, to the methods. */
function identities({ palette }: StudyData, strands: Strand[]): { colour: Colour; rank: number }[] {
  const hasGroups = strands.some(({ group }) => group !== '');
  const keyOf = ({ group, layer }: Strand): string => (hasGroups ? group : `\n${layer.name}`);
  const keys = distinct(strands.map(keyOf)).filter(Boolean);
  const known = palette.identify(keys);
  return strands.map((strand) => known[keys.indexOf(keyOf(strand))] ?? { colour: INK, rank: keys.length });
}

export function barStyles(data: StudyData, strands: Strand[]): Style[] {
  const layers = namesOf(strands, () => true);
  return identities(data, strands).map(({ colour, rank }, index) => {
    const { layer } = strands[index];
    return { colour, tint: tintOf(layers.length > 1 ? layers.indexOf(layer.name) : rank), faded: Boolean(layer.pin) };
  });
}

/**
 * Models are lines and simulations points. A group also has a marker and a dash of its own, so that it needs no
 * colour, unless several methods need them more.
 */
export function curveStyles(data: StudyData, strands: Strand[]): Style[] {
  const groups = distinct(strands.map(({ group }) => group)).filter(Boolean).length;
  const models = namesOf(strands, ({ role }) => role === 'model');
  const measured = namesOf(strands, ({ role }) => role !== 'model');
  const isRamp = groups > DISTINCT_COLOURS;
  const withLine = new Set(strands.filter((s) => s.layer.role === 'model' && valueCount(s) > 1).map((s) => s.group));

  const strokeOf = (strand: Strand, rank: number): Omit<Style, 'colour'> => {
    const { layer, group, samples } = strand;
    const dash = dashOf(groups > 0 && !isRamp && models.length <= 1 ? rank : layer.rank);
    if (layer.role === 'model') {
      // A line of one point would be invisible.
      if (valueCount(strand) === 1) return { dash, marker: groups > 0 ? markerOf(rank) : 'cross', hollow: true };
      if (groups === 0 || isRamp || models.length === 1 || measured.length > 0) return { dash };
      return { dash, marker: markerOf(rank), hollow: true, markEvery: Math.ceil(samples.length / NAMING_MARKERS) };
    }
    const byGroup = groups > 0 && measured.length <= 2;
    const hollow = layer.role === 'overlay' || (byGroup && measured.indexOf(layer.name) === 1);
    const points = { marker: markerOf(byGroup ? rank : layer.rank), ...(hollow && { hollow }) };
    const line = { dash: models.length === 0 ? dash : dashOf(2), thin: true };
    if (samples.length > MOST_MARKERS) {
      const isPath = models.length === 0 && samples.every(({ row }) => row.ci95 === undefined);
      return isPath ? line : { ...line, ...points, markEvery: Math.ceil(samples.length / SPARSE_MARKERS) };
    }
    return layer.role === 'simulation' && !withLine.has(group) && samples.length > 1 ? { ...line, ...points } : points;
  };
  return identities(data, strands).map(({ colour, rank }, index) => {
    const { pin } = strands[index].layer;
    const style = { ...strokeOf(strands[index], rank), colour, faded: Boolean(pin) };
    return pin?.rank && style.dash ? { ...style, dash: dashOf(pin.rank) } : style;
  });
}

/** With curves, it has an entry for each method and each group, so it grows with their sum and not their product. */
export function legendOf(strands: Strand[], styles: Style[], bars: boolean): LegendEntry[] {
  const styled = strands.map((strand, index) => ({ ...strand, style: { ...styles[index], faded: false } }));
  const hasGroups = strands.some(({ group }) => group !== '');
  const layers = [...groupBy(styled, ({ layerName }) => layerName)].map(([label, [{ style }]]) => ({
    label,
    // The markers on a model's lines are those of the groups.
    style: hasGroups
      ? { ...style, colour: INK, marker: style.markEvery && !style.thin ? undefined : style.marker }
      : style,
  }));
  const named = styled.filter(({ group }) => group !== '');
  const groups = [...groupBy(named, ({ groupName }) => groupName)].map(([label, own]): LegendEntry => {
    const { marker, hollow } = own.find(({ style }) => style.marker)?.style ?? {};
    const line = own.find(({ style }) => style.dash)?.style;
    return { label, isGroup: true, style: { ...(line ?? own[0].style), marker, hollow } };
  });
  const pins = new Map(strands.flatMap(({ layer: { pin } }) => (pin ? [[pin.name, pin.rank] as const] : [])));
  const pinned = [...pins].map(([label, rank]) => ({
    label,
    style: { colour: INK, faded: true, dash: bars ? undefined : dashOf(rank) },
  }));
  return [...groups, ...layers, ...pinned];
}
