// Builds and runs the ns-3 programs of bench/space/, with the ns-3.48 that WLAN_NS3 names.
import { execFileSync } from 'node:child_process';
import { mkdirSync, statSync } from 'node:fs';
import type { BssSettings } from '../../test/support/ns3-references.js';
import { compileWithNs3 } from './installation.js';

/** The path of the program. */
export function built(name: string): string {
  const [source, program] = [`bench/space/${name}.cc`, `.cache/ns3/${name}`];
  mkdirSync('.cache/ns3', { recursive: true });
  if ((statSync(program, { throwIfNoEntry: false })?.mtimeMs ?? 0) < statSync(source).mtimeMs)
    compileWithNs3(source, program, ['-O2']);
  return program;
}

/** The processor time for a simulated second, without set-up and warm-up, and the payload that it delivers, in b/s. */
export function ns3OnBss(settings: BssSettings, time: number): { seconds: number; throughput: number } {
  const flags = Object.entries({ ...settings, time })
    .filter(([name]) => name !== 'id' && name !== 'results')
    .map(([name, value]) => `--${name}=${value}`);
  const { cpu_s, down, up } = JSON.parse(execFileSync(built('bss'), flags, { encoding: 'utf8' }));
  return { seconds: cpu_s / time, throughput: down.throughput + up.throughput };
}
