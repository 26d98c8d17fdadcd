// Downlink OFDMA: one exchange serves several receivers, and is padded to the longest of their A-MPDUs.
import { sum } from '../../../numerics/matrices.js';
import { waiting } from './access.js';
import { meanOf, twoPoints, type Point } from './shapes.js';
import type { KindSituation, State } from './situation.js';
import type { Holder } from './steps.js';

/** The ways that such an exchange can go: by its length, and by the kind that its frames are booked to. */
export function multiUserServings({ busy }: State, kinds: readonly KindSituation[], after: number): Holder[] {
  const { users } = kinds[0].queues.exchanges;
  const overUsers = (value: (frames: number, kind: KindSituation, held: number) => number): number[] =>
    kinds.map((kind) => {
      const { most } = kind.queues.exchanges;
      return users * kind.share * meanOf(kind.served, ({ value: held }) => value(Math.min(held, most), kind, held));
    });
  const sent = overUsers((frames) => frames);
  const delivered = overUsers((frames, { queues }) => frames * (1 - queues.exchanges.frameError));
  const emptied = sum(
    overUsers(
      (frames, { queues }, held) => Math.max(0, 1 + frames - held) * (1 - queues.exchanges.frameError) ** frames,
    ),
  );
  const held = sum(delivered);
  const [{ exchanges }] = kinds.map(({ queues }) => queues);
  return twoPoints(lengthsOf(kinds, busy)).flatMap(({ probability, value: length }) =>
    kinds.flatMap(({ share }, kind) => {
      const frameShare = delivered[kind] / held;
      if (!(frameShare > 0)) return [];
      const { duration, opening, sent: sending, received } = exchanges.of(exchanges.most);
      const framesSent = sent[kind] / frameShare;
      const access = {
        ...waiting(0),
        probability: probability * frameShare,
        duration: length + after,
        opening: opening < sending ? opening : opening + length - duration,
        delivered: held,
        area: held * length,
        sendingArea: framesSent * length,
        exchanges: 1,
        framesSent,
        sent: sending + length - duration,
        received,
      };
      const parts = (users * share) / frameShare;
      return { kind, access, held, offered: 0, gained: 0, wait: 0, users: { parts, emptied } };
    }),
  );
}

/**
 * The longest of the users' exchanges. The n busy queues share a known backlog, so any two differ √(n / (n − 1)) times as
 * much as independent ones would.
 */
function lengthsOf(kinds: readonly KindSituation[], busy: number): Point[] {
  const { users } = kinds[0].queues.exchanges;
  const lengths = kinds
    .flatMap(({ queues: { exchanges }, served, cohorts, share }) =>
      (users > 1 && cohorts ? cohorts : [{ users, points: served }]).flatMap(({ points }, cohort) =>
        points.map(({ probability, value }) => ({
          cohort,
          probability: share * probability,
          value: exchanges.of(Math.min(value, exchanges.most)).duration,
        })),
      ),
    )
    .sort((a, b) => a.value - b.value);
  if (users === 1) return lengths;
  const over = busy % users;
  const below = [0, 0];
  const whole = [0, 1].map((cohort) => sum(lengths.map((each) => (each.cohort === cohort ? each.probability : 0))));
  const allBelow = (): number =>
    (below[0] / whole[0]) ** (users - over) * (whole[1] > 0 ? (below[1] / whole[1]) ** over : 1);
  const longest = lengths.map(({ cohort, probability, value }) => {
    const before = allBelow();
    below[cohort] += probability;
    return { probability: allBelow() - before, value };
  });
  const oldest = over > 0 && whole[1] > 0 ? 1 : 0;
  const usual = meanOf(lengths, ({ cohort, value }) => (cohort === oldest ? value : 0)) / whole[oldest];
  const shift = (meanOf(longest, ({ value }) => value) - usual) * (Math.sqrt(busy / (busy - 1)) - 1);
  const full = Math.max(...kinds.map(({ queues: { exchanges } }) => exchanges.of(exchanges.most).duration));
  return longest.map(({ probability, value }) => ({ probability, value: Math.min(full, value + shift) }));
}
