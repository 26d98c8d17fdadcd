import type { ChannelErrors } from '../network.js';

/** The probability that the channel spoils an MPDU of `mpduBits`, its header and FCS included. */
export function mpduErrorProbability(errors: ChannelErrors | undefined, mpduBits: number): number {
  if (!errors) return 0;
  return errors.per === 'frame' ? errors.probability : -Math.expm1(mpduBits * Math.log1p(-errors.probability));
}
