import { spawnSync } from 'node:child_process';

const PRINT_USAGE = `import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.error('usage', JSON.stringify(process.resourceUsage())));`;

export interface Measured {
  stdout: string;
  seconds: number;
  /** The workers' are included in this and in the memory. */
  cpuSeconds: number;
  peakMegabytes: number;
}

/** Runs the built `wlan` from start to end. */
export function measureCommand(...args: string[]): Measured {
  return measureProgram('dist/wlan.cjs', args);
}

export function measureProgram(program: string, args: string[]): Measured {
  const probe = ['--import', `data:text/javascript,${encodeURIComponent(PRINT_USAGE)}`];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, [...probe, program, ...args], {
    encoding: 'utf8',
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(stderr);
  const usage = JSON.parse(/^usage (.*)/m.exec(stderr)?.[1] ?? '') as NodeJS.ResourceUsage;
  const cpuSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return { stdout, seconds, cpuSeconds, peakMegabytes: usage.maxRSS / 1024 };
}
