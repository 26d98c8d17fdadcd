import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { sum } from '../../src/engine/numerics/matrices.js';
import type { Network } from '../../src/engine/wifi/network.js';
import { playNetwork } from '../../src/engine/wifi/kernels.js';
import { isDrawn } from '../../src/export/ns3/floor-plans.js';
import { prepareText } from './scenario.js';

// Each CSV file there is ns-3.48's output for the export of the scenario beside it; bench/ns3/record.ts writes them.
const FOLDER = 'test/fixtures/ns3';

/** We simulate this many times as long as ns-3, so that our own noise is the smaller. */
const MORE_RUNS = 4;

const casesIn = (kind: string): string[] =>
  readdirSync(`${FOLDER}/${kind}`).flatMap((file) => (file.endsWith('.wlan') ? `${kind}/${file.slice(0, -5)}` : []));

/** Plain cells, and networks with space, OFDMA or links. */
export const EXPORTED_CASES = casesIn('cases');
export const EXPORTED_FLOORS = casesIn('floors');

interface Recorded {
  subject: string;
  metric: string;
  value: number;
  ci95: number;
}

/** ns-3's rows for a case, each with our simulator's value. */
export async function compareWithNs3(name: string) {
  const [study] = (await prepareText(readFileSync(`${FOLDER}/${name}.wlan`, 'utf8'))).studies.values();
  const { subject, simulation } = study.point(0);
  const { duration, warmup, runs, seed } = simulation;
  const network = subject.data as Network;
  // Further runs would have floor plans that ns-3 has not seen.
  const [more, longer] = isDrawn(network) ? [1, MORE_RUNS] : [MORE_RUNS, 1];
  const ours = Array.from(
    { length: more * runs },
    (_, run) => playNetwork(network, { duration: longer * duration, warmup, seed, run }).measurements,
  ).flat();
  const meanOf = ({ subject, metric }: Recorded): number => {
    const values = ours.flatMap((each) =>
      each.subject === subject && each.metric === metric ? (each.value ?? []) : [],
    );
    return sum(values) / values.length;
  };
  return parse<Recorded>(readFileSync(`${FOLDER}/${name}.csv`), { columns: true, cast: true }).map((row) => ({
    ...row,
    ours: meanOf(row),
  }));
}

type Comparison = Awaited<ReturnType<typeof compareWithNs3>>[number];

/** Our value over ns-3's, less 1, and the half-width of ns-3's interval as a share. */
export interface Gap {
  subject: string;
  gap: number;
  interval?: number;
}

const gapOf = ({ subject, ours, value, ci95 }: Comparison): Gap => ({
  subject,
  gap: ours / value - 1,
  interval: ci95 / value,
});

/** Where a flow has arrivals, each side's throughput is taken as a share of what it was offered, whose noise it shares. */
export function throughputGaps(rows: Comparison[]): Gap[] {
  return rows
    .filter(({ metric }) => metric === 'throughput')
    .map((row) => {
      const offered = rows.find(({ subject, metric }) => subject === row.subject && metric === 'offered');
      return offered
        ? { subject: row.subject, gap: row.ours / offered.ours / (row.value / offered.value) - 1 }
        : gapOf(row);
    });
}

/** Of `delay`, or for a saturated flow of `accessDelay`. */
export function delayGaps(rows: Comparison[]): Gap[] {
  const withDelay = new Set(rows.filter(({ metric }) => metric === 'delay').map(({ subject }) => subject));
  return rows.filter(({ subject, metric }) => metric === (withDelay.has(subject) ? 'delay' : 'accessDelay')).map(gapOf);
}
