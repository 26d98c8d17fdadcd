import path from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { CancellationTokenSource } from 'vscode-languageserver/node.js';
import type { FitParams, FitResponse } from '../../language-server/requests/fit-protocol.js';
import { ethernet, pcap, udp } from '../formats/traces/captures.js';
import { scratchFolder } from '../support/cli.js';
import { LspClient } from '../support/lsp-client.js';
import { diagnose, inlineExecutor, rowOf, runText } from '../support/scenario.js';

const GAPS = '0.1\n0.3\n0.2\n0.6\n0.1\n0.2\n';

describe('trace and fitted', () => {
  const inFolder = (files: Record<string, string>) => ({ file: path.join(scratchFolder(files), 'a.wlan') });

  it('read a file beside the scenario, and fit its content once', async () => {
    const run = vi.spyOn(inlineExecutor, 'run');
    const text = (file: string) => `traffic x = fitted { trace = trace { file = "${file}" }, phases = 1 }
      study s of x { methods = [analytic] }`;
    const place = inFolder({ 'data/a.txt': GAPS, 'b.txt': `# a copy\n${GAPS}` });
    for (const file of ['data/a.txt', 'b.txt']) {
      expect(rowOf((await runText(text(file), place))[0], { metric: 'rate' }).value).toBeCloseTo(6 / 1.5, 3);
    }
    expect(run.mock.calls.filter(([task]) => task === 'prepareFit')).toHaveLength(1);
  });

  it('name their own properties in messages', async () => {
    const place = inFolder({ 'terse.txt': '9001\n803\n1200\n' });
    expect(await diagnose('traffic x = trace { file = "terse.txt" }', place)).toEqual([
      expect.stringMatching(/error.*terse.txt: There is no time column.*`frameRate = 30 \/s`.*`columns = "time,size"`/),
    ]);
    const [study] = await runText(
      `traffic x = trace { file = "terse.txt", frameRate = 10 /s, payload = 1 kB, sizeUnit = B }
      study s of x { methods = [analytic] }`,
      place,
    );
    expect(rowOf(study, { metric: 'rate' }).value).toBeCloseTo((10 + 1 + 2) / 0.3, 9);
  });

  it("warn when a station's payload changes the recorded bit rate", async () => {
    const place = inFolder({ 'frames.txt': '2000\n1000\n3000\n' });
    const warnings = async (settings: string) => {
      const text = `traffic x = trace { file = "frames.txt", frameRate = 10 /s, payload = 1 kB, sizeUnit = B }
        network n { phy = dot11b, stations a { traffic = x, ${settings} } }`;
      return (await diagnose(text, place)).filter((line) => line.includes('warning'));
    };
    expect(await warnings('payload = 500 B')).toEqual([
      expect.stringMatching(/160 kb\/s.*80 kb\/s.*`payload = 1000 B`/),
    ]);
    expect(await warnings('payload = 1 kB')).toEqual([]);
    expect(await warnings('payload = 500 B, load = 1 Mbps')).toEqual([]);
  });

  it('refuse to fit what is not a trace', async () => {
    expect(await diagnose('traffic x = fitted { trace = poisson { rate = 1 /s } }')).toEqual([
      expect.stringContaining('Only a `trace'),
    ]);
  });
});

describe('wlan/fitTrace', () => {
  async function start(files: Record<string, string | Uint8Array>, trusted = true) {
    const folder = scratchFolder(files);
    const client = await LspClient.start(path.join(folder, 'in'), { trusted });
    onTestFinished(() => client.stop());
    const fit = (file: string, params: Partial<FitParams> = {}, { token } = new CancellationTokenSource()) =>
      client.connection.sendRequest<FitResponse>(
        'wlan/fitTrace',
        { path: path.join(folder, file), options: {}, phases: 2, fitId: 1, ...params },
        token,
      );
    return { client, fit };
  }

  it('asks what the file leaves open, gives a declaration with a free name, and can be cancelled', async () => {
    const packets = Array.from({ length: 40 }, (_, i) => ({
      nanoseconds: i * i * 1e6,
      data: ethernet(udp(1, 2 + (i % 2))),
    }));
    const { client, fit } = await start({ 'in/call.pcap': pcap(packets), 'in/terse.txt': '9001\n803\n1200\n' });
    expect(await fit('in/terse.txt')).toMatchObject({ status: 'failed', needs: 'frameRate' });
    expect(await fit('in/call.pcap')).toMatchObject({ status: 'severalFlows', flows: [{ flow: 1 }, { flow: 2 }] });
    expect(await fit('in/call.pcap', { options: { flow: 2 }, scenarioText: 'param callFit = 1' })).toMatchObject({
      status: 'done',
      declaration: expect.stringMatching(/19 gaps.*traffic callFit2 = bmap/s),
      results: { studies: [{ methods: [{ name: 'model' }, { name: 'trace' }] }] },
    });
    const source = new CancellationTokenSource();
    client.connection.onNotification('wlan/fitProgress', () => source.cancel());
    expect(await fit('in/call.pcap', { mergeFlows: true, phases: 20 }, source)).toEqual({ status: 'cancelled' });
  });

  it('reads nothing outside an untrusted workspace', async () => {
    const { client, fit } = await start({ 'in/gaps.txt': GAPS, 'gaps.txt': GAPS }, false);
    expect(await fit('gaps.txt')).toMatchObject({ status: 'failed', message: expect.stringContaining('not trusted') });
    expect(await fit('in/gaps.txt')).toMatchObject({ status: 'done' });
    const diagnostics = await client.edit('a.wlan', 'traffic x = trace { file = "../gaps.txt" }');
    expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining('not trusted')]);
  });
});
