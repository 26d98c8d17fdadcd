import { readFileSync } from 'node:fs';
import { Standalone } from '../language-server/standalone.js';
import type { Executor } from '../src/study/executor.js';
import { runStudy } from '../src/study/run/run-study.js';
import { perform } from '../src/study/tasks.js';
import { median, peakMegabytes, report } from './measure.js';

const executor: Executor = { size: 1, run: (task, input) => perform(task, input, () => undefined) };
const language = new Standalone();

/** The median milliseconds from a compiled study to its rows. */
async function time(text: string, repeats = 1): Promise<number> {
  const { findings, studies } = await language.prepare(language.parse('bench.wlan', text), { executor });
  const [study] = studies.values();
  if (findings.length > 0) throw new Error(findings[0].message);
  const times: number[] = [];
  while (times.length < repeats) {
    const start = performance.now();
    const { notices } = await runStudy(study, { executor });
    times.push(performance.now() - start);
    if (notices.length > 0) throw new Error(notices[0].message);
  }
  return median(times);
}

/** Hops in a row, each with this much room, at a load of 0.95. */
function tandem(hops: number, room: number): string {
  const names = Array.from({ length: hops }, (_, hop) => `n${hop}`);
  const moves = names.map((name, hop) => {
    const next = names[hop + 1];
    const [guard, update] = next ? [` && ${next} < ${room}`, `, ${next} = ${next} + 1`] : ['', ''];
    return `when ${name} > 0${guard}: 1 /s -> ${name} = ${name} - 1${update}`;
  });
  return `ctmc hops {
    ${names.map((name) => `state ${name} in 0..${room}`).join('\n')}
    when n0 < ${room}: 0.95 /s -> n0 = n0 + 1
    ${moves.join('\n')}
    measure loss = n0 == ${room}
  }
  study s of hops { }`;
}

function multiplexer(method: string, clock: string, [video, voice, data]: number[]): string {
  return `${readFileSync('samples/multiplexers/calls.wlan', 'utf8')}
  system link = multiplexer {
    time = ${clock}, utilization = 0.8, buffer = 200, voice = phones, video = cameras, data = computers
  }
  study s of link {
    sweep video in [${video}], sweep voice in [${voice}], sweep data in [${data}]
    methods = [${method}]
  }`;
}

const CLOCKS = ['discrete', 'continuous'];

for (const clock of CLOCKS) {
  const elapsed = await time(multiplexer('twoState', clock, [10, 1550, 1380]), 9);
  report(`twoState, 10 video, 1,550 voice, 1,380 data calls, buffer 200, ${clock}`, elapsed, 'ms', { atMost: 50 });
}
for (const [hops, room] of [
  [1, 99_999],
  [2, 316],
  [5, 9],
]) {
  const what = `A chain of ${((room + 1) ** hops).toLocaleString('en-US')} states: ${hops} × 0..${room}, in tandem`;
  report(what, (await time(tandem(hops, room))) / 1000, 's', { atMost: 10 });
}
report('Peak memory over these chains', peakMegabytes(), 'MB', { atMost: 500 });
for (const clock of CLOCKS) {
  const elapsed = await time(multiplexer('exact', clock, [1, 10, 50]));
  report(`exact, 1 video, 10 voice, 50 data calls, buffer 200, ${clock}`, elapsed / 1000, 's', { atMost: 30 });
}
