import { expect, test } from 'vitest';
import { Random } from '../../../src/engine/numerics/random.js';
import { bmapFromOnOff, bmapFromPoisson, withBatches } from '../../../src/engine/traffic/bmap.js';
import { samplerFactory } from '../../../src/engine/traffic/sampler.js';
import { meanFrameRate } from '../../../src/engine/traffic/source.js';

const SOURCES = {
  bmap: { kind: 'bmap', D: withBatches(bmapFromOnOff(20, 0.3, 0.7), () => [0.5, 0, 0.5]), loadScales: 'arrivals' },
  cbr: { kind: 'cbr', interval: 0.07 },
  trace: { kind: 'trace', gaps: Float64Array.of(0.5, 0, 0.01), batches: Uint32Array.of(1, 2, 4), timeScale: 2 },
};

// A stationary stream brings rate × t frames on average in any window, the first included.
test.each(Object.keys(SOURCES).flatMap((kind) => [0.1, 3].map((window) => [kind, window])))(
  '%s is stationary over the first %f s',
  (kind, window) => {
    const [start, copies] = [samplerFactory(SOURCES[kind]), 40_000];
    let frames = 0;
    for (let copy = 0; copy < copies; copy++) {
      for (const sampler = start(new Random(copy)); sampler.time < window; sampler.advance()) frames += sampler.frames;
    }
    expect(frames / copies / window / meanFrameRate(SOURCES[kind])).toBeCloseTo(1, 1);
  },
);

test('a trace is replayed in order, in a loop', () => {
  const sampler = samplerFactory(SOURCES.trace)(new Random(1));
  while (sampler.frames !== 1) sampler.advance();
  const first = sampler.time;
  for (const [after, frames] of [
    [0, 2],
    [0.02, 4],
    [1.02, 1],
  ]) {
    sampler.advance();
    expect([sampler.time - first, sampler.frames]).toEqual([expect.closeTo(after, 12), frames]);
  }
});

test('a source with no arrivals never fires', () => {
  expect(samplerFactory({ ...SOURCES.bmap, D: bmapFromPoisson(0) })(new Random(1)).time).toBe(Infinity);
});
