import type { Row, StudyResult } from '../study/results.js';
import { groupBy } from './collections.js';
import { compare, type Comparison } from '../study/comparison.js';
import type { Style } from './model.js';
import { dashOf, markerOf } from './styles.js';

/** The rows of one method or one overlay, which are all drawn with one kind of line or marker. */
export interface Layer {
  name: string;
  role: 'model' | 'simulation' | 'overlay';
  pinned: boolean;
  stroke: Omit<Style, 'colour'>;
  /** By metric. */
  rows: Map<string, Row[]>;
}

/** All that the figures of one study are drawn from. */
export interface StudyData {
  study: StudyResult;
  layers: Layer[];
  comparison: Comparison;
}

export function studyData(study: StudyResult, overlaid: Row[] = [], pinned?: StudyResult): StudyData {
  const comparable = pinned?.sweeps[0]?.name === study.sweeps[0]?.name ? pinned : undefined;
  const methods = [...study.methods, ...(comparable?.methods ?? [])];
  const namesOf = (simulated: boolean): string[] => [
    ...new Set(methods.filter((method) => method.simulated === simulated).map(({ name }) => name)),
  ];
  const [models, simulations] = [namesOf(false), namesOf(true)];

  const layersOf = (source: StudyResult | undefined, isPinned: boolean): Layer[] => {
    const byMethod = groupBy(source?.rows ?? [], (row) => row.method);
    return (source?.methods ?? []).map(({ name, simulated }) => ({
      name,
      role: simulated ? 'simulation' : 'model',
      pinned: isPinned,
      stroke: simulated ? { marker: markerOf(simulations.indexOf(name)) } : { dash: dashOf(models.indexOf(name)) },
      rows: byMetric(byMethod.get(name) ?? []),
    }));
  };
  const overlays = [...groupBy(overlaid, (row) => row.method)].map(([name, rows], index): Layer => ({
    name,
    role: 'overlay',
    pinned: false,
    stroke: { marker: markerOf(simulations.length + index), hollow: true },
    rows: byMetric(rows),
  }));
  return {
    study,
    layers: [...layersOf(study, false), ...overlays, ...layersOf(comparable, true)],
    comparison: compare(study),
  };
}

function byMetric(rows: Row[]): Map<string, Row[]> {
  return groupBy(rows, (row) => row.metric);
}
