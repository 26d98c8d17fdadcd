import { describe, expect, it } from 'vitest';
import { rowOf, rowsOf, runText } from '../support/scenario.js';

// M/M/1 with a service rate of 100 a second: the delay is 1 / (100 − λ).
const SYSTEM = `param n = 10
param lambda = 1 /s
param bound = 50 ms
system q = queue { arrivals = poisson { rate = n * lambda }, service = exponential { mean = 10 ms }, buffer = infinite }`;
const study = async (body: string, methods = 'analytic') =>
  (await runText(`${SYSTEM}\nstudy s of q { methods = [${methods}]\n${body} }`))[0];

describe('expect', () => {
  it.each([
    ['delay < 12 ms', true],
    ['delay > 12 ms', false],
    ['total.delay ~ 11 ms within 2%', true],
    ['delay ~ 11 ms within 0.5%', false],
    ['delay ~ 11 ms within 0.2 ms', true],
    ['utilization ~ 0.12 within 0.03', true],
    ['utilization ~ 0.12 within 3%', false],
    ['delayTail(bound) ~ exp(-4.5) within 0.01%', true],
  ])('%s', async (condition, passed) => {
    expect((await study(`expect ${condition}`)).expectations).toMatchObject([{ text: condition, passed }]);
  });

  it('names the first point that fails, and the value there', async () => {
    const { expectations } = await study('sweep n in [10, 60, 80]\nexpect delay < 20 ms');
    expect(expectations).toMatchObject([{ passed: false, message: '`analytic` gives 25 ms at n = 60' }]);
  });

  it('fails where the value does not exist', async () => {
    expect((await study('sweep n in [10, 150]\nexpect delay > 0')).expectations[0].passed).toBe(false);
  });
});

describe('maximize', () => {
  it('finds the largest whole number at each point of a sweep, and gives the rows there', async () => {
    const result = await study('sweep bound in [21 ms, 45 ms]\nmaximize n in 1..500 while delay < bound');
    // λ < 100 − 1 / bound, which is 52.4 and 77.8.
    expect(rowsOf(result, { metric: 'n' }).map(({ value }) => value)).toEqual([52, 77]);
    expect(rowOf(result, { metric: 'delay', params: { n: 77, bound: 0.045 } }).value).toBeCloseTo(1 / 23, 9);
  });

  it('bisects a continuous parameter', async () => {
    const result = await study('maximize lambda in 1 /s..20 /s while delay < 45 ms');
    expect(rowOf(result, { metric: 'lambda' })).toMatchObject({
      value: expect.closeTo((100 - 1 / 0.045) / 10, 4),
      unit: '1/s',
    });
  });

  it.each([
    ['delay < 1 ms', null, 'fails at the lowest'],
    ['delay < 1 s', 20, 'still holds'],
  ])('says when the range is too narrow for %s', async (condition, value, note) => {
    const result = await study(`maximize n in 1..20 while ${condition}`);
    expect(rowOf(result, { metric: 'n' })).toMatchObject({ value, note: expect.stringContaining(note) });
  });

  it("keeps a simulation's whole interval under the bound", async () => {
    const result = await study('simulate { duration = 20 s }\nmaximize n in 1..90 while delay < 25 ms', 'simulation');
    const found = rowOf(result, { metric: 'n' }).value!;
    const upperEndAt = async (n: number) => {
      const { value, ci95 } = rowOf(await study(`simulate { duration = 20 s }\nsweep n in [${n}]`, 'simulation'), {
        metric: 'delay',
      });
      return value! + ci95!;
    };
    expect(await upperEndAt(found)).toBeLessThan(0.025);
    expect(await upperEndAt(found + 1)).toBeGreaterThanOrEqual(0.025);
  });
});
