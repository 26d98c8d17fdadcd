import type { Rows } from '../numerics/matrices.js';
import type { OnOffSources, SlottedLoad } from './multiplexer.js';

/** `count` sources that each send `rate` cells a slot: Bernoulli in discrete time, and else Poisson. */
export interface Senders {
  count: number;
  rate: number;
}

/** Voice and video as a chain of phases. Data comes on top, the same in every phase. */
export interface Modulated {
  /** Rates or probabilities a slot, with a zero diagonal. */
  switching: Rows;
  senders: Senders[][];
}

export function exactPhases({ voice, video }: SlottedLoad): number {
  return (voice.count + 1) * (video.count + 1);
}

/** Wang's figure 4.1: a phase for each number of video levels and of voice calls that are on. */
export function exactModel(load: SlottedLoad): Modulated {
  const { voice, video } = load;
  const width = voice.count + 1;
  const phases = Array.from({ length: exactPhases(load) }, (_, phase) => [Math.floor(phase / width), phase % width]);
  const rate = ({ count, turnOn, turnOff }: OnOffSources, from: number, to: number): number =>
    to === from + 1 ? (count - from) * turnOn : to === from - 1 ? from * turnOff : 0;
  return {
    switching: phases.map(([i, j]) =>
      phases.map(([k, l]) => (i === k ? rate(voice, j, l) : j === l ? rate(video, i, k) : 0)),
    ),
    senders: phases.map(([i, j]) => [
      { count: i, rate: video.rate },
      { count: j, rate: voice.rate },
    ]),
  };
}
