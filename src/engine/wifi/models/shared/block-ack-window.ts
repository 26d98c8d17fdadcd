import { bisect } from '../../../numerics/bisection.js';

const BISECTIONS = 12;

/**
 * The mean number of MPDUs in the A-MPDUs of a backlogged sender, when each is lost with probability `error` and none
 * may lie `window` or more sequence numbers beyond the oldest lost one.
 *
 * Suppose that each aggregate brings x new MPDUs. One that lies y places from the top of the window has then been sent
 * ⌈y/x⌉ times, and the window moves on to the first that was lost every time. The oldest is known to be
 * outstanding, so it gets through with probability 1 − `error`. The window's mean move must be x.
 */
export function mpdusWithinWindow(window: number, error: number): number {
  if (error === 1) return window;
  const movesFurther = (fresh: number): boolean => {
    let [move, clear] = [1 - error, 1 - error];
    for (let y = window - 1; y > 0; y--) move += clear *= 1 - error ** Math.ceil(y / fresh);
    return move > fresh;
  };
  const { high } = bisect(movesFurther, { low: 0, high: window }, { halvings: BISECTIONS });
  return Math.max(1, Math.min(window, high / (1 - error)));
}
