import { distanceBetween, type Point } from './placement.js';

export type Wall = [from: [number, number], to: [number, number]];

/** Losses are in dB. */
export type PathLoss = (
  | { kind: 'logDistance'; exponent: number; referenceLoss: number; referenceDistance: number }
  /** IEEE 802.11-14/0980, "TGax Simulation Scenarios": free space up to the breakpoint, and exponent 3.5 beyond. */
  | { kind: 'tgax'; breakpoint: number; floorHeight?: number }
) & {
  wallLoss: number;
  /** Walls stand at every multiple of these two lengths. */
  rooms?: [number, number];
  walls: Wall[];
  /** The standard deviation of a normal term, which each pair of nodes draws once a run. */
  shadowing: number;
};

/** Without shadowing. */
export function lossBetween(model: PathLoss, a: Point, b: Point, frequency: number): number {
  const distance = distanceBetween(a, b);
  const walls = model.wallLoss * wallsBetween(model, a, b);
  if (model.kind === 'logDistance')
    return (
      model.referenceLoss + 10 * model.exponent * Math.log10(Math.max(1, distance / model.referenceDistance)) + walls
    );
  const { breakpoint, floorHeight } = model;
  const free = 40.05 + 20 * Math.log10((frequency / 2.4e9) * Math.min(Math.max(distance, 1), breakpoint));
  const beyond = distance > breakpoint ? 35 * Math.log10(distance / breakpoint) : 0;
  const floors = floorHeight ? linesBetween(a[2], b[2], floorHeight) : 0;
  return free + beyond + walls + (floors > 0 ? 18.3 * floors ** ((floors + 2) / (floors + 1) - 0.46) : 0);
}

function wallsBetween({ rooms, walls }: PathLoss, a: Point, b: Point): number {
  let count = rooms ? linesBetween(a[0], b[0], rooms[0]) + linesBetween(a[1], b[1], rooms[1]) : 0;
  for (const [from, to] of walls) {
    if (isLeftOf(from, to, a) !== isLeftOf(from, to, b) && passesBetween(a, b, from, to)) count++;
  }
  return count;
}

function linesBetween(a: number, b: number, spacing: number): number {
  return Math.abs(Math.floor(a / spacing) - Math.floor(b / spacing));
}

function isLeftOf(from: readonly number[], to: readonly number[], point: readonly number[]): boolean {
  return (to[0] - from[0]) * (point[1] - from[1]) > (to[1] - from[1]) * (point[0] - from[0]);
}

/** The ends are ordered, so that a path through the joint of two walls meets one of them, whichever way it runs. */
function passesBetween(a: Point, b: Point, from: Wall[0], to: Wall[1]): boolean {
  if ((a[0] - b[0] || a[1] - b[1]) > 0) return passesBetween(b, a, from, to);
  return isLeftOf(a, b, from) !== isLeftOf(a, b, to);
}
