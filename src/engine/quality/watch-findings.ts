import type { CurveRequests } from '../measurement.js';
import { sum } from '../numerics/matrices.js';
import type { FlowWatch } from './flow-watch.js';
import { finding, SERIES_BINS, type Finding, type Maybe, type QualityMetric } from './metrics.js';

const NOTHING_DELIVERED = 'No frame was delivered.';
/** Below this share of the time with a known age, the mean leaves out too much. */
const ENOUGH_AGE = 0.95;

export function meanOf(total: number, count: number, note = NOTHING_DELIVERED): Maybe<number> {
  return count > 0 ? total / count : { note };
}

/** How the flows' series are shared out. */
export interface Shares {
  /** The stations that the throughput is divided among, and those that the frames in the buffers are. */
  throughput: number;
  queueLength: number;
}

/** What `curves` asks of the metrics that need a watch, over some flows together. */
export function watchFindings(flows: readonly FlowWatch[], curves: CurveRequests, shares: Shares): Finding[] {
  const sources = flows.flatMap((flow) => flow.sources);
  const overFlows = (value: (flow: FlowWatch) => number): number => sum(flows.map(value));
  const whole = overFlows(({ burstDelays }) => burstDelays.count);
  const bursts = whole + overFlows(({ brokenBursts }) => brokenBursts);
  const late = (deadline: number): number =>
    overFlows(({ burstDelays }) => burstDelays.count && burstDelays.count * burstDelays.tail(deadline));
  const series = (metric: QualityMetric, value: (bin: number) => Maybe<number>): Finding[] =>
    (curves[metric] ?? []).map((at) => {
      const bin = flows[0].binOf(flows[0].start + at);
      return finding(
        metric,
        at >= 0 && bin < SERIES_BINS ? value(bin) : { note: 'This time lies outside the run.' },
        at,
      );
    });
  const jitter = meanOf(
    sum(sources.map((source) => source.jitter)),
    sum(sources.map((source) => source.jitterSamples)),
    'No source had two frames delivered.',
  );
  const burstDelay = meanOf(
    overFlows((flow) => flow.burstDelay),
    whole,
    'No batch was delivered whole.',
  );
  return [
    ...(curves.jitter ? [finding('jitter', jitter)] : []),
    ...(curves.burstDelay ? [finding('burstDelay', burstDelay)] : []),
    ...(curves.burstMiss ?? []).map((at) => ({
      ...finding('burstMiss', meanOf(bursts - whole + late(at), bursts, 'No batch was delivered or lost.'), at),
      trials: bursts,
    })),
    ...(curves.age ? [ageOf(flows)] : []),
    ...series('throughputAt', (bin) => overFlows(({ bits, step }) => bits[bin] / step) / shares.throughput),
    ...series('queueLengthAt', (bin) => overFlows((flow) => flow.meanLengthIn(bin)) / shares.queueLength),
    ...series('delayAt', (bin) =>
      meanOf(
        overFlows(({ delays }) => delays[bin]),
        overFlows(({ frames }) => frames[bin]),
      ),
    ),
  ];
}

function ageOf(flows: readonly FlowWatch[]): Finding {
  const { start, end } = flows[0];
  const sources = flows.flatMap((flow) => flow.sources).filter(({ isSilent }) => !isSilent);
  for (const source of sources) source.ageUntil(end);
  const known = sum(sources.map(({ agedTime }) => agedTime));
  const age = finding('age', meanOf(sum(sources.map(({ ageIntegral }) => ageIntegral)), known));
  if (known === 0 || known >= ENOUGH_AGE * sources.length * (end - start)) return age;
  return {
    ...age,
    note: 'Some sources had no frame delivered for much of the run, and their age until then is left out.',
  };
}
