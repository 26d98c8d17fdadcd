import { sum } from '../numerics/matrices.js';
import type { TraceSource } from '../traffic/source.js';
import { extremes } from './fit/observations.js';
import { MOST_EVENTS, TraceError, type Trace } from './trace.js';

/** In bytes: what Ethernet carries. */
const USUAL_PAYLOAD = 1500;
const LARGEST_BATCH = 1e6;

/** A trace as batches of frames. Its first gap closes the loop, from the last batch round to the first. */
export interface Arrivals extends TraceSource {
  /** The measured time before the first batch; 0 where the recording starts with it. */
  lead: number;
  duration: number;
  /** The bytes that events were cut to, if they were. */
  payload?: number;
  /** The trace's own bytes a second, if it has sizes. */
  byteRate?: number;
}

/** The size to cut the trace's events to when the user names none, so that none makes more than `maxBatch` frames. */
export function defaultPayload({ sizes, needsCutting }: Trace, maxBatch = Infinity): number | undefined {
  return sizes && needsCutting ? Math.max(USUAL_PAYLOAD, Math.ceil(extremes(sizes)[1] / maxBatch)) : undefined;
}

/** Events at one instant form a batch. With a `payload`, each is first cut into frames of that many bytes. */
export function arrivalsOf({ times, duration, sizes, counts }: Trace, payload?: number): Arrivals {
  if (payload && !sizes) throw new TraceError('The trace has no sizes to cut; leave out `--payload`.');
  // Shared, so that handing a long trace to a worker copies nothing.
  const gaps = new Float64Array(new SharedArrayBuffer(8 * times.length));
  const batches = new Uint32Array(new SharedArrayBuffer(4 * times.length));
  let length = 0;
  let latest = 0;
  for (let i = 0; i < times.length; i++) {
    const frames = payload && sizes ? Math.ceil(sizes[i] / payload) : Math.round(counts?.[i] ?? 1);
    if (frames === 0) continue;
    if (length === 0 || times[i] > latest) gaps[length++] = times[i] - latest;
    if (batches[length - 1] + frames > LARGEST_BATCH) throw new TraceError('Over a million frames arrive at once.');
    batches[length - 1] += frames;
    latest = times[i];
  }
  if (length < 2) throw new TraceError('The trace needs arrivals at two different times, at the least.');
  const lead = gaps[0];
  gaps[0] = lead + (duration - latest) || duration / (length - 1);
  const loop = { gaps: gaps.subarray(0, length), batches: batches.subarray(0, length) };
  const byteRate = sizes && sum(sizes) / sum(loop.gaps);
  const frameSizes = sizes && bitsOfFrames(sizes, sum(loop.batches), payload);
  return { kind: 'trace', ...loop, timeScale: 1, sizes: frameSizes, lead, duration, payload, byteRate };
}

/** The last frame of an event is the shorter one. A packet that is recorded as empty gets one byte. */
function bitsOfFrames(sizes: Float64Array, frames: number, payload = Infinity): Float64Array | undefined {
  if (frames > MOST_EVENTS) return undefined;
  const bits = new Float64Array(new SharedArrayBuffer(8 * frames));
  let next = 0;
  for (const size of sizes) {
    const count = payload < Infinity ? Math.ceil(size / payload) : 1;
    for (let k = 1; k < count; k++) bits[next++] = 8 * payload;
    if (count > 0) bits[next++] = 8 * Math.max(1, Math.round(count > 1 ? size - (count - 1) * payload : size));
  }
  return bits;
}
