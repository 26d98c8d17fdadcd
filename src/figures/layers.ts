import type { Row, StudyResult } from '../study/results.js';
import { distinct, groupBy } from './collections.js';
import { compare, type Comparison } from '../study/comparison.js';
import { Palette } from './styles.js';

/** The rows of one method or one overlay. */
export interface Layer {
  name: string;
  role: 'model' | 'simulation' | 'overlay';
  /** Its place among the study's layers of lines, or of points. */
  rank: number;
  /** For earlier results. */
  pin?: { name: string; rank: number };
  /** By metric. */
  rows: Map<string, Row[]>;
}

/** All that the figures of one study are drawn from. */
export interface StudyData {
  study: StudyResult;
  layers: Layer[];
  comparison: Comparison;
  palette: Palette;
}

export interface PinnedStudy {
  name: string;
  study?: StudyResult;
}

export function studyData(study: StudyResult, overlaid: Row[] = [], pins: PinnedStudy[] = []): StudyData {
  const comparable = pins.flatMap(({ name, study: earlier }, rank) =>
    earlier && earlier.sweeps[0]?.name === study.sweeps[0]?.name ? [{ earlier, pin: { name, rank } }] : [],
  );
  const methods = [study, ...comparable.map(({ earlier }) => earlier)].flatMap((each) => each.methods);
  const namesOf = (simulated: boolean): string[] =>
    distinct(methods.filter((method) => method.simulated === simulated).map(({ name }) => name));
  const [models, simulations] = [namesOf(false), namesOf(true)];

  const layersOf = (source: StudyResult, pin?: Layer['pin']): Layer[] => {
    const byMethod = groupBy(source.rows, (row) => row.method);
    return source.methods.map(({ name, simulated }) => ({
      name,
      role: simulated ? 'simulation' : 'model',
      rank: (simulated ? simulations : models).indexOf(name),
      pin,
      rows: byMetric(byMethod.get(name) ?? []),
    }));
  };
  const overlays = [...groupBy(overlaid, (row) => row.method)].map(([name, rows], index): Layer => ({
    name,
    role: 'overlay',
    rank: simulations.length + index,
    rows: byMetric(rows),
  }));
  return {
    study,
    layers: [...layersOf(study), ...overlays, ...comparable.flatMap(({ earlier, pin }) => layersOf(earlier, pin))],
    comparison: compare(study),
    palette: new Palette(),
  };
}

function byMetric(rows: Row[]): Map<string, Row[]> {
  return groupBy(rows, (row) => row.metric);
}
