import { describe, expect, test } from 'vitest';
import { scratchFolder, wlan } from '../support/cli.js';
import { expectClose } from '../support/queues.js';

const FILES = {
  'one.wlan': 'param rate = 100 /s\ntraffic pairs = poisson { rate = rate, batch = [0, 1] }',
  'several.wlan': 'traffic tick = cbr { interval = 1 s }\ntraffic call = onOff { rate = 3 /s, on = 3 s, off = 2 s }',
};

const run = (command: string) => wlan(command.split(' '), scratchFolder(FILES));

describe('wlan generate', () => {
  test('writes a trace that `wlan trace` reads back', () => {
    const folder = scratchFolder(FILES);
    wlan(
      ['generate', 'one.wlan', '--duration', '1 min', '--set', 'rate=200 /s', '--payload', '0.5 kB', '--out', 'a.csv'],
      folder,
    );
    const { events, duration, bytes } = JSON.parse(wlan(['trace', 'a.csv', '--format', 'json'], folder).stdout);
    expectClose(duration, 60, 0.001);
    expectClose(events, 2 * 200 * 60, 0.03);
    expect(bytes).toBe(500 * events);
  });

  test('writes a row a batch, decided by the seed', () => {
    const [first, same, other] = [1, 1, 2].map((seed) => run(`generate one.wlan --batches 2 --seed ${seed}`).stdout);
    expect(first).toMatch(/^time_s,frames\n([\d.]+,2\n){2}$/);
    expect([same === first, other === first]).toEqual([true, false]);
  });
});

describe('wlan export', () => {
  test('writes MATLAB matrices with every digit', () => {
    expect(run('export several.wlan --to matlab --traffic call').stdout.split('\n').slice(1).join('')).toBe(
      `D0 = [    ${-(1 / 3 + 3)}, ${1 / 3}    0.5, -0.5];D1 = [    3, 0    0, 0];D = {D0, D1};`,
    );
  });

  test('writes NumPy arrays', () => {
    const { stdout } = run('export one.wlan --to numpy');
    expect(stdout).toContain('D2 = np.array([\n    [100],\n], dtype=float)\nD = np.array([D0, D1, D2])');
  });
});

test.each([
  ['generate several.wlan', 'Choose `tick` or `call` with --traffic'],
  ['generate several.wlan --traffic cal', 'Did you mean `call`?'],
  ['generate one.wlan --duration 5B', "as in '10 min'"],
  ['generate one.wlan --duration 1e9', 'the limit is'],
  ['export several.wlan --to numpy --traffic tick', '`tick` has no matrices'],
])('wlan %s is refused', (command, message) => {
  expect(run(command)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});
