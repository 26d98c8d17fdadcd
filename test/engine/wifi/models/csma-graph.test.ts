import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { errorsOf, networkOf } from '../../../../bench/space-models/compare.js';
import { spaceCases } from '../../../../bench/space-models/networks.js';
import { solveBianchi } from '../../../../src/engine/wifi/models/bianchi/bianchi.js';
import { solveCsmaGraph } from '../../../../src/engine/wifi/models/csma-graph/csma-graph.js';
import { csmaGraphObjection } from '../../../../src/engine/wifi/models/csma-graph/limits.js';
import { ProductForm, setOf } from '../../../../src/engine/wifi/models/csma-graph/product-form.js';
import { rowOf, runText } from '../../../support/scenario.js';

const SATURATED = 'traffic = saturated, payload = 1000 B';
const network = (body, phy = 'dot11a { dataRate = 24 Mbps }') => networkOf(`network n {\nphy = ${phy}\n${body}\n}`);
const row = ({ measurements }, subject, metric = 'throughput') =>
  measurements.find((each) => each.subject === subject && each.metric === metric);
const pair = (left = SATURATED, right = SATURATED) =>
  `hidden = [[left, right]]\naccessPoint ap { }\nstations left { to = ap, ${left} }\nstations right { to = ap, ${right} }`;

test('the product form equals the sum over all conflict-free sets', () => {
  const graphs = fc.record({
    weights: fc.array(fc.double({ min: 0.01, max: 80, noNaN: true }), { minLength: 8, maxLength: 8 }),
    edges: fc.array(fc.tuple(fc.nat(7), fc.nat(7)), { maxLength: 16 }),
    silent: fc.subarray([0, 1, 2, 3, 4, 5, 6, 7]),
    given: fc.subarray([0, 1, 2, 3, 4, 5, 6, 7]),
  });
  fc.assert(
    fc.property(graphs, ({ weights, edges, silent, given }) => {
      const total = (off) => {
        let sum = 0;
        for (let set = 0; set < 256; set++) {
          const has = (i) => (set >> i) & 1;
          if (off.some(has) || edges.some(([a, b]) => a !== b && has(a) && has(b))) continue;
          sum += weights.reduce((product, weight, i) => (has(i) ? product * weight : product), 1);
        }
        return sum;
      };
      const form = new ProductForm(weights.map((_, i) => edges.filter((edge) => edge.includes(i)).flat()));
      const silence = form.silence(setOf(silent), setOf(given));
      form.weigh(weights);
      expect(silence() / (total([...silent, ...given]) / total(given))).toBeCloseTo(1, 10);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test.each(['basic', 'rtsCts'])("cells on channels of their own are Bianchi's, under %s access", async (access) => {
  const cell = (name, count, channel = '') => `stations ${name} { count = ${count}, ${channel} ${SATURATED} }`;
  const both = await network(
    `access = ${access}\nwindowReset = drop\n${cell('few', 1, 'channel = 36,')}\n${cell('many', 12, 'channel = 40,')}`,
  );
  for (const [name, count] of [
    ['few', 1],
    ['many', 12],
  ]) {
    const alone = solveBianchi(await network(`access = ${access}\n${cell(name, count)}`));
    for (const metric of ['throughput', 'collision']) {
      const expected = row(alone, name, metric).value;
      expect(Math.abs(row(solveCsmaGraph(both), name, metric).value - expected)).toBeLessThanOrEqual(0.003 * expected);
    }
  }
});

test('a light load gets through whole, and no more than that', async () => {
  const light = 'traffic = poisson { rate = 20 /s }, payload = 1000 B';
  const { value, note } = row(solveCsmaGraph(await network(pair(light, light))), 'left');
  expect(value).toBeLessThanOrEqual(160_000);
  expect(value).toBeGreaterThan(159_000);
  expect(note).toBeUndefined();
});

test('it is the default for a hidden pair, and within 10% of the simulator', async () => {
  const [study] = await runText(`param mode = basic
    network n { phy = dot11a { dataRate = 24 Mbps }, access = mode\n${pair()} }
    study s of n { sweep mode in [basic, rtsCts]\nsimulate { duration = 5 s, runs = 2 } }`);
  for (const mode of ['basic', 'rtsCts']) {
    const of = (method) => rowOf(study, { method, subject: 'total', metric: 'throughput', params: { mode } });
    expect(Math.abs(of('csmaGraph').value / of('simulation').value - 1)).toBeLessThan(0.1);
    expect(of('csmaGraph').note).toBeUndefined();
  }
});

describe('it says where it is poor', () => {
  const chain = `hidden = [[a, c]]\n${['a', 'b', 'c'].map((name) => `stations ${name} { ${SATURATED}, to = ${name}r }\nstations ${name}r { }`).join('\n')}`;
  // Each of the three is 60 m from the middle, which gets −84 dBm from it.
  const star = [
    [0, 0],
    [60, 0],
    [-30, 52],
    [-30, -52],
  ].map(
    ([x, y], i) =>
      `stations s${i} { at = [${x} m, ${y} m], to = r${i}, ${SATURATED} }\nstations r${i} { at = [${x + 1} m, ${y} m] }`,
  );
  test.each([
    ['left', pair(`count = 3, ${SATURATED}`, `count = 3, ${SATURATED}`), 'hidden senders'],
    ['b', chain.replace('[[a, c]]', '[[a, c], [a, cr], [ar, c], [ar, cr]]'), 'starved'],
    ['s0', `pathLoss = logDistance\n${star.join('\n')}`, 'add up'],
    [
      'left',
      pair(
        ...Array(2).fill(
          'traffic = poisson { rate = 1 /s, batch = geometric { ratio = 0.8, max = 30 } }, payload = 100 B',
        ),
      ),
      'bursty',
    ],
  ])('%s: %#', async (subject, body, words) => {
    const solution = solveCsmaGraph(await network(body));
    expect(row(solution, subject).note).toContain(words);
    expect(solution.warnings).toContain(row(solution, subject).note);
  });
});

test.each([
  [`stations s { ${SATURATED} }`, 'this is one cell'],
  [pair(`count = 70, ${SATURATED}`), 'up to 64 nodes'],
  [pair(`category = video, ${SATURATED}`, `category = video, ${SATURATED}`), '`left` has a TXOP limit'],
  [pair(`category = background, ${SATURATED}`, `category = bestEffort, ${SATURATED}`), '`left` has a longer one'],
  [pair('traffic = poisson { rate = 9 /s }, payload = 100 B, lifetime = 5 ms'), '`left` has a `lifetime`'],
])('it refuses by name: %#', async (body, words) => {
  expect(csmaGraphObjection(await network(body))).toContain(words);
});

test('on stored simulations, cells without a note are within 10%, and all keep their median error', async () => {
  const { seed, networks, truths } = JSON.parse(readFileSync('test/fixtures/space-models.json', 'utf8'));
  const cells = [];
  // Large floors take seconds each.
  const isQuick = ({ text }) => !text.includes('pathLoss') || !text.includes('c3a');
  for (const { name, text } of spaceCases(seed, networks).filter(isQuick))
    cells.push(...errorsOf(await networkOf(text), truths[name]));
  const sizes = (some) => some.map(({ error }) => Math.abs(error)).sort((a, b) => a - b);
  const plain = sizes(cells.filter(({ note }) => !note));
  expect(plain.length).toBeGreaterThan(cells.length / 3);
  expect(plain.at(-1)).toBeLessThan(0.1);
  expect(sizes(cells)[cells.length >> 1]).toBeLessThan(0.05);
}, 120_000);
