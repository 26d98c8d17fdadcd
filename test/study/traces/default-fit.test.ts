import path from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { csvOf, film } from '../../../bench/prediction/made-up.js';
import { sum } from '../../../src/engine/numerics/matrices.js';
import { frameRate } from '../../../src/engine/traffic/bmap.js';
import { declarationOf } from '../../../src/study/traces/declaration.js';
import { fitView } from '../../../src/study/traces/fit-view.js';
import * as fitting from '../../../src/study/traces/fit.js';
import { fixturePath } from '../../formats/traces/support.js';
import { scratchFolder, wlan } from '../../support/cli.js';
import { diagnose, rowOf, runText } from '../../support/scenario.js';

it('keeps the 8.8 events a second of a call after a silence, and the fields of its JSON', () => {
  const { stdout, stderr } = wlan(['fit', fixturePath('field/fit-rate-idle-then-call.txt'), '--format', 'json']);
  const fit = JSON.parse(stdout);
  expect(frameRate(fit.D)).toBeCloseTo(211 / 23.98, 3);
  const [number, list] = [expect.any(Number), expect.any(Array)];
  expect(fit).toMatchObject({
    samples: 211,
    logLikelihood: number,
    phases: number,
    model: 'bmap',
    history: list,
    tried: list,
  });
  expect(stderr.split('\n').filter((line) => /Warning/.test(line))).toEqual([]);
});

it('replays the recorded sizes at a station that names no payload', async () => {
  const file = path.join(scratchFolder({ 'a.csv': 'time,size\n0,100\n0.5,4000\n1,700\n1.5,1200\n' }), 'a.wlan');
  const [study] = await runText(
    `traffic cut = trace { file = "a.csv", payload = 1500 B }
    network cell {
      phy = dot11a
      stations own { traffic = cut }
      stations whole { traffic = trace { file = "a.csv" }, payload = recorded }
      stations resized { traffic = cut, payload = 1000 B }
      stations faster { traffic = cut, load = 48 kbps }
    }
    study s of cell { methods = [simulation], simulate { duration = 200 s, runs = 2 } }`,
    { file },
  );
  // A loop of 2 s has 6,000 B: in four packets, or cut into six frames.
  const rates = ['own', 'whole', 'resized', 'faster'].map(
    (subject) => rowOf(study, { subject, metric: 'throughput' }).value! / 24_000,
  );
  expect(rates).toEqual([1, 1, 1, 2].map((rate) => expect.closeTo(rate, 2)));
});

describe('a fitted film', () => {
  const events = film(2, 3000);
  const place = () => ({ file: path.join(scratchFolder({ 'film.csv': csvOf(events) }), 'a.wlan') });
  const TRAFFIC = `traffic recorded = trace { file = "film.csv", payload = 1500 B }
    traffic model = fitted { trace = recorded }
    param source = model`;
  const fits = vi.spyOn(fitting, 'fitArrivals');

  it('is pictures, which load a cell as the replay does, and so does their declaration', async () => {
    expect(await diagnose(TRAFFIC, place())).toContainEqual(
      expect.stringMatching(/hint fit.*pictures with.*within 25%/),
    );
    const [[arrivals], fit] = [fits.mock.calls[0], await fits.mock.results[0].value];
    const recording = { arrivals, format: 'table', assumptions: [], warnings: [], contentKey: '', largestFlows: [] };
    const [study] = await runText(
      `${TRAFFIC}
      ${declarationOf(fit, 'pasted', 'film.csv', recording)}
      network cell { phy = dot11b, stations a { count = 5, traffic = source, payload = 1500 B, load = 0.8 Mbps } }
      study s of cell { sweep source in [recorded, model, pasted], methods = [simulation], simulate { duration = 100 s, runs = 10 } }`,
      place(),
    );
    const [replayed, fitted, pasted] = ['recorded', 'model', 'pasted'].map(
      (source) => rowOf(study, { subject: 'a', metric: 'delay', params: { source } }).value!,
    );
    expect([Math.abs(fitted / replayed - 1) < 0.25, pasted / fitted]).toEqual([true, expect.closeTo(1, 1)]);
    const { pictures } = fit;
    expect(pictures.meanBits / ((8 * sum(events.map(([, bytes]) => bytes))) / events.length)).toBeCloseTo(1, 1);
    const [view] = fitView({ name: 'x', file: 'film.csv', recording, fit }).studies;
    expect(rowOf(view, { method: 'model', metric: 'scv' }).value).toBeLessThan(0.001);
  });

  it('serves the methods that need a BMAP, at the same rate and with a warning', async () => {
    const [traffic, queue, both] = await runText(
      `${TRAFFIC}
      study t of source { sweep source in [recorded, model], methods = [analytic] }
      system q = queue { arrivals = model, service = exponential { mean = 1 ms }, buffer = 20, load = 0.5 }
      study exact of q { methods = [analytic] }
      traffic two = superposition { sources = [model, poisson { rate = 10 /s }] }
      study u of two { methods = [analytic] }`,
      place(),
    );
    const [recorded, model] = ['recorded', 'model'].map(
      (source) => rowOf(traffic, { metric: 'rate', params: { source } }).value!,
    );
    expect([model / recorded, rowOf(both, { metric: 'rate' }).value]).toEqual([
      expect.closeTo(1, 1),
      expect.closeTo(model + 10, 3),
    ]);
    expect(rowOf(queue, { metric: 'utilization' }).value! / (1 - rowOf(queue, { metric: 'loss' }).value!)).toBeCloseTo(
      0.5,
      4,
    );
    expect(queue.notices).toContainEqual(expect.objectContaining({ message: expect.stringContaining('stands in') }));
  });
});
