import { describe, expect, it } from 'vitest';
import {
  BSS_CASES,
  bssScenario,
  MORE_BSS_CASES,
  MORE_SPACE_CASES,
  SPACE_CASES,
  spaceScenario,
} from '../../../support/ns3-references.js';
import { play } from './support.js';

const expectWithin = (value, [mean, interval], slack, what) =>
  expect(Math.abs(value - mean), what).toBeLessThanOrEqual(interval + slack);

describe('space agrees with ns-3.48', () => {
  it.each([...SPACE_CASES, ...MORE_SPACE_CASES])('$id', async (reference) => {
    const isClassic = SPACE_CASES.includes(reference);
    const { values } = await play(spaceScenario(reference), isClassic ? 20 : 30);
    const results = reference.results['3.48'];
    const largest = Math.max(...results.map(({ throughput }) => throughput[0]));
    reference.flows.forEach(([from], i) => {
      const [own, { throughput, delay, failure }] = [values[`n${from}`], results[i]];
      expectWithin(own.throughput, throughput, 0.03 * throughput[0] + 0.01 * largest, `n${from}.throughput`);
      expectWithin(own.collision, failure, 0.02, `n${from}.collision`);
      // The others have queues near overload, whose delays need far longer runs.
      if (delay && isClassic) expectWithin(own.delay, delay, 0.1 * delay[0], `n${from}.delay`);
    });
  });
});

it.each(['two-hidden', 'placed-hidden'])("%s gives ns-3.37's result when a drop resets the window", async (id) => {
  const reference = SPACE_CASES.find((each) => each.id === id);
  const { values } = await play(spaceScenario(reference).replace('access =', 'windowReset = drop\naccess ='), 20);
  const [first, second] = reference.results['3.37'];
  expect(values.total.throughput / (first.throughput[0] + second.throughput[0])).toBeCloseTo(1, 1);
  expectWithin(values.total.collision, first.failure, 0.01, 'collision');
});

describe('OFDMA and links agree with ns-3.48', () => {
  it.each([...BSS_CASES, ...MORE_BSS_CASES])('$id', async (reference) => {
    const { values } = await play(bssScenario(reference), reference.up ? 15 : 4);
    for (const [direction, subject, stations] of [
      ['down', 'ap.down', 1],
      ['up', 'sta', reference.stations],
    ]) {
      if (!reference[direction]) continue;
      const { throughput, delay } = reference.results[direction];
      expectWithin(stations * values[subject].throughput, throughput, 0.02 * throughput[0], `${subject}.throughput`);
      if (delay) expectWithin(values[subject].delay, delay, 0.1 * delay[0], `${subject}.delay`);
    }
  });
});
