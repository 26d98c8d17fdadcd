// Scales the jumps on the lattice to the drift and the variance of the real backlog.
import { ratio } from './ratio.js';

/** The jumps in one direction: their rates by the number of lattice steps, and summed by length and by its square. */
export interface Jumps {
  rates: number[];
  speed: number;
  squares: number;
}

/** The jumps from one state, with the drift and the variance a second that they should have. */
export interface Motion {
  up: Jumps;
  down: Jumps;
  /** The units that departures take in a second. */
  fall: number;
  drift: number;
  variance: number;
}

/** Factors for the rates up and down from one backlog, by load level. */
export interface Scales {
  up: number[];
  down: number[];
  /** The variance a second that the lattice adds all the same. */
  surplus: number;
}

/** Every state keeps this share of its departures as real jumps down, so that the chain stays irreducible. */
const LEAST_DOWN_SHARE = 1e-3;

/**
 * A drift that crosses wide gaps has a variance of its own, the numerical diffusion of an upwind scheme. Where that
 * exceeds the true one, the other levels give up as much, as far as they can. `slowing` is the share of
 * the departures to leave out of the drift.
 */
export function scalesOf(motions: readonly Motion[], probabilities: readonly number[], slowing: number): Scales {
  const least = motions.map(({ up, down, drift }) =>
    drift > 0 ? drift * ratio(up.squares, up.speed) : -drift * ratio(down.squares, down.speed),
  );
  let surplus = 0;
  let spare = 0;
  for (let h = 0; h < motions.length; h++) {
    const { variance } = motions[h];
    surplus += probabilities[h] * Math.max(0, least[h] - variance);
    spare += probabilities[h] * Math.max(0, variance - least[h]);
  }
  const given = Math.min(1, ratio(surplus, spare));
  const scales: Scales = { up: [], down: [], surplus: surplus - given * spare };
  for (let h = 0; h < motions.length; h++) {
    const { up, down, fall, variance } = motions[h];
    const drift = motions[h].drift + slowing * fall;
    const meanFall = down.squares / down.speed;
    const wanted = variance - given * Math.max(0, variance - least[h]);
    const upScale = Math.max(
      0,
      ratio(wanted + drift * meanFall, up.squares + up.speed * meanFall),
      ratio(drift + LEAST_DOWN_SHARE * down.speed, up.speed),
    );
    scales.up.push(upScale);
    scales.down.push(Math.max(LEAST_DOWN_SHARE, (upScale * up.speed - drift) / down.speed));
  }
  return scales;
}
