// The event-driven kernel beside ns-3.48, and how its cost grows with the floor and the duration. Times are processor
// times, on one core. The ratios need WLAN_NS3, the folder of a built ns-3.48. `cells` or `flats` runs one part.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { sum } from '../src/engine/numerics/matrices.js';
import { Assembly } from '../src/engine/wifi/events/assembly.js';
import { EventSimulation } from '../src/engine/wifi/events/event-simulation.js';
import { playNetwork } from '../src/engine/wifi/kernels.js';
import type { Network } from '../src/engine/wifi/network.js';
import { Layout } from '../src/engine/wifi/space/layout.js';
import { inlineFor } from '../src/study/inlining.js';
import { BSS_CASES, bssScenario, networkIn } from '../test/support/ns3-references.js';
import { median, report, sideBySide } from './measure.js';
import { built, ns3OnBss } from './ns3/bss.js';

const FLATS = readFileSync('samples/space/flats.wlan', 'utf8');
const NS3_SECONDS = 0.2;

function play(network: Network, duration: number): void {
  playNetwork(network, { duration, warmup: 0, seed: 1, run: 0 });
}

/** Processor seconds, without set-up and warm-up, as ns-3's are taken. The median of three stretches of one run. */
function costOf(network: Network, duration: number): { perSecond: number; perFrame: number } {
  const kernel = new EventSimulation(network, { duration, warmup: 0, seed: 1, run: 0 });
  const flows = kernel.groups.flatMap(({ plans }) => plans.flatMap((plan) => plan.flows));
  kernel.measure(duration);
  const stretches = [1, 2, 3].map(() => {
    const before = process.cpuUsage();
    kernel.measure(duration);
    const { user, system } = process.cpuUsage(before);
    return { seconds: (user + system) / 1e6, frames: sum(flows.map(({ tally }) => tally.delivered)) };
  });
  return {
    perSecond: median(stretches.map(({ seconds }) => seconds / duration)),
    perFrame: median(stretches.map(({ seconds, frames }) => seconds / frames)),
  };
}

/** For a simulated second, without set-up and warm-up. */
function ns3On(flats: Network, flags: string[]): number {
  const layout = new Layout(flats, 1, 0);
  const { nodes } = layout;
  const input = [
    nodes.length,
    ...nodes.map((node) => `${(layout.channelOf(node).primary - 5e9) / 5e6} ${node.accessPoint?.index}`),
    ...nodes.map((sender) => nodes.map((listener) => layout.loss(sender, listener)).join(' ')),
  ].join('\n');
  return (
    JSON.parse(
      execFileSync(built('flats'), ['--mcs=7', '--down=200', '--up=50', `--time=${NS3_SECONDS}`, ...flags], {
        input,
        encoding: 'utf8',
      }),
    ).cpu_s / NS3_SECONDS
  );
}

function compare(what: string, own: () => number, ns3: () => number, atLeast: number): void {
  const { first, second, ratio } = sideBySide(own, process.env.WLAN_NS3 ? ns3 : () => NaN);
  report(`${what}: a simulated second`, first * 1e3, 'ms');
  if (!process.env.WLAN_NS3) return;
  report(`${what}: a simulated second in ns-3`, second, 's');
  report(`${what}: speed beside ns-3`, ratio, '×', { atLeast });
}

async function compareFlats(burst: number): Promise<void> {
  const what = `20 flats, ${burst > 1 ? `bursts of ${burst}` : 'single frames'}`;
  const flats = await networkIn(FLATS, { burst: `${burst}` });
  const own = (): number => costOf(flats, 20).perSecond;
  for (const phy of burst > 1 ? ['Yans', 'Spectrum'] : ['Yans']) {
    const flags = [`--burst=${burst}`, `--spectrum=${phy === 'Spectrum'}`];
    compare(`${what}, ${phy}WifiPhy`, own, () => ns3On(flats, flags), 200);
  }
}

function reportReach(what: string, network: Network): void {
  const { islands } = new Assembly(network, { duration: 1, warmup: 0, seed: 1, run: 0 }, {});
  const all = islands.flatMap(({ links }) => links[0].sites.map(({ radio }) => radio.neighbours));
  report(`${what}: nodes that a frame reaches`, sum(all.map(({ first, end }) => end - first)) / all.length, '');
  report(`${what}: those that can detect it`, sum(all.map(({ first, nearEnd }) => nearEnd - first)) / all.length, '');
}

async function playTheFlats(): Promise<void> {
  await compareFlats(1);
  await compareFlats(8);
  const flats = await networkIn(FLATS);
  reportReach('20 flats', flats);
  for (const [rows, columns] of [
    [2, 100],
    [20, 10],
  ]) {
    const what = `${rows} × ${columns} flats`;
    const large = await networkIn(FLATS, { rows: `${rows}`, columns: `${columns}` });
    reportReach(what, large);
    const { ratio } = sideBySide(
      () => costOf(flats, 10).perFrame,
      () => costOf(large, 1).perFrame,
    );
    report(`${what}: a frame, over that among 20`, ratio, '×', { atMost: 2 });
  }
  watchMemory(flats);
}

function watchMemory(network: Network): void {
  const [short, long] = [3, 30].map((duration) => {
    const profiler = new GCProfiler();
    profiler.start();
    let allocated = -getHeapStatistics().used_heap_size;
    play(network, duration);
    allocated += getHeapStatistics().used_heap_size;
    for (const { beforeGC, afterGC } of profiler.stop().statistics)
      allocated += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
    return { allocated, peak: process.resourceUsage().maxRSS };
  });
  report('20 flats: heap allocated for each further frame', (long.allocated - short.allocated) / (27 * 100 * 250), 'B');
  report('20 flats: peak memory after ten times the duration, over that before', long.peak / short.peak, '×', {
    atMost: 1.02,
  });
}

async function playOneCell(id: string): Promise<void> {
  const [settings] = BSS_CASES.filter((each) => each.id === id);
  const network = await networkIn(bssScenario(settings));
  compare(
    id,
    () => costOf(network, 40).perSecond,
    () => ns3OnBss(settings, NS3_SECONDS).seconds,
    500,
  );
}

inlineFor('longRuns');
if (!process.env.WLAN_NS3) console.log('  WLAN_NS3 is not set, so there are no ratios to ns-3.');
const [only] = process.argv.slice(2);
if (only !== 'flats') for (const id of ['be-two-links', 'ax-small-frames-ofdma']) await playOneCell(id);
if (only !== 'cells') await playTheFlats();
