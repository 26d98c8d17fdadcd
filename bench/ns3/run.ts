// Builds and runs dcf.cc, the ns-3 program that the simulator is compared with.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Ns3Case } from '../../test/support/ns3-cases.js';

const SOURCE = 'bench/ns3/dcf.cc';
const PROGRAM = '.cache/ns3/dcf';
const LIBRARIES = ['ns3-wifi', 'ns3-propagation', 'ns3-mobility', 'ns3-network', 'ns3-core', 'gsl', 'gslcblas'];

/** The program's path, or nothing where there is no compiler, ns-3 or GSL. */
export function buildNs3Scenario(): string | undefined {
  const built = statSync(PROGRAM, { throwIfNoEntry: false });
  if (built && built.mtimeMs >= statSync(SOURCE).mtimeMs) return PROGRAM;
  const input = '#include <ns3/wifi-module.h>\n#include <gsl/gsl_cdf.h>\n';
  if (spawnSync('g++', ['-std=c++17', '-x', 'c++', '-M', '-'], { input }).status !== 0) return undefined;
  mkdirSync(dirname(PROGRAM), { recursive: true });
  const flags = ['-std=c++17', '-O2', SOURCE, '-o', PROGRAM, ...LIBRARIES.map((name) => `-l${name}`)];
  execFileSync('g++', flags, { stdio: 'inherit' });
  return PROGRAM;
}

/** The processor time of ns-3's event loop, without its set-up, for each frame that it delivers. */
export function ns3SecondsPerFrame(program: string, reference: Ns3Case, duration: number): number {
  const groups = reference.groups.map(
    ({ count, payloadBytes, D }) => `${count}:${payloadBytes}:${D ? `bmap:${[D[0].length, ...D.flat(2)]}` : 'sat'}`,
  );
  const options = {
    standard: reference.standard.at(-1),
    rate: reference.dataRateMbps,
    rts: Number(reference.rts),
    K: reference.buffer,
    warmup: 0,
    time: duration,
    groups: groups.join(';'),
  };
  const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
  const result: { cpu_s: number; groups: { delivered_frames: number }[] } = JSON.parse(
    execFileSync(program, flags, { encoding: 'utf8' }),
  );
  return result.cpu_s / result.groups.reduce((frames, group) => frames + group.delivered_frames, 0);
}
