import { frameAirtime } from './airtime.js';
import type { Phy } from './phy.js';

// Clause and table numbers are those of IEEE 802.11-2016.

/** The highest priority first. */
export const ACCESS_CATEGORIES = ['voice', 'video', 'bestEffort', 'background'] as const;
export type AccessCategory = (typeof ACCESS_CATEGORIES)[number];

export interface EdcaParameters {
  cwMin: number;
  cwMax: number;
  aifsn: number;
  txopLimit: number;
}

/** Clause 9.3.1.7. */
const CF_END_BITS = 20 * 8;

/** Table 9-137. Best effort and background keep the TXOP limit of 0 that earlier editions gave them, as in ns-3. */
export function edcaDefaults({ cwMin, cwMax, modulation }: Phy, category: AccessCategory): EdcaParameters {
  const dsss = modulation.kind === 'dsss';
  const dividedWindow = (divisor: number): number => Math.max(0, Math.floor((cwMin + 1) / divisor) - 1);
  switch (category) {
    case 'voice':
      return { cwMin: dividedWindow(4), cwMax: dividedWindow(2), aifsn: 2, txopLimit: dsss ? 3264e-6 : 2080e-6 };
    case 'video':
      return { cwMin: dividedWindow(2), cwMax: cwMin, aifsn: 2, txopLimit: dsss ? 6016e-6 : 4096e-6 };
    case 'bestEffort':
      return { cwMin, cwMax, aifsn: 3, txopLimit: 0 };
    case 'background':
      return { cwMin, cwMax, aifsn: 7, txopLimit: 0 };
  }
}

/** Clause 10.3.2.3.6. */
export function aifsOf({ sifs, slot }: Phy, aifsn: number): number {
  return sifs + aifsn * slot;
}

/** Clause 10.22.2.9: the frame that gives back the rest of a TXOP. It goes at the control rate. */
export function cfEndAirtime(phy: Phy): number {
  return frameAirtime(phy, CF_END_BITS, phy.controlRate);
}
