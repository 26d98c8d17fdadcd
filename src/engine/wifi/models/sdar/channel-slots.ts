// Panda and Kumar, "State Dependent Attempt Rate Modeling of Single Cell IEEE 802.11 WLANs with Homogeneous Nodes and
// Poisson Arrivals". While n stations hold frames, each attempts in a slot as one of n saturated stations would.
import { fixedPoint } from '../../../numerics/fixed-point.js';
import { attemptRate, backoffOf, type BackoffRule } from '../shared/backoff.js';

/** The next channel slot while n stations hold frames: their (4). */
export interface SlotLaw {
  /** βₙ. */
  attempt: number;
  /** The probability that an attempt collides. */
  conflict: number;
  idle: number;
  success: number;
  collision: number;
}

/** For n = 0 … `stations`. */
export function slotLaws(rule: BackoffRule, stations: number): SlotLaw[] {
  const laws: SlotLaw[] = [{ attempt: 0, conflict: 0, idle: 1, success: 0, collision: 0 }];
  for (let n = 1; n <= stations; n++) {
    const { attempt, next } = fixedPoint(
      ([conflict]) => {
        const attempt = attemptRate(backoffOf(rule, conflict));
        return { attempt, next: [Math.abs(Math.expm1((n - 1) * Math.log1p(-attempt)))] };
      },
      [laws[n - 1].conflict],
      { tolerance: 1e-12, damping: 0.5 },
    );
    const idle = (1 - attempt) ** n;
    const success = n * attempt * (1 - attempt) ** (n - 1);
    laws.push({ attempt, conflict: next[0], idle, success, collision: n > 1 ? Math.max(0, 1 - idle - success) : 0 });
  }
  return laws;
}
