import { describe, expect, it } from 'vitest';
import { scratchFolder, wlan } from '../../support/cli.js';

const network = (name, phy = 'dot11a', extra = '', group = '') =>
  `network ${name} { phy = ${phy}\n${extra}\nstations all { count = n, traffic = saturated, payload = 1000 B, ${group} } }\n`;

function exported(text, ...options) {
  const folder = scratchFolder({ 'a.wlan': `param n = 2\n${text}` });
  return { ...wlan(['export', 'a.wlan', '--to', 'ns3', ...options], folder), folder };
}

const pointsIn = (code) => [...code.matchAll(/\.cells = "(.*)"/g)].map(([, cells]) => cells);

describe('wlan export --to ns3', () => {
  const studies = `${network('cell')}${network('other')}traffic t = poisson { rate = 1 /s }
    study grow of cell { sweep n in [1, 3] }
    study once of other { }
    study ofTraffic of t { }`;

  it('exports every point of the studies of networks, and names the study that it leaves out', () => {
    const { status, stdout, stderr } = exported(studies);
    expect([status, ...pointsIn(stdout)]).toEqual([0, 'grow,1', 'grow,3', 'once,']);
    expect(stderr).toContain('`ofTraffic` is left out');
  });

  it('exports one study, or one network', () => {
    expect(pointsIn(exported(studies, '--study', 'once').stdout)).toEqual(['once']);
    expect(pointsIn(exported(studies, '--network', 'cell').stdout)).toEqual(['cell']);
    expect(pointsIn(exported(network('cell')).stdout)).toEqual(['cell']);
  });

  it('names what it plays otherwise, on standard error and in the program', () => {
    const { status, stdout, stderr } = exported(`
      ${network('cell', 'dot11ac { mcs = 0, ackRate = 54 Mbps, preamble = standard }', 'collisionWait = eifs')}
      study most of cell { maximize n in 1..9 while collision < 0.3 }`);
    expect(status).toBe(0);
    for (const name of ['`collisionWait = eifs`', '`preamble = standard`', '`ackRate`', '`maximize`', '`power`']) {
      expect(stderr).toContain(name);
      expect(stdout).toContain(name);
    }
  });

  it.each([
    [network('cell', 'timings { dataRate = 1 Mbps, slot = 20 us, sifs = 10 us, phyHeader = 0 s }'), [], '`timings`'],
    [network('cell').replace('1000 B', '9000 B'), [], "`all`: its `payload` is above ns-3's largest"],
    [`${network('cell')}study s of cell { sweep n from 1 to 501 }`, [], 'up to 500 points'],
    [network('cell'), ['--network', 'cel'], 'Did you mean `cell`'],
    ['', [], 'no network to export'],
  ])('refuses case %#, and says why', (text, options, cause) => {
    expect(exported(text, ...options)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
  });
});
