import { describe, expect, it } from 'vitest';
import { FUNCTIONS } from '../../../language-server/catalogue/functions.js';
import { diagnose, rowOf, rowsOf, runText } from '../../support/scenario.js';

const FLIP = 'state x in 0..1\nwhen 1: 1 /s -> x = 1 - x';

describe('a chain in the language', () => {
  it.each([
    ...[...FUNCTIONS].map(([name, { binary }]) => `${name}(x / 2${binary ? ', 0.4' : ''})`),
    '(x - 4) % 3 + 7 % x + 50% + (x * 0.1) % 0.1',
    '(x > 3 ? 1 ms : x == 3 ? 2 ms : 0) / 1 s',
    '[5, 6, 7, 8][x] + [1, 2; 3, 4][x - 2][x % 3]',
    'min(9, x, 2, 7)',
    '-x ^ 2 + +x * 3 - 1 / x',
    '(x * 0.1 == 0.3) + 2 * (x * 0.1 > 0.3) + floor(x * 0.7 / 0.1) + ceil(x * 0.1 / 0.1)',
    '!(x < 3) && (x != 3 || x <= 3) && x >= 3',
    'x * 2 ms / 1 s + x / s * 1 min',
  ])('evaluates %s as it would for a parameter', async (expression) => {
    const [study] = await runText(`
      param x = 3
      param expected = ${expression}
      dtmc c { state x in 3..3  measure m = ${expression} }
      study s of c { expect m ~ expected within 1e-12 }`);
    expect(study.expectations).toMatchObject([{ passed: true }]);
  });

  it('applies the updates of a rule at once, from the initial state', async () => {
    const [study] = await runText(`
      dtmc swap { state a in 0..5 = 4, state b in 0..5 = 1  when 1: 1 -> a = b, b = a  measure first = a }
      study s of swap { plot firstAt(1), distribution }`);
    expect(rowOf(study, { metric: 'first' }).value).toBe(2.5);
    expect(rowOf(study, { metric: 'firstAt(1)' }).value).toBe(1);
    expect(rowOf(study, { metric: 'distribution', subject: 'b', at: 4 }).value).toBe(0.5);
  });

  it('gives a measure its unit', async () => {
    const [study] = await runText(`ctmc c { ${FLIP} measure rate = x * 2 Mbps } study s of c { }`);
    expect(rowOf(study, { metric: 'rate' })).toMatchObject({ value: 1e6, unit: 'bit/s' });
  });

  it('plots the distribution of a bare matrix, and draws its diagram', async () => {
    const [study] = await runText('dtmc c { matrix = [_, 0.4; 0.25, _] } study s of c { }');
    expect(rowsOf(study, { metric: 'distribution' }).map(({ at }) => at)).toEqual([1, 2]);
    expect(study.figures).toMatchObject([
      {
        states: [{ probability: expect.closeTo(5 / 13, 12) }, { label: 'state = 2' }],
        transitions: [{ from: 0, to: 0, label: '0.6' }, { to: 1, label: '0.4' }, { label: '0.25' }, { label: '0.75' }],
      },
    ]);
  });

  it('reports a flaw that lies too deep for the check when it runs', async () => {
    const [study] = await runText(`
      ctmc c { state x in 0..50000  when 1: 1 /s -> x = x + 1  measure m = x }
      study s of c { }`);
    expect(study.notices).toMatchObject([{ severity: 'error', message: expect.stringContaining('(x = 50000)') }]);
  });

  it.each([
    [
      'ctmc',
      'state x in 0..3\nwhen 1: 1 /s -> x = x + 1',
      '3:17 error chain: In the state (x = 3), `x` would become 4',
    ],
    [
      'dtmc',
      'state x in 0..1\nwhen 1: 0.7 -> x = 1 - x\nwhen x == 1: 0.5 -> x = 0',
      '4:14 error chain: In the state (x = 1)',
    ],
    ['dtmc', 'state x in 0..1\nwhen 1: 1.5 -> x = 1 - x', '3:9 error chain: In the state (x = 0)'],
    ['ctmc', `${FLIP}\nmeasure a = b\nmeasure b = a`, 'in terms of itself'],
    ['ctmc', `${FLIP}\nmeasure a = [1][x]`, 'The index 1 is outside a list of 1'],
    ['ctmc', `${FLIP}\nmeasure a = x ? 1 s : 1 B`, 'values of one dimension'],
    [
      'dtmc',
      'matrix = [0.5, 0.5; 0.7, 0.5]',
      '2:21 error row-sum: The probabilities out of the state in row 2 add up to 1.2',
    ],
    ['ctmc', 'matrix = [-1, 2; 1, -1]', 'row-sum: Row 1 sums to 1'],
    ['ctmc', 'state x in 0..2\nmatrix = [_, 1; 1, _]', '`x` has 3 values, but the matrix has 2 rows'],
    ['ctmc', `${FLIP}\nmatrix = [_, 1; 1, _]`, 'not both'],
    ['ctmc', '', 'A chain needs `state'],
    ['ctmc', 'state x in 0..1\nwhen 1: 2 -> x = 1', '3:9 error missing-unit'],
    ['ctmc', 'state x in 0..1\nwhen 1: x + 1 -> x = 1', 'as in `(x + 1) * 1 /s`'],
    ['dtmc', FLIP, '3:9 error unit'],
    ['ctmc', `${FLIP}\nmeasure m = x + 1 s`, '4:13 error unit'],
    ['ctmc', `${FLIP}\nmeasure m = 1 / x`, '4:13 error chain: In the state (x = 0), `m` is infinite'],
    ['ctmc', `${FLIP}\nmeasure m = x\nmeasure n = m * x`, '`m` is a measure'],
    ['ctmc', `${FLIP}\nmeasure distribution = x`, 'reserved-name'],
    ['ctmc', 'state busy in 0..1\nwhen bussy < 1: 1 /s -> busy = 1', 'Did you mean `busy`?'],
    ['ctmc', 'state x in 0..1\nwhen 1: 1 /s -> y = 1', '`y` is not a state variable'],
    ['ctmc', 'state x in 0..1\nwhen 1: 1 /s -> x = 1, x = 0', '`x` is updated twice'],
    ['ctmc', 'state x in 0..1 = 2', '2:19 error range'],
    ['ctmc', 'state x in 0..1\nstate x in 0..1', '3:7 error duplicate'],
  ])('places a mistake: %s { %s }', async (time, body, message) => {
    expect(await diagnose(`${time} c {\n${body}\n}`)).toEqual([expect.stringContaining(message)]);
  });
});
