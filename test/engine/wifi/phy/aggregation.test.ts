import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  AGGREGATION_LIMITS,
  framesPerMpdu,
  framesThatFit,
  transmissionOf,
} from '../../../../src/engine/wifi/phy/aggregation.js';
import { airtimesOf } from '../../../../src/engine/wifi/phy/airtime.js';
import { mcsPhy } from '../../../../src/engine/wifi/phy/standards.js';

const phyAt = (mcs, standard = 'n') =>
  mcsPhy({ standard, mcs, width: 20e6, streams: 1, guardInterval: 8e-7, preamble: 'ns3' });
const ampdu = { ...AGGREGATION_LIMITS.n, maxAmsduBits: 0 };

// The expected sizes are added up from the frame formats of clauses 9.3.2.2 and 9.7.1.
describe('transmissionOf', () => {
  it('pads every subframe of an A-MPDU but the last, and answers with a block ACK', () => {
    const { psduBits, mpdus, ack } = transmissionOf({ phy: phyAt(7), aggregation: ampdu }, 1500 * 8, 3);
    expect([mpdus, psduBits / 8]).toEqual([3, 1544 + 1544 + 1542]);
    expect(ack).toBeCloseTo(32e-6, 12);
  });

  it('puts A-MSDUs in an A-MPDU, and a frame left over in a plain MPDU', () => {
    const sender = { phy: phyAt(7), aggregation: { ...ampdu, maxAmsduBits: 3839 * 8 } };
    const amsduMpdu = 26 + 1524 + 1522 + 4;
    expect(framesPerMpdu(sender, 1500 * 8)).toBe(2);
    expect(transmissionOf(sender, 1500 * 8, 2)).toMatchObject({ mpdus: 1, psduBits: amsduMpdu * 8 });
    expect(transmissionOf(sender, 1500 * 8, 3).psduBits / 8).toBe(4 + amsduMpdu + 4 + 1538);
  });

  it('sends one frame as if there were no aggregation', () => {
    const phy = phyAt(4, 'ax');
    expect(transmissionOf({ phy, aggregation: AGGREGATION_LIMITS.ax }, 4000, 1)).toMatchObject(airtimesOf(phy, 4000));
  });
});

describe('framesThatFit', () => {
  it.each([
    ['the count', 7, 100, ampdu, 0, 64],
    ['the size', 7, 1500, { ...ampdu, maxAmpduBits: 8191 * 8 }, 0, 5],
    ['the PPDU time', 0, 1500, ampdu, 0, 2],
    ['the TXOP limit', 7, 1500, ampdu, 2080e-6, 10],
    ['nothing, for the first frame', 0, 1500, ampdu, 32e-6, 1],
    ['the lack of aggregation', 7, 100, undefined, 0, 1],
  ])('is bounded by %s', (_, mcs, bytes, aggregation, txopLimit, frames) => {
    expect(framesThatFit({ phy: phyAt(mcs), aggregation }, bytes * 8, txopLimit)).toBe(frames);
  });

  it('is where adding one frame at a time first breaks a limit', () => {
    const range = (min, max) => fc.integer({ min, max });
    fc.assert(
      fc.property(
        range(0, 11),
        range(1, 2296),
        range(1, 256),
        range(0, 3839),
        range(1, 200),
        (mcs, bytes, maxMpdus, amsdu, units) => {
          const sender = { phy: phyAt(mcs, 'ax'), aggregation: { ...ampdu, maxMpdus, maxAmsduBits: amsdu * 8 } };
          const txopLimit = units * 32e-6 + 1e-8;
          const fits = ({ mpdus, psduBits, data, ack }) =>
            mpdus <= maxMpdus && psduBits <= ampdu.maxAmpduBits && data < 5484.01e-6 && data + 16e-6 + ack < txopLimit;
          let frames = 1;
          while (fits(transmissionOf(sender, bytes * 8, frames + 1))) frames++;
          expect(framesThatFit(sender, bytes * 8, txopLimit)).toBe(frames);
        },
      ),
    );
  });
});
