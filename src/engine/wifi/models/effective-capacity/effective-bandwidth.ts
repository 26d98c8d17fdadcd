// The exponent u is per bit. Λ(u) is the growth rate of log E[exp(u × the bits offered in a time t)].
import { EigenvalueDecomposition } from 'ml-matrix';
import { ModelError } from '../../../model-error.js';
import { scaleRows, sum, sumOfRows } from '../../../numerics/matrices.js';
import { meanFrameRate } from '../../../traffic/source.js';
import type { Flow } from '../../network.js';
import { meanPayloadBits, type Cell } from '../shared/cell.js';

/** Below this product of u and the frame size, rounding would swamp Λ(u), and the mean rate is right to as many digits. */
const NEAR_ZERO = 1e-9;
/** Past this the eigenvalue solver would overflow. */
const HUGE = 1e100;
const MAX_PHASES = 100;

export function phaseLimit({ contenders }: Cell): string | undefined {
  const flows = contenders.flatMap(({ queue }) => queue.flows);
  const large = flows.find(({ source }) => source.kind === 'bmap' && source.D[0].length > MAX_PHASES);
  return large && `it takes traffic of up to ${MAX_PHASES} phases, and \`${large.name}\` has more`;
}

/** Γ(u) = Λ(u)/u in bit/s. Those of independent flows add up: Mollaei Gharehajlu et al., (23). */
export function effectiveBandwidth(flows: readonly Flow[], u: number): number {
  return sum(
    flows.map((flow) => {
      const bits = meanPayloadBits(flow);
      return flow.count * (u * bits < NEAR_ZERO ? meanFrameRate(flow.source) * bits : growthRate(flow, u) / u);
    }),
  );
}

/** The mean rate of a Markov on/off fluid server falls to this at the exponent u: their (20), with nothing cancelled. */
export function effectiveCapacity({ rate, toOn, toOff }: OnOffServer, u: number): number {
  const root = Math.hypot(toOn - toOff - rate * u, 2 * Math.sqrt(toOn * toOff));
  return (2 * toOn * rate) / (toOn + toOff + rate * u + root);
}

export interface OnOffServer {
  /** R, in bit/s while it is on. */
  rate: number;
  /** α and β, per second. */
  toOn: number;
  toOff: number;
}

function growthRate({ source, payloads }: Flow, u: number): number {
  const largest = Math.max(...payloads.map(({ bits }) => bits));
  const logPerFrame =
    u * largest + Math.log(sum(payloads.map(({ bits, probability }) => probability * Math.exp(u * (bits - largest)))));
  switch (source.kind) {
    case 'cbr':
      return logPerFrame / source.interval;
    case 'bmap': {
      // The largest eigenvalue of Σ Dk·zᵏ, which is their (21) for Poisson traffic and their (22) for on/off.
      const tilted = sumOfRows(source.D.map((Dk, k) => scaleRows(Dk, Math.min(Math.exp(k * logPerFrame), HUGE))));
      if (tilted.some((row) => sum(row) > Math.sqrt(HUGE))) return Infinity;
      return Math.max(...new EigenvalueDecomposition(tilted).realEigenvalues);
    }
    case 'saturated':
      return Infinity;
    case 'pictures':
    case 'trace':
      throw new ModelError('This traffic has no effective bandwidth until a Markovian model is fitted to it.');
  }
}
