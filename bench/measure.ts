import { spawnSync } from 'node:child_process';

/** The median wall time of `work` in milliseconds, after `warmups` untimed calls. */
export function medianMilliseconds(work: () => unknown, repeats = 9, warmups = 3): number {
  for (let i = 0; i < warmups; i++) work();
  return median(
    Array.from({ length: repeats }, () => {
      const start = performance.now();
      work();
      return performance.now() - start;
    }),
  );
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export function peakMegabytes(): number {
  return process.resourceUsage().maxRSS / 1024;
}

/** Prints one figure, and whether it meets its target. */
export function report(
  what: string,
  value: number,
  unit: string,
  target?: { atMost?: number; atLeast?: number },
): void {
  const { atMost = Infinity, atLeast = -Infinity } = target ?? {};
  const bound = target?.atMost === undefined ? `≥ ${atLeast}` : `≤ ${atMost}`;
  const verdict = target ? `target ${bound}: ${value <= atMost && value >= atLeast ? 'met' : 'MISSED'}` : '';
  const figure = value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
  console.log(`  ${what.padEnd(78)} ${figure.padStart(8)} ${unit.padEnd(6)} ${verdict}`.trimEnd());
}

const ROUNDS = 5;

/** Two costs, taken in turns, as the speed of a shared host changes from minute to minute. All three are medians. */
export function sideBySide(
  first: () => number,
  second: () => number,
): { first: number; second: number; ratio: number } {
  // So does that of each core. Where there is `taskset`, this thread and the programs that it starts stay on one.
  spawnSync('taskset', ['--cpu-list', '--pid', '0', String(process.pid)]);
  const rounds = Array.from({ length: ROUNDS }, () => [first(), second()]);
  return {
    first: median(rounds.map(([cost]) => cost)),
    second: median(rounds.map(([, cost]) => cost)),
    ratio: median(rounds.map(([a, b]) => b / a)),
  };
}
