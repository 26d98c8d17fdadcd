import { roundUp } from '../../engine/numerics/grids.js';
import { describeTraffic, isRenewal, MOST_SAMPLED_BATCHES, simulateTraffic } from '../../engine/traffic/describe.js';
import { memoryTime } from '../../engine/traffic/memory-time.js';
import { TRAFFIC_METRICS } from '../../engine/traffic/metrics.js';
import type { Source } from '../../engine/traffic/source.js';
import { drawRate, longestWindow, meanGap } from '../../engine/traffic/time-scales.js';
import { listMetrics, type SubjectType } from '../subject.js';

function objection(source: Source): string | undefined {
  return source.kind === 'saturated' ? 'a saturated source has no arrivals to describe' : undefined;
}

/** A recording is played once. A model runs for 100,000 batches or more, to outlast its memory. */
function defaultDuration(source: Source): number {
  if (source.kind === 'saturated') return 1;
  const gap = meanGap(source);
  const wanted =
    source.kind === 'trace' ? gap * source.gaps.length : roundUp(Math.max(1e5 * gap, 200 * longestWindow(source)));
  return Math.min(wanted, roundUp(MOST_SAMPLED_BATCHES / 4 / drawRate(source)));
}

const trafficSubject: SubjectType<Source> = {
  name: 'traffic',
  methods: [
    {
      name: 'analytic',
      meaning: 'The exact statistics of a model, or those of a recording as it stands',
      assumptions: ['The traffic is stationary.', 'Gaps lie between batches; counts are of frames.'],
      objection: (source) =>
        source.kind === 'pictures' && !isRenewal(source)
          ? 'it has no formulas for pictures with jitter, a pattern or levels'
          : objection(source),
      solve: (source, { curves }) => ({ measurements: describeTraffic(source, curves) }),
    },
    {
      name: 'simulation',
      meaning: 'The statistics of sampled arrivals',
      assumptions: ['Each run starts in the stationary state; a recording starts at a random instant and loops.'],
      objection,
      simulate: (source, settings, { curves }) => ({ measurements: simulateTraffic(source, settings, curves) }),
      eventRate: drawRate,
    },
  ],
  defaultMethods: [['analytic'], ['simulation']],
  metrics: listMetrics(TRAFFIC_METRICS),
  defaultPlots: ['samplePath', 'idcAt', 'autocorrelation', 'gapTail'],
  defaultDuration,
  slowestTime: memoryTime,
};

export const trafficSubjects: SubjectType<unknown>[] = [trafficSubject];
