import type { CurveRequests, RunSettings } from '../../measurement.js';
import { ModelError } from '../../model-error.js';
import type { Timeline } from '../drawings.js';
import type { NetworkMeasurement } from '../metrics.js';
import type { Network } from '../network.js';
import { isPlainCell } from '../topology.js';
import { createCell, type Cell } from './create-cell.js';
import { simulatorObjection } from './limits.js';
import { measurementsOf } from './measurements.js';

/** One run of the frame-level simulator. */
export function simulateNetwork(
  network: Network,
  settings: RunSettings,
  curves: CurveRequests = {},
): NetworkMeasurement[] {
  return measurementsOf(measuredCell(network, settings, curves), network, curves);
}

/** The same run with the same measurements, and a drawing of the few milliseconds that follow it. */
export function simulateWithTimeline(
  network: Network,
  settings: RunSettings,
  curves: CurveRequests = {},
): { measurements: NetworkMeasurement[]; timeline: Timeline } {
  const cell = measuredCell(network, settings, curves);
  return { measurements: measurementsOf(cell, network, curves), timeline: cell.recordTimeline() };
}

function measuredCell(network: Network, settings: RunSettings, curves: CurveRequests): Cell {
  if (!isPlainCell(network)) throw new Error('This kernel plays only a plain cell; `playNetwork` plays any network.');
  const objection = simulatorObjection(network);
  if (objection) throw new ModelError(`The simulator cannot play this network: ${objection}.`);
  const cell = createCell(network, settings, curves);
  cell.measure(settings.warmup);
  cell.measure(settings.duration);
  return cell;
}
