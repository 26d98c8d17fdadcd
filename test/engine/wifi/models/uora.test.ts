import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { errorsOf, networkOf } from '../../../../bench/space-models/compare.js';
import { uoraCases } from '../../../../bench/space-models/networks.js';
import { uoraObjection } from '../../../../src/engine/wifi/models/uora/limits.js';
import { attemptProbability } from '../../../../src/engine/wifi/models/uora/uora.js';
import { rowOf, runText } from '../../../support/scenario.js';

const PURE = 'users = 0, randomUnits = 9, interval = 0 s, edca = muEdca { timer = infinite }';
const text = (trigger = PURE, stations = 'traffic = saturated') => `network n {
  phy = dot11ax { mcs = 5 }
  accessPoint ap { uplink = trigger { ${trigger} } }
  stations s { count = 20, to = ap, payload = 200 B, ${stations} }
}`;

test('the attempt probability is that of counting every counter down', () => {
  const triggers = (ocw, units) => {
    let total = 0;
    for (let counter = 0; counter <= ocw; counter++) for (let left = counter; total++, (left -= units) > 0;);
    return total / (ocw + 1);
  };
  for (const randomUnits of [1, 4, 7, 9, 37]) {
    const mean =
      0.6 * triggers(7, randomUnits) + 0.4 * 0.6 * triggers(15, randomUnits) + 0.16 * triggers(31, randomUnits);
    expect(attemptProbability({ randomUnits, ocwMin: 7, ocwMax: 31 }, 0.4)).toBeCloseTo(1 / mean, 12);
  }
});

test.each([
  ['single frames', text()],
  ['aggregates', text(`${PURE}, grant = 1000 B`, 'traffic = saturated, aggregation = ampdu')],
])('it is the default for pure random access, and agrees with the simulator on %s', async (_, network) => {
  const [study] = await runText(`${network}\nstudy t of n { simulate { duration = 2 s, warmup = 0.1 s, runs = 2 } }`);
  for (const metric of ['throughput', 'collision']) {
    const of = (method) => rowOf(study, { method, subject: 's', metric }).value;
    expect(Math.abs(of('uora') / of('simulation') - 1)).toBeLessThan(0.03);
  }
});

test.each([
  [text(PURE.replace('users = 0, randomUnits = 9', 'users = 4, randomUnits = 5')), 'names stations'],
  [text('users = 0, randomUnits = 9, interval = 0 s'), 'only when triggered'],
  [text('users = 4, interval = 1 ms'), '`randomUnits`'],
  [text(PURE, 'traffic = poisson { rate = 5 /s }'), '`s` is not saturated'],
])('it refuses by name: %#', async (network, words) => {
  expect(uoraObjection(await networkOf(network))).toContain(words);
});

test('it is within 3% of stored simulations', async () => {
  const { seed, networks, truths } = JSON.parse(readFileSync('test/fixtures/space-models.json', 'utf8'));
  for (const { name, text } of uoraCases(seed, networks)) {
    const [{ error }] = errorsOf(await networkOf(text), truths[name]);
    expect(Math.abs(error), name).toBeLessThan(0.03);
  }
});
