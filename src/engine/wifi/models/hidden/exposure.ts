// What one hidden sender, at one backoff stage, does to an attempt.
import type { Exchange } from '../csma-graph/senders.js';
import type { Rival } from './rival.js';

/** How a rival bears on a route. */
export interface Threat {
  /** The probabilities that an MPDU, and an RTS, are lost if the rival overlaps them. */
  harm: number;
  rtsHarm: number;
  /** Whether the receiver misses a preamble under the rival's signal. */
  masks: boolean;
  /** Whether the receiver follows the rival's frames, and so misses one that begins later. */
  distracts: boolean;
  /** Whether the rival defers to the sender itself, or at least to the receiver's CTS. */
  heedsSender: boolean;
  heedsCts: boolean;
}

export interface Fate {
  opened: number;
  answered: number;
  delivered: number;
}

const LOST: Fate = { opened: 0, answered: 0, delivered: 0 };
const SPARED: Fate = { opened: 1, answered: 1, delivered: 1 };

/** Of an attempt that starts while the rival is silent. `retrying` is the rival after one more failure. */
export function fateInSilence(exchange: Exchange, threat: Threat, rival: Rival, retrying: Rival, sifs: number): Fate {
  if (threat.heedsSender) return SPARED;
  const { rts, data, mpdus } = exchange;
  if (rts === 0) return fateOfData(exchange, threat, rival, true);
  const clear = rival.staysSilent(rts);
  const opened = 1 - threat.rtsHarm * (1 - clear);
  if (!threat.heedsCts) return afterHandshake(opened, fateOfData(exchange, threat, rival, true));
  // A rival that starts before the CTS does not hear it, and its next RTS may fall into the data.
  const unwarned = opened - rival.staysSilent(rts + sifs);
  const struck = unwarned * (1 - retrying.leavesRoom(data)) * threat.harm;
  return { opened, answered: opened - struck * Math.max(0, 2 - mpdus), delivered: opened - struck / mpdus };
}

/** Of one that starts while the rival is on the air, if the receiver is not following that. */
export function fateInOverlap(exchange: Exchange, threat: Threat, rival: Rival): Fate {
  if (threat.masks) return LOST;
  return afterHandshake(exchange.rts > 0 ? 1 - threat.rtsHarm : 1, fateOfData(exchange, threat, rival, false));
}

function afterHandshake(opened: number, { answered, delivered }: Fate): Fate {
  return { opened, answered: opened * answered, delivered: opened * delivered };
}

/** An A-MPDU is answered if any MPDU fits into a silence of the rival. */
function fateOfData({ dataStart, data, mpdus }: Exchange, { harm }: Threat, rival: Rival, inSilence: boolean): Fate {
  const mpduTime = data / mpdus;
  const first = inSilence ? rival.staysSilent(dataStart + mpduTime) : 0;
  const single = 1 - harm * (1 - first);
  if (mpdus === 1) return { opened: 1, answered: single, delivered: single };

  // MPDUs get through until the rival starts, and later in its silences.
  const { silence, onAir, cycle } = rival;
  const head = inSilence ? rival.meanSilence(dataStart + mpduTime / 2, data) : 0;
  const tail = inSilence
    ? Math.max(0, (1 - head) * data - onAir)
    : data < onAir
      ? data ** 2 / (2 * onAir)
      : data - onAir / 2;
  const clear = head + (tail / data) * silence * rival.staysSilent(mpduTime);
  const silences = (inSilence ? tail : data) / cycle;
  const fits = rival.leavesRoom(mpduTime);
  const noneFits = (1 - first) * (1 - fits) ** Math.floor(silences) * (1 - (silences % 1) * fits);
  const answered = 1 - harm ** mpdus * noneFits;
  // Between one MPDU and two, some attempts are single frames.
  const aggregated = Math.min(1, mpdus - 1);
  return {
    opened: 1,
    answered: single + aggregated * (answered - single),
    delivered: single + aggregated * (Math.min(answered, 1 - harm * (1 - clear)) - single),
  };
}
