// The simulator beside ns-3 on the same scenarios, and how its cost grows with the stations and the duration.
// Times are processor times, on one core. `downlink` runs only the 802.11ax case.
import { execFileSync } from 'node:child_process';
import { getHeapStatistics, GCProfiler } from 'node:v8';
import { withFrameRate } from '../src/engine/traffic/source.js';
import type { Network } from '../src/engine/wifi/network.js';
import { simulateNetwork } from '../src/engine/wifi/simulator/simulate.js';
import { inlineFor } from '../src/study/inlining.js';
import { networkOfCase, ns3Case, type Ns3Case } from '../test/support/ns3-cases.js';
import { BSS_CASES, bssScenario, networkIn } from '../test/support/ns3-references.js';
import { median, report, sideBySide } from './measure.js';
import { ns3OnBss } from './ns3/bss.js';
import { buildNs3Scenario, ns3SecondsPerFrame } from './ns3/run.js';

const VIDEO = ns3Case('video_kmax3_K50_0.3Mbps');
const SATURATED = ns3Case('sat_b11_n50');

interface Cost {
  /** Processor seconds. */
  perDelivered: number;
  perSent: number;
}

function simulate(network: Network, duration: number, run = 0): (metric: string) => number {
  const measurements = simulateNetwork(network, { duration, warmup: 0, seed: 1, run });
  return (name) => measurements.find(({ subject, metric }) => subject === 'total' && metric === name)?.value ?? NaN;
}

/** The median of five whole runs, set-up and results included, after one that lets the compiler settle. */
function costOf(network: Network, duration: number): Cost {
  const total = simulate(network, duration);
  const perSecond = median(
    [1, 2, 3, 4, 5].map((run) => {
      const before = process.cpuUsage();
      simulate(network, duration, run);
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1e6 / duration;
    }),
  );
  const perDelivered = (perSecond * network.groups[0].queues[0].flows[0].payloads[0].bits) / total('throughput');
  return { perDelivered, perSent: perDelivered * (1 - total('collision')) };
}

/** The same cell with another number of stations, which together offer the same load. */
function resized(reference: Ns3Case, count: number, framesPerSecond = 0): Network {
  const network = networkOfCase({ ...reference, groups: [{ ...reference.groups[0], count }] });
  const [flow] = network.groups[0].queues[0].flows;
  flow.source = withFrameRate(flow.source, framesPerSecond / count);
  return network;
}

/** `ns3Cost` gives the processor seconds that ns-3 takes for a delivered frame. */
function compare(what: string, cost: () => Cost, ns3Cost: (() => number) | undefined, atLeast: number): void {
  const { first, second, ratio } = sideBySide(() => cost().perDelivered, ns3Cost ?? (() => NaN));
  report(`${what}: a delivered frame`, first * 1e9, 'ns');
  if (!ns3Cost) return;
  report(`${what}: a delivered frame in ns-3`, second * 1e6, 'µs');
  report(`${what}: speed beside ns-3`, ratio, '×', { atLeast });
}

/** Beside the system's ns-3. */
function compareDcf(): void {
  const program = buildNs3Scenario();
  if (!program)
    console.log('  ns-3 is not installed, so there are no ratios: apt-get install g++ libns3-dev libgsl-dev');
  for (const [what, reference, ns3Duration, atLeast] of [
    ['10 loaded video stations', VIDEO, 60, 1800],
    ['50 saturated stations', SATURATED, 15, 8000],
  ] as const) {
    const ns3Cost = program ? () => ns3SecondsPerFrame(program, reference, ns3Duration) : undefined;
    compare(what, () => costOf(networkOfCase(reference), 3000), ns3Cost, atLeast);
  }
}

/** Beside the ns-3.48 that WLAN_NS3 names. */
async function compareDownlink(): Promise<void> {
  const [settings] = BSS_CASES.filter(({ id }) => id === 'ax-downlink');
  const ns3Cost = (): number => {
    const { seconds, throughput } = ns3OnBss(settings, 3);
    return (seconds * 8 * settings.payload) / throughput;
  };
  if (!process.env.WLAN_NS3) console.log('  WLAN_NS3 is not set, so there is no ratio to ns-3.48.');
  const network = await networkIn(bssScenario(settings));
  const own = (): Cost => costOf(network, 300);
  compare('802.11ax downlink to 4 stations', own, process.env.WLAN_NS3 ? ns3Cost : undefined, 2000);
}

function growTheCell(): void {
  const [few, many] = [10, 1000].map((count) => costOf(resized(VIDEO, count, 750), 3000).perDelivered);
  report('Video at 3 Mb/s in all: a delivered frame at 1,000 stations, over that at 10', many / few, '×', {
    atMost: 3,
  });
  // Among 1,000 saturated stations nearly every frame collides, so the frames on the air are what counts.
  const [ten, thousand] = [costOf(resized(SATURATED, 10), 3000), costOf(resized(SATURATED, 1000), 500)];
  report('Saturated: a frame sent at 1,000 stations, over that at 10', thousand.perSent / ten.perSent, '×', {
    atMost: 3,
  });
}

/** All that a run allocates on the heap, collected or not. */
function bytesAllocated(network: Network, duration: number): number {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  simulate(network, duration);
  let bytes = getHeapStatistics().used_heap_size - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  return bytes;
}

function watchMemory(): void {
  const network = networkOfCase(VIDEO);
  const peakAfter = (duration: number): [allocated: number, peak: number] => [
    bytesAllocated(network, duration),
    process.resourceUsage().maxRSS,
  ];
  const [short, long] = [peakAfter(2000), peakAfter(20_000)];
  report('Heap allocated for each further frame', Math.max(0, long[0] - short[0]) / (18_000 * 750), 'B', {
    atMost: 0.1,
  });
  report('Peak memory after ten times the duration, over that before', long[1] / short[1], '×', { atMost: 1.02 });
}

inlineFor('longRuns');
if (process.argv.includes('downlink')) {
  await compareDownlink();
} else {
  compareDcf();
  watchMemory();
  growTheCell();
  // In a process of its own, as a command has. Code that has met other kinds of sources is up to a third slower.
  execFileSync(process.execPath, [...process.execArgv, process.argv[1], 'downlink'], { stdio: 'inherit' });
}
