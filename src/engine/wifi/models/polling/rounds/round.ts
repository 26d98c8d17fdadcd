// One round, boundary by boundary. Stations are independent, given how the last round ended and their parts in it.
import { Ending, ENDINGS, MOST_BOUNDARIES, Role, ROLES, type Contest, type Party } from './contest.js';
import type { Population } from './population.js';

/** So many stations of a party, each in a role with these probabilities, or else empty. */
interface Unit {
  party: number;
  count: number;
  roles: number[];
  /** The chance that one has not attempted yet, and that it then does at the boundary in hand. */
  left: number;
  hazard: number;
}

/** The idle period is followed until it is this unlikely to last. */
export const UNLIKELY = 1e-3;

/** By boundary: the probability of each ending, and then the attempts of each party. */
export type Table = Float64Array[];

/** The winner, or the first two who collided, are certain. All others are alike. */
export function unitsAfter(
  ending: Ending,
  { own, rivals, slot, timeout }: Contest,
  populations: readonly Population[],
): Unit[] {
  const units: Unit[] = [];
  const add = (party: number, count: number, roles: number[]): void => {
    if (count > 1e-6) units.push({ party, count, roles, left: 1, hazard: 0 });
  };
  const collider = (late: number, weight = 1): number[] => [0, 0, weight * (1 - late), weight * late];
  const longest = Math.max(own.opening, ...rivals.map(({ opening }) => opening));
  const lateOf = ({ opening }: Party): number =>
    ending === Ending.CollidedWithRival ? Math.max(0, 1 - (longest - opening) / (timeout * slot)) : 1;
  const [population, ...others] = populations;
  const certain = [1, 2, 1, 0][ending];
  if (ending === Ending.Won) add(0, 1, [0, 1 - own.noise, 0, own.noise]);
  else if (certain > 0) add(0, 1, collider(lateOf(own)));
  if (ending === Ending.Collided) add(0, 1, collider(own.together));
  const crowd = own.stations - certain;
  const further = Math.min(1, Math.max(0, population.colliders[ending] - certain) / (crowd || 1));
  const roles = collider(own.together * lateOf(own), further);
  roles[Role.Counting] = (1 - further) / (population.beyond[Role.Counting][0] || 1);
  add(0, crowd, roles);

  const colliders = others.reduce((all, each) => all + each.colliders[ending], 0);
  rivals.forEach((rival, j) => {
    const { fresh } = others[j];
    const first = ending === Ending.CollidedWithRival ? others[j].colliders[ending] / Math.max(1, colliders) : 0;
    const rest = rival.stations - first;
    if (first > 1e-6) add(j + 1, 1, collider(lateOf(rival), first));
    const [, , early, late] = collider(lateOf(rival), (others[j].colliders[ending] - first) / rest);
    add(j + 1, rest, [1 / rest, fresh[ending] / rest, early, late]);
  });
  return units;
}

/** Of the boundary in hand, by ending: its probability, and the attempts of a unit. It runs too often to make arrays. */
const endings = new Float64Array(ENDINGS);
const sent = new Float64Array(ENDINGS);

/** Adds a round, which has the probability `share`, to the table and to the populations. Returns its boundaries. */
export function playRound(
  units: readonly Unit[],
  share: number,
  populations: readonly Population[],
  table: Table,
): number {
  let boundary = 0;
  for (let reach = share; boundary < MOST_BOUNDARIES && reach > UNLIKELY * share; boundary++) {
    // The chances that nobody attempts, in the class and among the rivals, and the odds that exactly one does.
    let none = 1;
    let quiet = 1;
    let odds = 0;
    let rivalOdds = 0;
    for (const unit of units) {
      const silent = (1 - advance(unit, populations[unit.party], boundary)) ** unit.count;
      const alone = (unit.count * unit.hazard) / (1 - unit.hazard);
      if (unit.party === 0) {
        none *= silent;
        odds += alone;
      } else {
        quiet *= silent;
        rivalOdds += alone;
      }
    }
    const single = Math.min(1 - none, none * odds);
    endings[Ending.Won] = reach * single * quiet;
    endings[Ending.Collided] = reach * (1 - none - single) * quiet;
    endings[Ending.CollidedWithRival] = reach * (1 - none) * (1 - quiet);
    endings[Ending.Deferred] = reach * none * (1 - quiet);
    const row = (table[boundary] ??= new Float64Array(ENDINGS + populations.length));
    for (let ending = 0; ending < ENDINGS; ending++) row[ending] += endings[ending];
    for (const unit of units) {
      const population = populations[unit.party];
      const isOwn = unit.party === 0;
      const attempts = reach * unit.count * unit.hazard;
      const alone = attempts > 0 ? (unit.count * unit.hazard) / (1 - unit.hazard) / (isOwn ? odds : rivalOdds) : 0;
      row[ENDINGS + unit.party] += attempts;
      if (!isOwn) population.successes += reach * none * Math.min(1 - quiet, quiet * rivalOdds) * alone;
      sent[Ending.Won] = isOwn ? endings[Ending.Won] * alone : 0;
      sent[Ending.Collided] = isOwn ? attempts * quiet - sent[Ending.Won] : 0;
      sent[Ending.CollidedWithRival] = attempts * (1 - (isOwn ? quiet : none));
      sent[Ending.Deferred] = isOwn ? 0 : attempts * none;
      book(unit, population, boundary);
    }
    reach *= none * quiet;
  }
  return boundary;
}

/** Returns the unit's hazard at its next boundary. */
function advance(unit: Unit, { starts, values }: Population, boundary: number): number {
  let attempt = 0;
  for (let role = 0; role < ROLES; role++) {
    if (boundary >= starts[role]) attempt += unit.roles[role] * values[role][boundary - starts[role]];
  }
  unit.hazard = Math.min(1 - 1e-9, attempt / Math.max(unit.left, 1e-12));
  unit.left -= attempt;
  return unit.hazard;
}

function book({ count, left, roles }: Unit, { attempts, survivors }: Population, boundary: number): void {
  for (let ending = 0; ending < ENDINGS; ending++) {
    attempts[ending] += sent[ending];
    const stay = left > 1e-9 ? Math.max(0, endings[ending] * count - sent[ending]) / left : 0;
    for (let role = 0; role < ROLES; role++)
      survivors[(role * MOST_BOUNDARIES + boundary) * ENDINGS + ending] += stay * roles[role];
  }
}
