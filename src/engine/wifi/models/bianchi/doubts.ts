import type { NetworkMeasurement, NetworkMetric } from '../../metrics.js';
import type { Rows } from '../unlimited/unstable-rows.js';

/** A regime in which a model was measured to be poor, and the rows that it affects. */
export interface Doubt {
  note: string;
  /** All, if absent. */
  subjects?: readonly string[];
  metrics?: (metric: NetworkMetric) => boolean;
}

/** Each doubt becomes a warning, and a note on those of its rows that have none yet. */
export function withDoubts<Solved extends Rows>(solved: Solved, doubts: readonly Doubt[]): Solved {
  if (doubts.length === 0) return solved;
  const noted = (row: NetworkMeasurement): NetworkMeasurement => {
    if (row.value === null || row.note !== undefined || row.metric === 'offered') return row;
    const doubt = doubts.find(
      ({ subjects, metrics }) => (subjects?.includes(row.subject) ?? true) && (metrics?.(row.metric) ?? true),
    );
    return doubt ? { ...row, note: doubt.note } : row;
  };
  const warnings = [...solved.warnings, ...doubts.map(({ note }) => note)];
  return { ...solved, measurements: solved.measurements.map(noted), warnings };
}
