import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { aboutDimension } from '../../language-server/catalogue/dimensions.js';
import { findPastedMatrices } from '../../language-server/syntax/pasted-matrices.js';
import type { Network } from '../../src/engine/wifi/network.js';
import { meanFrameRate } from '../../src/engine/traffic/source.js';
import { prepareText } from '../support/scenario.js';

async function valueOf(text: string, name = 'x') {
  const { evaluator, findings } = await prepareText(text);
  expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  return evaluator.valueOf(evaluator.lookup(evaluator.context.scenario, name)!);
}

async function quantityOf(expression: string, rest = '') {
  const value = await valueOf(`param x = ${expression}\n${rest}`);
  if (value.type !== 'number') throw new Error(`${expression} is no number.`);
  return [value.value, aboutDimension(value.dimension).si] as const;
}

describe('expressions', () => {
  it.each([
    ['1 + 2 * 3 ^ 2', 19, ''],
    ['-2 ^ 2', -4, ''],
    ['2 ^ 3 ^ 2', 512, ''],
    ['2 ^ -1', 0.5, ''],
    ['10 - 4 - 3', 3, ''],
    ['1 < 2 && !(2 < 1) || 0', 1, ''],
    ['0.1 + 0.2 == 0.3', 1, ''],
    ['floor(0.3 / 0.1)', 3, ''],
    ['max(1 ms, 2 us, 0)', 1e-3, 's'],
    ['min([3, 1, 2])', 1, ''],
    ['sqrt(4 s * 9 s)', 6, 's'],
    ['1 / 50 ms', 20, '1/s'],
    ['1 s / 4', 0.25, 's'],
    ['40/s', 40, '1/s'],
    ['40 / s', 40, '1/s'],
    ['7200 /h', 2, '1/s'],
    ['0.3 Mbps', 300_000, 'bit/s'],
    ['5.5 Mb/s', 5_500_000, 'bit/s'],
    ['2 Mbit/s', 2_000_000, 'bit/s'],
    ['1.5 kB', 12_000, 'bit'],
    ['500 B / 1 Mbps', 0.004, 's'],
    ['20 µs + 20 μs', 40e-6, 's'],
    ['2 W * 3 min', 360, 'J'],
    ['5%', 0.05, ''],
    ['3\u00A0ms \u2212 1\u202Fms', 0.002, 's'],
    ['1e\u22123', 0.001, ''],
    ['infinite', Infinity, ''],
  ])('%s', async (expression, value, unit) => {
    expect(await quantityOf(expression)).toEqual([value, unit]);
  });

  it('leaves units, properties and most keywords free as names', async () => {
    const names = ['s', 'ms', 'b', 'rate', 'slot', 'stations', 'methods', 'traffic', 'step', 'min', 'λ'];
    const declarations = names.map((name) => `param ${name} = 2`).join('\n');
    expect(await quantityOf(`3 s * ${names.join(' * ')}`, declarations)).toEqual([3 * 2 ** names.length, 's']);
  });

  it("agrees with JavaScript's arithmetic", async () => {
    const term = fc.tuple(fc.constantFrom('+', '-', '*', '/'), fc.integer({ min: 1, max: 99 }));
    await fc.assert(
      fc.asyncProperty(fc.array(term, { maxLength: 8 }), async (terms) => {
        const expression = `7 ${terms.flat().join(' ')}`;
        expect((await quantityOf(expression))[0]).toBe(new Function(`return ${expression}`)());
      }),
    );
  });
});

describe('load', () => {
  const sourceAt = async (traffic: string) => {
    const value = await valueOf(
      `network x { phy = dot11b, stations a { traffic = ${traffic}, load = 0.4 Mbps, payload = 500 B } }`,
    );
    return ((value as { data: Network }).data as Network).groups[0].queues[0].flows[0].source;
  };

  it("scales an MMPP's arrivals and leaves its switching", async () => {
    const source = await sourceAt('mmpp { switching = [[_, 1], [3, _]], rates = [8, 4], batch = [0.5, 0.5] }');
    expect(meanFrameRate(source)).toBeCloseTo(100, 10);
    expect(source).toMatchObject({ D: { 0: [{ 1: 1 }, { 0: 3 }] } });
  });

  it("scales a BMAP's time", async () => {
    // π = (3/4, 1/4), so it brings 7 frames a second as written.
    const source = await sourceAt('bmap { D = [[[_, 1], [3, _]], [[8, 0], [0, 4]]] }');
    expect(source).toMatchObject({
      D: { 0: [{ 1: expect.closeTo(100 / 7, 10) }, { 0: expect.closeTo(300 / 7, 10) }] },
    });
  });
});

describe('sweeps', () => {
  const pointsOf = async (sweeps: string, overrides?: Record<string, string>) => {
    const text = `param a = 1 Mbps\nparam n = 1\ntraffic one = cbr { interval = 1 s }\ntraffic two = poisson { rate = 1 /s }\nparam t = one
      network cell { phy = dot11b, stations all { traffic = t, payload = 1 B } }\nstudy x of cell { ${sweeps} }`;
    const [study] = (await prepareText(text, { overrides })).studies.values();
    return Array.from({ length: study.size }, (_, i) => Object.values(study.point(i).params).join(' '));
  };

  it.each([
    ['sweep a from 0.1 Mbps to 0.25 Mbps step 0.05 Mbps', ['100000', '150000', '200000', '250000']],
    ['sweep a from 1 Mbps to 3 Mbps', ['1000000', '2000000', '3000000']],
    ['sweep n from 0.3 to -0.1 step -0.1', ['0.3', '0.2', '0.1', '0', '-0.1']],
    ['sweep n in [2, infinite]', ['2', 'infinite']],
    ['sweep n from 1 to 2, sweep t in [one, two]', ['1 one', '2 one', '1 two', '2 two']],
  ])('%s', async (sweeps, points) => {
    expect(await pointsOf(sweeps)).toEqual(points);
  });

  it('are pinned by an override', async () => {
    expect(await pointsOf('sweep n from 1 to 2, sweep t in [one, two]', { t: 'two' })).toEqual(['1 two', '2 two']);
  });
});

it.each([
  ['[1 -2; 3 4]', '[[1, -2], [3, 4]]'],
  ['[\n -1.5e-1  2\n 3 _\n]', '[[-1.5e-1, 2], [3, _]]'],
  ['[1 2 ...\n 3]', '[1, 2, 3]'],
  ['[[-1.  1.]\n [ 2. -2.]]', '[[-1, 1], [2, -2]]'],
  ['np.array([[1., 2.], [3., 4.]])', '[[1, 2], [3, 4]]'],
  ['[[1 2; 3 4], [5 6; 7 8]]', '[[[1, 2], [3, 4]], [[5, 6], [7, 8]]]'],
])('converts the pasted matrix %j', (pasted, converted) => {
  expect(findPastedMatrices(pasted)).toEqual([{ start: 0, end: pasted.length, converted }]);
});
