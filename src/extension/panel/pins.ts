import type { Pin } from '../../figures/pins.js';
import type { Results } from '../../study/results.js';

/** More faded curves than this cannot be told apart, so the oldest gives way. */
const MOST_PINS = 4;

function unusedName(wanted: string, pins: Pin[]): string {
  let name = wanted;
  for (let copy = 2; pins.some((pin) => pin.name === name); copy++) name = `${wanted} ${copy}`;
  return name;
}

export function withPin(pins: Pin[], results: Results): Pin[] {
  return [...pins, { name: unusedName('pinned', pins), results }].slice(-MOST_PINS);
}

export function withPinRenamed(pins: Pin[], index: number, name: string): Pin[] {
  const others = pins.toSpliced(index, 1);
  return pins.map((pin, at) => (at === index ? { ...pin, name: unusedName(name.trim() || pin.name, others) } : pin));
}
