// Flows whose source decides the size of each frame.
import { sum } from '../numerics/matrices.js';
import { framesPerPicture, meanBatch, type PictureSource } from '../traffic/pictures.js';
import type { Flow } from './network.js';

type Payloads = Flow['payloads'];

/** Whole frames, and last ones of their mean size. */
export function payloadsOfPictures(source: PictureSource): Payloads {
  const frames = meanBatch(framesPerPicture(source));
  const lastBits = Math.min(source.frameBits, Math.max(8, source.meanBits - (frames - 1) * source.frameBits));
  return [
    { bits: source.frameBits, probability: 1 - 1 / frames },
    { bits: lastBits, probability: 1 / frames },
  ].filter(({ probability }) => probability > 0);
}

const knownPayloads = new WeakMap<Float64Array, Payloads>();

/** The mean of each octave of sizes, but for the largest size, which stands alone as limits apply to it. */
export function payloadsOfRecording(sizes: Float64Array): Payloads {
  let payloads = knownPayloads.get(sizes);
  if (payloads) return payloads;
  const largest = sizes.reduce((most, bits) => Math.max(most, bits), 0);
  const bins = new Map<number, { bits: number; frames: number }>();
  for (const bits of sizes) {
    const octave = bits === largest ? -1 : Math.clz32(bits);
    const bin = bins.get(octave) ?? { bits: 0, frames: 0 };
    bin.bits += bits;
    bin.frames++;
    bins.set(octave, bin);
  }
  payloads = [...bins.values()].map(({ bits, frames }) => ({
    bits: bits / frames,
    probability: frames / sizes.length,
  }));
  knownPayloads.set(sizes, payloads);
  return payloads;
}

export function meanBitsOf(payloads: Payloads): number {
  return sum(payloads.map(({ bits, probability }) => bits * probability));
}
