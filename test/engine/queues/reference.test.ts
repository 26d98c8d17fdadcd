// The expected values were computed by brute force on dense chains.
import { describe, expect, test } from 'vitest';
import { solveFiniteBuffer } from '../../../src/engine/queues/finite-buffer.js';
import { deterministicService } from '../../../src/engine/queues/queue.js';
import { solveUnlimitedBuffer } from '../../../src/engine/queues/unlimited-buffer.js';
import { BmapStatistics } from '../../../src/engine/traffic/bmap-statistics.js';
import cases from '../../fixtures/reference/queues.json';
import { erlangService, expectClose } from '../../support/queues.js';

describe.each(cases.map((entry, index) => ({ ...entry, index })))(
  'BMAP $index',
  ({ D, meanService, descriptors, queues }) => {
    test('descriptors', () => {
      const statistics = new BmapStatistics(D);
      expectClose(statistics.rate, descriptors.rate);
      expectClose(statistics.batchRate, descriptors.batchRate);
      expectClose(statistics.scv, descriptors.scv);
      expectClose(statistics.idcLimit(), descriptors.idc);
      expect(statistics.autocorrelation(1)).toBeCloseTo(descriptors.lag1, 12);
    });

    test.each(queues)('$service service, capacity $capacity', ({ service: name, capacity, ...expected }) => {
      const service =
        name === 'deterministic'
          ? deterministicService(meanService)
          : erlangService(meanService, name === 'erlang3' ? 3 : 1);
      const { means } = capacity === null ? solveUnlimitedBuffer(D, service) : solveFiniteBuffer(D, service, capacity);
      for (const [metric, value] of Object.entries(expected)) expectClose(means[metric], value, 1e-6, metric);
    });
  },
);
