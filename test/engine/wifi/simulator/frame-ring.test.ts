import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameRing } from '../../../../src/engine/wifi/buffer/frame-ring.js';

test('a ring holds what a list does, however it has wrapped and grown', () => {
  const step = fc.oneof({ arbitrary: fc.constant('push'), weight: 3 }, fc.constantFrom('shift', 'move'), fc.nat());
  fc.assert(
    fc.property(fc.array(step, { size: 'large' }), (steps) => {
      const rings = [new FrameRing(), new FrameRing()];
      const lists: number[][] = [[], []];
      const [[ring, other], [list, moved]] = [rings, lists];
      steps.forEach((each, time) => {
        if (each === 'push' || list.length === 0) {
          ring.push(time, time + 1, time + 2);
          list.push(time);
        } else if (typeof each === 'number') {
          ring.bringForward(each % list.length);
          list.unshift(...list.splice(each % list.length, 1));
        } else if (each === 'move') {
          ring.moveFirstTo(other);
          moved.push(list.shift()!);
        } else {
          ring.shift();
          list.shift();
        }
        expect(ring.firstArrival).toBe(list[0] ?? Infinity);
      });
      rings.forEach((each, i) =>
        expect(
          Array.from({ length: each.length }, (_, k) => [each.arrivalAt(k), each.kindAt(k), each.streamAt(k)]),
        ).toEqual(lists[i].map((time) => [time, time + 1, time + 2])),
      );
    }),
  );
});
