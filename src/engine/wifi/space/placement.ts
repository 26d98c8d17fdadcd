import type { Random } from '../../numerics/random.js';

/** In metres. The third coordinate is the height. */
export type Point = [x: number, y: number, z: number];

/** A shape without a `centre` lies around each station's own access point. */
export type Placement =
  | { kind: 'points'; points: Point[] }
  | { kind: 'grid'; first: Point; spacing: [number, number]; columns?: number }
  | { kind: 'circle'; centre?: Point; radius: number }
  | { kind: 'disc'; centre?: Point; radius: number }
  | { kind: 'rectangle'; centre?: Point; size: [number, number] };

export function isRandom({ kind }: Placement): boolean {
  return kind === 'disc' || kind === 'rectangle';
}

export function needsAccessPoint(placement: Placement): boolean {
  return placement.kind !== 'points' && placement.kind !== 'grid' && !placement.centre;
}

/** Number `member` of the `count` stations that share the shape. One point stands for all of them. */
export function pointOf(placement: Placement, member: number, count: number, around: Point, random: Random): Point {
  if (placement.kind === 'points') return placement.points[member % placement.points.length];
  if (placement.kind === 'grid') {
    const { first, spacing, columns = Math.ceil(Math.sqrt(count)) } = placement;
    return shifted(first, (member % columns) * spacing[0], Math.floor(member / columns) * spacing[1]);
  }
  const { centre = around } = placement;
  if (placement.kind === 'rectangle') {
    const [width, depth] = placement.size;
    return shifted(centre, (random.uniform() - 0.5) * width, (random.uniform() - 0.5) * depth);
  }
  const isDisc = placement.kind === 'disc';
  const radius = placement.radius * (isDisc ? Math.sqrt(random.uniform()) : 1);
  const angle = 2 * Math.PI * (isDisc ? random.uniform() : member / count);
  return shifted(centre, radius * Math.cos(angle), radius * Math.sin(angle));
}

function shifted([x, y, z]: Point, east: number, north: number): Point {
  return [x + east, y + north, z];
}

export function distanceBetween(a: Point, b: Point): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}
