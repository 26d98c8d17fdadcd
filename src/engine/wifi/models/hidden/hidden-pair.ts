// Two senders that can overlap, of which at least one spoils frames of the other.
import { dot, sum } from '../../../numerics/matrices.js';
import type { Phy } from '../../phy/phy.js';
import { LEAST_CHANCE, type Fates } from '../csma-graph/activity.js';
import type { Relation } from '../csma-graph/relations.js';
import { certainFates, type State } from '../csma-graph/state.js';
import { FateTable, type Side } from './fate-table.js';
import { PairChain, type Party } from './pair-chain.js';
import { Rival } from './rival.js';

interface View {
  rates: number[];
  onAir: number[];
}

const MOST_BUSINESS = 1e3;

export class HiddenPair {
  private readonly chain: PairChain;
  private laws: number[][][] | undefined;
  private last: Fates[][] | undefined;

  constructor(
    private readonly stages: number,
    private readonly phy: Phy,
  ) {
    this.chain = new PairChain(stages);
  }

  /** For each side and each of its routes, what the other side leaves of its attempts. */
  update(sides: [Side, Side]): Fates[][] {
    const rivals = sides.map(({ state }, i) => this.asRival(state, sides[1 - i].relation));
    const views = sides.map((side, i) => this.viewOf(side, sides[1 - i].state, rivals[1 - i], this.laws?.[i]));
    const tables = sides.map((side, i) =>
      side.answered.map((answered, route) => {
        if (side.relation.routes[route].isFaint) return undefined;
        const otherwise = answered.map((chance, stage) =>
          Math.min(1, chance / (this.last?.[i][route].answered[stage] ?? 1)),
        );
        return new FateTable(side, route, rivals[i], rivals[1 - i], views[i].onAir, otherwise, this.phy.sifs);
      }),
    );
    const [first, second] = sides.map((side, i) => this.partyOf(side, views[1 - i].rates, tables[i]));
    this.chain.relax(first, second);
    const laws = (this.laws = rivals.map((stages, i) => stages.map((_, stage) => this.chain.seenBy(i, stage))));
    this.last = tables.map((routes, i) =>
      routes.map((table, route) =>
        halfway(table?.averagedOver(laws[i]) ?? certainFates(this.stages), this.last?.[i][route]),
      ),
    );
    return this.last;
  }

  /**
   * The rival's attempts a second, and the probability that it is on the air, at own stage × stages + its stage.
   * Where it takes turns with other rivals, those are taken to be as much quieter or busier at each own stage as it is.
   */
  private viewOf({ relation, crowding }: Side, other: State, rivals: Rival[], laws?: number[][]): View {
    const { stages } = this;
    const view: View = { rates: [], onAir: [] };
    const shares = rivals.map(({ silence }) => 1 - silence);
    const mean = rivals[0].onAir / (other.wait / Math.max(LEAST_CHANCE, relation.free()));
    const isCrowded = relation.isFatal && laws !== undefined;
    for (let a = 0; a < stages; a++) {
      const business = isCrowded ? Math.min(MOST_BUSINESS, dot(laws[a], shares) / mean) : 1;
      const power = relation.isFatal ? 1 + (crowding - 1) * business : 1;
      for (const rival of rivals) {
        const cycle = rival.cycle + (business - 1) * rival.crowdedOut;
        const silence = Math.max(0, 1 - rival.onAir / cycle);
        view.rates.push(1 / cycle);
        view.onAir.push(relation.defers ? 0 : 1 - (power === 1 ? silence : silence ** power));
      }
    }
    return view;
  }

  /** A sender at each of its stages, as seen by one to which it has this relation. */
  private asRival({ sender, activity, idleSlots, backlogged, wait }: State, relation: Relation): Rival[] {
    const { slot, sifs } = this.phy;
    // What a CTS announces stops both, so it is cut out of their time.
    const isAnnounced = relation.kind === 'announced';
    const time = isAnnounced ? activity.unannounced : activity.time;
    const onAir = Math.min(time, isAnnounced ? activity.opening + sifs : activity.onAir);
    const free = Math.max(LEAST_CHANCE, relation.free());
    const meanSlot = Math.max(slot, isAnnounced ? slot / free : (wait / free - time) / (activity.slots + idleSlots));
    const silentSlot = slot / Math.max(LEAST_CHANCE, relation.freeInSilence());
    const crowdedSlot = relation.isFatal
      ? meanSlot * Math.max(0, 1 - (free * silentSlot) / (slot * relation.silent()))
      : 0;
    return sender.windows.map((window, stage) => {
      const [idle, empty] = stage === 0 ? [idleSlots / activity.episodes, 1 - backlogged] : [0, 0];
      const counter = (window - 1) / 2;
      const idleWait = empty > 0 ? silentSlot * (counter + idle / empty) : 0;
      const cycle = time + meanSlot * (counter + idle);
      return new Rival(
        onAir,
        time - onAir,
        cycle,
        crowdedSlot * (counter + idle),
        silentSlot * (window - 1),
        empty,
        idleWait,
      );
    });
  }

  /** Its routes are mixed by their shares of the attempts at each stage. */
  private partyOf({ state, answered }: Side, rates: number[], tables: (FateTable | undefined)[]): Party {
    const { stages } = this;
    const { routes } = state.activity;
    const zeros = (): number[] => new Array<number>(stages * stages).fill(0);
    const [success, struck] = [zeros(), zeros()];
    for (let a = 0; a < stages; a++) {
      const attempts = sum(routes.map(({ byStage }) => byStage[a]));
      tables.forEach((table, i) => {
        const share = routes[i].byStage[a] / attempts;
        for (let place = a * stages; place < (a + 1) * stages; place++) {
          success[place] += share * (table ? table.success[place] : answered[i][a]);
          if (table) struck[place] += share * table.struck[place];
        }
      });
    }
    return { rates, success, struck, reset: state.sender.reset };
  }
}

/** Pairs answer each other's last step, and would swing if each went the whole way. */
function halfway(fates: Fates, last: Fates | undefined): Fates {
  if (!last) return fates;
  for (let stage = 0; stage < fates.opened.length; stage++) {
    fates.opened[stage] = (fates.opened[stage] + last.opened[stage]) / 2;
    fates.answered[stage] = (fates.answered[stage] + last.answered[stage]) / 2;
    fates.delivered[stage] = (fates.delivered[stage] + last.delivered[stage]) / 2;
  }
  return fates;
}
