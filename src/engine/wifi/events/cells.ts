import { Bearing } from './air.js';
import { CellAirtime } from './cell-airtime.js';
import { listenersOf } from './neighbours.js';
import type { Radio } from './radio.js';

/**
 * Gives each radio its cell: those that flows join to it, and any others of which all hear all of these. `peers` has
 * the radios that each exchanges frames with.
 */
export function formCells(peers: ReadonlyMap<Radio, ReadonlySet<Radio>>): CellAirtime[] {
  const cellOf = new Map<Radio, Set<Radio>>();
  for (const first of peers.keys()) {
    if (cellOf.has(first)) continue;
    const joined = new Set([first]);
    for (const radio of joined) for (const peer of peers.get(radio) ?? []) joined.add(peer);
    const around = new Set(heardBy(first).map((radio) => cellOf.get(radio)));
    const cell =
      [...around].find((other) => other && [...joined].every((radio) => isHeardByAll(radio, other))) ??
      new Set<Radio>();
    for (const radio of joined) cellOf.set(radio, cell.add(radio));
  }
  return [...new Set(cellOf.values())].map((members) => {
    const [{ medium }] = members;
    const cell = new CellAirtime(medium.link, medium.clock);
    for (const radio of members) {
      radio.cell = cell;
      for (const { aifs } of radio.backoffs.contenders) cell.shortestSpace = Math.min(cell.shortestSpace, aifs);
    }
    return cell;
  });
}

/** Those that defer to it. */
function heardBy(sender: Radio): Radio[] {
  const { first, plainEnd, bearings } = sender.neighbours;
  // Plain paths and those to passive receivers have no entry.
  const bearingAt = (i: number): Bearing => bearings[first + i - plainEnd] ?? Bearing.OwnColour;
  return listenersOf(sender).filter((_, i) => bearingAt(i) === Bearing.OwnColour);
}

function isHeardByAll(radio: Radio, others: Set<Radio>): boolean {
  return heardBy(radio).filter((listener) => others.has(listener)).length === others.size;
}
