import { describe, expect, it } from 'vitest';
import { rowOf, runText } from '../../../../support/scenario.js';
import { expectWithin } from '../support.js';

const A = 'phy = dot11a { dataRate = 24 Mbps }';
const N = 'phy = dot11n { mcs = 7 }';
const poisson = (rate) => `traffic = poisson { rate = ${rate} /s }`;

async function studyOf(cell, methods = 'refined, simulation') {
  const [study] = await runText(`network cell { ${cell} }
    study s of cell { methods = [${methods}]\n simulate { duration = 60 s, warmup = 2 s, runs = 1 } }`);
  return study;
}

describe('refined beyond DCF, against the simulator', () => {
  it.each([
    [
      'EDCA',
      `${A}
      stations a { count = 3, category = voice, txopLimit = 0 ms, ${poisson(100)}, payload = 200 B }
      stations b { count = 3, category = bestEffort, traffic = saturated, payload = 1000 B }`,
    ],
    ['channel errors', `${A}\n stations a { count = 5, frameErrorRate = 0.2, ${poisson(200)}, payload = 1000 B }`],
    [
      'an access point',
      `${A}
      accessPoint ap { flow down { count = 6, ${poisson(120)}, payload = 1000 B } }
      stations a { count = 6, ${poisson(120)}, payload = 200 B }`,
    ],
    [
      'aggregation',
      `${N}\n stations a { count = 4, aggregation = ampdu { maxFrames = 16 }, ${poisson(900)}, payload = 1500 B }`,
    ],
    [
      'mixed sizes over an RTS threshold',
      `${A}, rtsThreshold = 500 B
      stations a { count = 5, ${poisson(300)}, payload = mix { sizes = [100 B, 1500 B], shares = [0.5, 0.5] } }`,
    ],
  ])('carries %s', async (_, cell) => {
    const study = await studyOf(cell);
    for (const [subject, metric, tolerance] of [
      ['total', 'throughput', 0.03],
      ['a', 'delay', 0.3],
    ] as const) {
      const [model, truth] = ['refined', 'simulation'].map(
        (method) => rowOf(study, { method, subject, metric }).value!,
      );
      expectWithin(model, truth, tolerance);
    }
  });
});

describe('the warning of two regimes', () => {
  const warningsAt = async (rate) => {
    const cell = `phy = dot11b { dataRate = 11 Mbps }\n stations a { count = 50, ${poisson(rate)}, payload = 1000 B }`;
    return JSON.stringify((await studyOf(cell, 'refined')).notices);
  };

  // Fifty saturated stations carry 11.4 frames a second each (ns-3), and a few busy ones about 14.
  it('comes between the capacities of a congested and a free cell', async () => {
    expect(await warningsAt(12.3)).toContain('two regimes');
  });

  it('stays away on either side', async () => {
    expect((await warningsAt(8)) + (await warningsAt(20))).not.toContain('two regimes');
  });
});
