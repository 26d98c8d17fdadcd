import { byName } from '../../../engine/metric.js';
import { NETWORK_METRICS, STACKS } from '../../../engine/wifi/metrics.js';
import type { ChartSpec } from '../../results.js';

export const STACKED_CHARTS = STACKS.map((title): ChartSpec => ({
  title,
  metrics: byName(NETWORK_METRICS).flatMap(([name, { partOf }]) => (partOf === title ? [name] : [])),
  stacked: true,
}));

export const NETWORK_CHARTS: ChartSpec[] = [
  ...STACKED_CHARTS,
  { title: 'crossing', metrics: ['effectiveBandwidth', 'effectiveCapacity'] },
];
