import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Tournament } from '../../../src/engine/numerics/tournament.js';

test('after any changes it names the smallest time', () => {
  const changes = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(20), fc.constant(Infinity))), { size: 'medium' });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 20 }), changes, (size, list) => {
      const [tournament, times] = [new Tournament(size), Array(size).fill(Infinity)];
      for (const [index, time] of list) {
        const change = time <= times[index % size] && index % 3 > 0 ? 'lower' : 'set';
        tournament[change](index % size, (times[index % size] = time));
        expect([tournament.earliestTime, times[tournament.earliest]]).toEqual(Array(2).fill(Math.min(...times)));
      }
    }),
  );
});
