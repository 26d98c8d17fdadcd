import type { ChartAxis, Plot, Point, Series } from '../../src/figures/model.js';

export function numberText(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7);
  return plain ? String(rounded) : rounded.toExponential();
}

/** One that is only rounding does not count. */
function hasInterval({ y, ci = 0 }: Pick<Point, 'y' | 'ci'>): boolean {
  return ci > 1e-9 * Math.abs(y ?? 0);
}

export function valueText({ y, ci }: Point, { unit }: ChartAxis): string {
  if (y === null) return 'none';
  if (y === 0 && ci) return `< ${numberText(ci, 2)} ${unit}`.trimEnd();
  return `${numberText(y)}${hasInterval({ y, ci }) ? ` ± ${numberText(ci ?? 0, 2)}` : ''} ${unit}`.trimEnd();
}

/** Where a point is on the x axis, or in which lane. */
export function placeText({ kind, x, y }: Plot, point: Point): string {
  if (kind === 'spans') return y.categories?.[point.y ?? 0] ?? '';
  const value = `${x.categories?.[point.x] ?? numberText(point.x, 6)} ${x.unit}`.trimEnd();
  return [x.name ? `${x.name} = ${value}` : value, point.place].filter(Boolean).join(', ');
}

export function pointLines({ x, y }: Plot, { label }: Series, point: Point): string[] {
  if (point.end !== undefined) {
    const times = `${numberText(point.end - point.x, 3)} ${x.unit}, from ${numberText(point.x)} ${x.unit}`;
    return [`${label}: ${times}`, ...(point.note ? [`   ${point.note}`] : [])];
  }
  const lines = [`${label}: ${valueText(point, y)}${hasInterval(point) ? ' (95%)' : ''}`];
  if (point.disagreement) lines.push(`   ${point.disagreement}`);
  if (point.note) lines.push(...(point.note.match(/\S.{0,44}(?=\s|$)|\S+/g) ?? []).map((line) => `   ${line}`));
  return lines;
}
