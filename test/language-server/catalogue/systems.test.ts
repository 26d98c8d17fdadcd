import { describe, expect, it } from 'vitest';
import { diagnose, rowOf, runText } from '../../support/scenario.js';

const LINKS = 'link a { rate = 2 /s, transmit = 1 s } link b { rate = 1 /s, transmit = 1 s }';
const NODES = 'node a { service = 1 s } node b { service = 1 s }';
const OPEN = 'node a { service = 1 s, arrivals = 0.1 /s } node b { service = 1 s }';
const VOICE = 'voice = voiceCalls { count = 2, rate = 100 /s, on = 1 s, off = 1 s }';

describe('the ready systems and the multiplexer', () => {
  it('let all links conflict unless told otherwise', async () => {
    const [shared, apart] = await runText(`
      system shared = csma { ${LINKS} }
      system apart = csma { ${LINKS} conflicts = [] }
      study s of shared { methods = [analytic] }
      study t of apart { methods = [analytic] }`);
    expect(rowOf(shared, { subject: 'a' }).value).toBeCloseTo(2 / 4, 12);
    expect(rowOf(apart, { subject: 'a' }).value).toBeCloseTo(2 / 3, 12);
  });

  it('count the header of a cell on the link, and not in the video', async () => {
    const [study] = await runText(`
      system link = multiplexer {
        capacity = 53 Mbps, buffer = 10
        video = videoCalls { count = 6, mean = 4 Mbps, deviation = 1 Mbps, decay = 4 /s }
      }
      study s of link { methods = [twoState] }`);
    expect(rowOf(study, { metric: 'offeredLoad' }).value).toBeCloseTo(0.5, 12);
  });

  it('give an idle link no loss and no delay', async () => {
    const [study] = await runText(`
      system link = multiplexer { capacity = 1 Mbps, buffer = 10 }
      study s of link { methods = [exact, twoState, simulation] }`);
    for (const { name: method } of study.methods) {
      expect(rowOf(study, { method, metric: 'loss' }).value).toBe(0);
      expect(rowOf(study, { method, metric: 'delay' })).toMatchObject({ value: null, note: 'No cell arrives.' });
    }
  });

  it.each([
    [`csma { ${LINKS} conflicts = [[a, c]] }`, 'There is no link `c`'],
    [`csma { ${LINKS} conflicts = [[a, a]] }`, '`a` is listed twice'],
    ['csma { }', 'at least one `link name { … }`'],
    ['birthDeath { births = [1, 2], deaths = [1] }', '`deaths` needs as many'],
    ['birthDeath { births = [1], deaths = [0] }', 'above 0'],
    [`openNetwork { ${NODES} routing = [0, 1; 0, 0] }`, 'needs `arrivals`'],
    [`openNetwork { ${OPEN} routing = [0, 0.5; 0, 1] }`, 'Customers at `b` never leave'],
    [`openNetwork { ${OPEN} routing = [0.6, 0.5; 0, 0] }`, 'out of `a` add up to 1.1'],
    [`closedNetwork { customers = 2, ${NODES} routing = [0, 1; 0.5, 0] }`, 'out of `b` add up to 0.5'],
    [`closedNetwork { customers = 2, ${NODES} routing = [0, 1; 0, 1] }`, 'Customers at `b` never reach `a`'],
    [`closedNetwork { customers = 2, ${NODES} routing = [[1]] }`, 'a row for each of the 2 nodes'],
    [`multiplexer { buffer = 5, ${VOICE} }`, 'needs `capacity` or `utilization`'],
    [`multiplexer { buffer = 5, capacity = 1 Mbps, utilization = 0.5, ${VOICE} }`, 'not both'],
    ['multiplexer { buffer = 5, utilization = 0.5 }', 'With no calls'],
    [`multiplexer { buffer = 5, utilization = 1.5, ${VOICE} }`, 'a voice call would send a cell or more in every slot'],
    [
      'multiplexer { buffer = 5, utilization = 0.5, data = dataCalls { count = 1, rate = 1 /s, batch = [0.5] } }',
      'sum to 0.5',
    ],
  ])('refuse %s', async (system, message) => {
    expect(await diagnose(`system x = ${system}\nstudy s of x { }`)).toEqual([expect.stringContaining(message)]);
  });
});
