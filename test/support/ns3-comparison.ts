import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { Network } from '../../src/engine/wifi/network.js';
import { simulateNetwork } from '../../src/engine/wifi/simulator/simulate.js';
import { prepareText } from './scenario.js';

// Each CSV file there is ns-3.48's output for the export of the scenario beside it; bench/ns3/record.ts writes them.
const FOLDER = 'test/fixtures/ns3/cases';

/** Our one run is this many times as long as all of ns-3's together, so that its own noise is the smaller. */
const LONGER = 4;

export const EXPORTED_CASES = readdirSync(FOLDER).flatMap((file) => /^(.*)\.wlan$/.exec(file)?.[1] ?? []);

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
  const duration = LONGER * simulation.runs * simulation.duration;
  const ours = simulateNetwork(subject.data as Network, { duration, warmup: simulation.warmup, seed: 1, run: 0 });
  return parse<Recorded>(readFileSync(`${FOLDER}/${name}.csv`), { columns: true, cast: true }).map((row) => ({
    ...row,
    ours: ours.find((each) => each.subject === row.subject && each.metric === row.metric)?.value ?? NaN,
  }));
}
