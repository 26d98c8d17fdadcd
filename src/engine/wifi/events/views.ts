/**
 * What is kept of each receiver in one array, `Air.views`, so that a frame can pass it without touching its objects.
 * Powers are in mW over its whole channel.
 */
export const enum View {
  Power,
  /** It is told when the power falls below the first of these, or reaches the second. */
  Low,
  High,
  /** While it dozes, its next arrival; −Infinity while it is awake. */
  WakesAt,
  /** Infinity while the medium is idle. */
  BusySince,
  IdleSince,
  /** For how long it had sent or heard anything when the medium last turned idle. */
  Heard,
  /** `AWAKE`, `NO_FRAME`, or the number of the frame that it follows as it dozes; and what that adds to the power. */
  Followed,
  Own,
  Sensitivity,
  Noise,
  /** The interference and noise that a preamble survives, as a share of its power. */
  Tolerance,
  Size,
}

export const NO_FRAME = -1;
export const AWAKE = -2;
