import { Random } from '../src/engine/numerics/random.js';
import { simulateQueue, solveQueue } from '../src/engine/queues/measure.js';
import { deterministicService, type Queue, type Service } from '../src/engine/queues/queue.js';
import { plottedDelays, plottedLengths } from '../src/engine/queues/scales.js';
import { balanced, bmapFromOnOff, type Bmap } from '../src/engine/traffic/bmap.js';
import { erlang } from '../src/engine/traffic/phase-type.js';
import { withFrameRate } from '../src/engine/traffic/source.js';
import { superposition } from '../src/engine/traffic/superposition.js';
import { medianMilliseconds, report } from './measure.js';

const EXPONENTIAL: Service = { kind: 'phaseType', ...erlang(1, 1) };
const DETERMINISTIC = deterministicService(1);

/** Every matrix is full. */
function randomBmap(phases: number, largestBatch: number): Bmap {
  const random = new Random(phases, largestBatch);
  const row = (): number[] => Array.from({ length: phases }, () => random.uniform());
  return balanced(Array.from({ length: largestBatch + 1 }, () => Array.from({ length: phases }, row)));
}

function queueOf(D: Bmap, service: Service, buffer: number, load = 0.9): Queue {
  return { arrivals: withFrameRate({ kind: 'bmap', D, loadScales: 'time' }, load), service, buffer };
}

function solving(queue: Queue): number {
  return medianMilliseconds(() => solveQueue(queue, {}), 7, 2);
}

function scaling(name: string, D: Bmap, service: Service, buffer: number): void {
  const [small, middle, large] = [buffer / 10, buffer, 10 * buffer].map((size) => solving(queueOf(D, service, size)));
  report(`${name}, K = ${buffer}`, middle, 'ms', { atMost: 100 });
  report(`  over the time at K = ${buffer / 10}`, middle / small, '×', { atMost: 15 });
  // Only the largest is too large for the allocator to reuse between repeats, so only it pays for fresh pages.
  report(`  K = ${10 * buffer}, in fresh memory, over the time at K = ${buffer}`, large / middle, '×', { atMost: 15 });
}

scaling('BMAP/M/1/K, 10 phases, batches of up to 10', randomBmap(10, 10), EXPONENTIAL, 1000);
scaling('BMAP/D/1/K, 5 phases, batches of up to 10', randomBmap(5, 10), DETERMINISTIC, 200);

const heavy = queueOf(randomBmap(10, 10), DETERMINISTIC, Infinity, 0.999);
const curves = { lengthTail: plottedLengths(heavy), delayTail: plottedDelays(heavy) };
report('BMAP/D/1, 10 phases, batches of up to 10, load 0.999', solving(heavy), 'ms');
report(
  '  with the tails of length and delay',
  medianMilliseconds(() => solveQueue(heavy, curves), 3, 1),
  'ms',
);

const calls = queueOf(superposition([{ D: bmapFromOnOff(16, 0.352, 0.65), count: 50 }]), DETERMINISTIC, Infinity);
report(
  'MMPP/D/1, 50 on/off sources',
  medianMilliseconds(() => solveQueue(calls, {}), 3, 0),
  'ms',
);

const simulated = queueOf(randomBmap(5, 10), EXPONENTIAL, 200);
const settings = { duration: 2e6, warmup: 0, seed: 1, run: 0 };
const run = medianMilliseconds(() => simulateQueue(simulated, settings, {}), 3, 1);
report('Simulation of BMAP/M/1/K, millions of frames a second', (0.9 * settings.duration) / run / 1000, '/s');
