// The cases that bench/space/space.cc and bss.cc run, as scenarios.
import { readFileSync } from 'node:fs';
import type { Network } from '../../src/engine/wifi/network.js';
import { Standalone } from '../../language-server/standalone.js';
import type { Executor } from '../../src/study/executor.js';

/** A mean, and the half-width of its 95% interval. */
type Results = Record<string, [number, number]>;

interface SpaceCase {
  id: string;
  rate: number;
  rts: number;
  nodes?: number;
  hidden?: [number, number][];
  at?: [number, number][];
  flows: [from: number, to: number, bytes: number, framesPerSecond: number][];
  results: Record<string, Results[]>;
}

type BssNumber = 'mcs' | 'width' | 'guard' | 'links' | 'stations' | 'window' | 'ofdma' | 'down' | 'up' | 'payload';
export type BssSettings = Record<BssNumber, number> & { standard: string; tid?: number };
type BssCase = BssSettings & { id: string; results: Record<string, Results> };

const CATEGORIES: Record<number, string> = { 0: 'bestEffort', 5: 'video', 6: 'voice' };

const language = new Standalone();
const executor: Executor = { size: 1, run: () => Promise.reject(new Error('These scenarios need no worker.')) };

function casesIn<Case>(name: string): Case[] {
  return JSON.parse(readFileSync(`test/fixtures/reference/${name}.json`, 'utf8'));
}

export const SPACE_CASES = casesIn<SpaceCase>('space');
export const BSS_CASES = casesIn<BssCase>('bss');
export const MORE_SPACE_CASES = casesIn<SpaceCase>('space-more');
/** Three short runs each, so their intervals are wide. */
export const MORE_BSS_CASES = casesIn<BssCase>('bss-more');

/** The first network of a scenario, at its parameters' own values or at `overrides`. */
export async function networkIn(text: string, overrides?: Record<string, string>): Promise<Network> {
  const [, name] = /^\s*network (\w+)/m.exec(text) ?? [];
  const { findings, studies } = await language.prepare(
    language.parse('case.wlan', `${text}\nstudy plain of ${name} { methods = [simulation] }`),
    { executor, overrides },
  );
  const errors = findings.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new Error(errors.map(({ message }) => message).join('\n'));
  return [...studies.values()].at(-1)?.point(0).subject.data as Network;
}

/** A flow from node 3 is the group `n3`. */
export function spaceScenario({ rate, rts, nodes, hidden = [], at, flows }: SpaceCase): string {
  const groups = Array.from({ length: nodes ?? at?.length ?? 0 }, (_, node) => {
    const [, to, bytes, frames] = flows.find(([from]) => from === node) ?? [];
    const traffic = frames ? `poisson { rate = ${frames} /s }` : 'saturated';
    const settings = [
      ...(at ? [`at = [${at[node][0]} m, ${at[node][1]} m]`] : []),
      ...(bytes ? [`to = n${to}, traffic = ${traffic}, payload = ${bytes} B`] : []),
    ];
    return `stations n${node} { ${settings.join(', ')} }`;
  });
  return `network case {
    phy = dot11a { dataRate = ${rate} Mbps }
    access = ${rts ? 'rtsCts' : 'basic'}
    ${at ? 'pathLoss = logDistance' : `hidden = [${hidden.map(([a, b]) => `[n${a}, n${b}]`).join(', ')}]`}
    ${groups.join('\n')}
  }`;
}

/** The downlink is `ap.down`, and the uplink `sta`. A saturated flow keeps 300 frames. */
export function bssScenario({
  standard,
  mcs,
  width,
  guard,
  links,
  stations,
  window,
  ofdma,
  down,
  up,
  payload,
  tid = 0,
}: BssSettings): string {
  const phy = `dot11${standard} { mcs = ${mcs}, width = ${width} MHz, guardInterval = ${guard} ns, controlRate = 24 Mbps }`;
  const sends = (rate: number, copies: number): string =>
    `traffic = ${rate < 0 ? 'saturated' : `poisson { rate = ${rate} /s }`}, buffer = ${rate < 0 ? 300 * copies : 100_000}, payload = ${payload} B, category = ${CATEGORIES[tid]}`;
  const aggregation = `aggregation = ${window ? `ampdu { maxFrames = ${window} }` : 'none'}`;
  const downlink = `${aggregation}, downlink = ofdma { users = ${ofdma || 1} }, flow down { to = sta, ${sends(down, stations)} }`;
  return `network case {
    ${links > 1 ? `link one { phy = ${phy} }\nlink two { phy = ${phy} }` : `phy = ${phy}`}
    accessPoint ap { ${down ? downlink : ''} }
    stations sta { count = ${stations}${up ? `, to = ap, ${aggregation}, ${sends(up, 1)}` : ''} }
  }`;
}
