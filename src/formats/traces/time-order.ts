// Tells instants from gaps by the way that a column runs.

type Values = readonly number[] | Float64Array;

function travel(values: Values): { up: number; down: number; rises: number; falls: number } {
  const total = { up: 0, down: 0, rises: 0, falls: 0 };
  for (let i = 1; i < values.length; i++) {
    const step = values[i] - values[i - 1];
    if (step > 0) [total.up, total.rises] = [total.up + step, total.rises + 1];
    if (step < 0) [total.down, total.falls] = [total.down - step, total.falls + 1];
  }
  return total;
}

/** Times get somewhere, even in coding order. Gaps and sizes go up and down, and end near where they began. */
export function rises(values: Values): boolean {
  const { up, down, rises: steps } = travel(values);
  if (down === 0) return up > 0 && steps >= Math.min(3, (values.length - 1) / 2);
  const stride = Math.min(32, values.length >> 1);
  let strides = 0;
  for (let i = stride; i < values.length; i++) if (values[i] > values[i - stride]) strides++;
  return values.length >= 6 && strides >= 0.95 * (values.length - stride) && up > 1.2 * down;
}

/** Whether the values rise, fall most of the way back and rise again, as the times of several runs or streams do. */
export function restarts(values: Values): boolean {
  const starts = [0];
  for (let i = 1, least = values[0], most = values[0]; i < values.length; i++) {
    // Coding order also falls back, but only at the very start as far.
    if (i - starts[starts.length - 1] >= 3 && values[i] < values[i - 1] && values[i] < least + (most - least) / 8) {
      starts.push(i);
      [least, most] = [values[i], values[i]];
    }
    [least, most] = [Math.min(least, values[i]), Math.max(most, values[i])];
  }
  if (starts.length < 2 || values.length < 4 * starts.length) return false;
  const parts = starts.map((start, k) => values.slice(start, starts[k + 1]));
  const covered = parts.reduce((total, part) => total + (part.length >= 3 && rises(part) ? part.length : 0), 0);
  return covered >= 0.9 * values.length;
}

/** Whether the values move up as a whole, as the interleaved times of clocks that differ do. */
export function climbs(values: readonly number[]): boolean {
  const parts = Math.min(8, values.length >> 2);
  const size = Math.floor(values.length / parts);
  const stretches = Array.from({ length: parts }, (_, k) => values.slice(k * size, (k + 1) * size));
  const ends = [Math.min, Math.max].map((end) => stretches.map((stretch) => end(...stretch)));
  return parts >= 5 && ends.every((each) => each.every((value, k) => k === 0 || value > each[k - 1]));
}

/** Of the times that a packet tool shows in the order of capture: whether each is the time since the packet before. */
export function areDeltas(values: readonly number[]): boolean {
  const { up, down, falls } = travel(values);
  if (values.length < 3 || values.some((value) => value > 1e6)) return false;
  if (falls === 0) return values[1] > 0 && values[1] === values[values.length - 1];
  return (down > up / 4 || falls > values.length / 4) && !restarts(values);
}
