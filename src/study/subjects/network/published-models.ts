import type { Network } from '../../../engine/wifi/network.js';
import type { ChartSpec } from '../../results.js';
import type { Method, Metric } from '../../subject.js';

export const publishedModels: Method<Network>[] = [];
export const publishedMetrics: Metric<Network>[] = [];
export const publishedCharts: ChartSpec[] = [];
