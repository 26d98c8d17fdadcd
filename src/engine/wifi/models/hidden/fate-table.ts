// The fates of a route's attempts, by the backoff stages of its sender and of one hidden rival.
import { LEAST_CHANCE, type Fates } from '../csma-graph/activity.js';
import type { Relation } from '../csma-graph/relations.js';
import type { State } from '../csma-graph/state.js';
import { fateInOverlap, fateInSilence, type Fate } from './exposure.js';
import type { Rival } from './rival.js';

/** One of a hidden pair, as the present step of the fixed point has it. */
export interface Side {
  state: State;
  /** How the other bears on it. */
  relation: Relation;
  /** For each route, the mean power of faint senders, and by stage the probability of an answer in the last step. */
  background: number[];
  answered: number[][];
  /** Rivals that take turns leave less silence than independent ones: each one's silence counts to this power. */
  crowding: number;
}

/** The sender's stage a and the rival's b are at a × stages + b. */
export class FateTable {
  /** The probability that an attempt is answered, and that a frame of the rival which it meets first spoils it. */
  readonly success: number[] = [];
  readonly struck: number[] = [];
  /** The probabilities that it starts in the rival's silence, and in a frame that the receiver does not follow. */
  private readonly inSilence: number[] = [];
  private readonly inOverlap: number[] = [];
  /** By the rival's stage. */
  private readonly silentFates: Fate[];
  private readonly overlapFates: Fate[];
  private readonly hasRts: boolean;

  /** `otherwise` is the probability, at each stage, that all but this rival spare an attempt. */
  constructor(
    side: Side,
    number: number,
    own: Rival[],
    rivals: Rival[],
    onAir: number[],
    otherwise: number[],
    sifs: number,
  ) {
    const { relation, state } = side;
    const { route, exchange } = state.activity.routes[number];
    const known = relation.routes[number];
    const threat = { ...known, harm: route.harmOf(known.power, side.background[number]) };
    const stages = own.length;
    this.hasRts = exchange.rts > 0;
    this.silentFates = rivals.map((rival, b) =>
      fateInSilence(exchange, threat, rival, rivals[Math.min(b + 1, stages - 1)], sifs),
    );
    this.overlapFates = rivals.map((rival) => fateInOverlap(exchange, threat, rival));
    // A rival that is on the air as a single frame ends has spoiled it. So it is found there after a failure, and not
    // after a success, and failures come in runs.
    const telling = this.hasRts ? 0 : threat.harm * Math.max(0, 2 - exchange.mpdus);
    const afterReset = side.answered[number].reduce((all, chance) => all * (1 - chance), 1);
    for (let a = 0; a < stages; a++) {
      const outlasting = relation.kind === 'announced' ? 0 : own[a].isOutlastedBy(rivals[0].onAir);
      for (let b = 0; b < stages; b++) {
        const found = onAir[a * stages + b];
        const failed = a > 0 ? Math.max(found, 1 - this.success[(a - 1) * stages + b], LEAST_CHANCE) : 1;
        const odds = a > 0 ? 1 / failed : afterReset;
        const carried = outlasting * found * (1 + telling * (odds - 1));
        const fresh = ((1 - carried) * (1 - outlasting) * found) / (1 - outlasting * found);
        const silent = Math.max(0, 1 - carried - fresh);
        // The receiver has missed the preamble of a frame that began during the sender's last.
        const overlap = threat.distracts ? carried : carried + fresh;
        const [inSilence, inOverlap] = [this.silentFates[b].answered, this.overlapFates[b].answered];
        const spared = silent * inSilence + overlap * inOverlap;
        this.inSilence.push(silent);
        this.inOverlap.push(overlap);
        this.success.push(spared * otherwise[a]);
        this.struck.push(Math.max(0, 1 - spared - carried * telling * (1 - inOverlap)));
      }
    }
  }

  /** `laws` has the law of the rival's stage at each of the sender's. */
  averagedOver(laws: number[][]): Fates {
    const fates: Fates = { opened: [], answered: [], delivered: [] };
    const bounded = (chance: number): number => Math.min(1, Math.max(LEAST_CHANCE, chance));
    laws.forEach((law, a) => {
      let [opened, answered, delivered] = [0, 0, 0];
      for (let b = 0; b < law.length; b++) {
        const silent = law[b] * this.inSilence[a * law.length + b];
        const overlap = law[b] * this.inOverlap[a * law.length + b];
        opened += silent * this.silentFates[b].opened + overlap * this.overlapFates[b].opened;
        answered += silent * this.silentFates[b].answered + overlap * this.overlapFates[b].answered;
        delivered += silent * this.silentFates[b].delivered + overlap * this.overlapFates[b].delivered;
      }
      fates.opened.push(this.hasRts ? bounded(opened) : 1);
      fates.answered.push(bounded(answered));
      fates.delivered.push(bounded(delivered));
    });
    return fates;
  }
}
