import { sum } from '../../engine/numerics/matrices.js';
import { arrivalsOf, defaultPayload } from '../../engine/traces/arrivals.js';
import { measuredGaps } from '../../engine/traces/fit/sample.js';
import { counted, flowName, largestFlows, TraceError, type Flow, type Trace } from '../../engine/traces/trace.js';
import { MeasuredStatistics } from '../../engine/traffic/measured-statistics.js';
import { formatNumber, formatQuantity } from '../units.js';

const FLOWS_SHOWN = 20;

/** What `wlan trace` reports, in SI units but for sizes, which are bytes. */
export interface TraceSummary extends Pick<Trace, 'format' | 'duration' | 'flows' | 'assumptions' | 'warnings'> {
  events: number;
  /** Null where the file has no sizes. */
  bytes: number | null;
  bitRate: number | null;
  /** Of the trace as it is fitted and replayed; null where it has no gap to measure. */
  statistics: {
    payload: number | null;
    rate: number;
    batchRate: number;
    meanBatch: number;
    largestBatch: number;
    gapMean: number;
    scv: number;
    lag1: number | null;
  } | null;
}

export function summaryOf(trace: Trace, payload = defaultPayload(trace)): TraceSummary {
  const { format, times, duration, sizes, flows, assumptions, warnings } = trace;
  const bytes = sizes ? sum(sizes) : null;
  const bitRate = bytes === null || duration === 0 ? null : (8 * bytes) / duration;
  const summary = {
    events: times.length,
    duration,
    bytes,
    bitRate,
    format,
    statistics: null,
    assumptions,
    warnings,
    flows,
  };
  try {
    const arrivals = arrivalsOf(trace, payload);
    const measured = new MeasuredStatistics({ ...measuredGaps(arrivals), timeScale: 1 });
    const { rate, batchRate, scv, batchSizes } = measured;
    const sizes = { meanBatch: rate / batchRate, largestBatch: batchSizes.length - 1 };
    const gaps = { gapMean: 1 / batchRate, scv, lag1: measured.autocorrelation(1) };
    return { ...summary, statistics: { payload: payload ?? null, rate, batchRate, ...sizes, ...gaps } };
  } catch (error) {
    if (!(error instanceof TraceError)) throw error;
    return { ...summary, warnings: [...warnings, error.message] };
  }
}

export function summaryText({ format, events, duration, bytes, bitRate, statistics, flows }: TraceSummary): string {
  const lines: [string, string | number | null | undefined][] = [
    ['Format', format],
    ['Events', events.toLocaleString('en-US')],
    ['Duration', `${formatNumber(duration, 10)} s`],
    ['Bytes', bytes?.toLocaleString('en-US')],
    ['Bit rate', bitRate && formatQuantity(bitRate, 'bit/s')],
  ];
  if (statistics) {
    const { payload, rate, meanBatch, largestBatch, gapMean, scv, lag1 } = statistics;
    lines.push(
      ['Frames', `${formatNumber(rate)} /s${payload ? `, cut to ${formatNumber(payload)} B` : ''}`],
      ['Batch', `mean ${formatNumber(meanBatch)}, largest ${largestBatch}`],
      ['Mean gap', formatQuantity(gapMean, 's')],
      ['Gap SCV', formatNumber(scv)],
      ['Lag-1 correlation', lag1 === null ? null : formatNumber(lag1)],
    );
  }
  const facts = lines.flatMap(([label, value]) => (value ? [`${label.padEnd(19)}${value}`] : []));
  return [...facts, ...flowLines(flows), ''].join('\n');
}

function flowLines(flows: Flow[]): string[] {
  if (flows.length === 0) return [];
  const line = (flow: string, events: string, bytes: string, name: string): string =>
    `${flow.padStart(6)}${events.padStart(12)}${bytes.padStart(16)}  ${name}`.trimEnd();
  const shown = largestFlows(flows, FLOWS_SHOWN).map((each) =>
    line(String(each.flow), each.events.toLocaleString('en-US'), each.bytes.toLocaleString('en-US'), flowName(each)),
  );
  const rest = flows.length - shown.length;
  const more = rest > 0 ? [`… and ${counted(rest, 'smaller flow')}; --format json lists them all.`] : [];
  return ['', line('Flow', 'Events', 'Bytes', ''), ...shown, ...more];
}
