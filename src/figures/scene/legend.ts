import type { LegendEntry, Position, Style } from '../model.js';
import { boxPaint, FADED, linePaint, MARKER_RADIUS, markerPaint } from './paints.js';
import { group, marker, path, rectangle, shortened, text, textWidth, through } from './shapes.js';
import type { Look, Scene, Shape } from './shapes.js';

export const LEGEND_SIZE = 7;
const ROW = 9;
const SWATCH = 16;
const GAP = 6;
const MOST_ENTRIES = 20;
/** From so many values of one parameter on, its name is said once. */
const LEAST_FAMILY = 4;

/** One without a style is only words. */
export interface LegendItem {
  label: string;
  style?: Style;
}

/** Items in columns, filled a row at a time. */
export interface LegendTable {
  items: LegendItem[];
  widths: number[];
  width: number;
  height: number;
}

/** `load = 1`, `load = 2` and so on become `load`, `1`, `2`. A method that all groups share needs only its name. */
export function legendItems(entries: LegendEntry[]): LegendItem[] {
  const groups = entries.filter(({ isGroup }) => isGroup);
  const others = entries.filter(({ isGroup }) => !isGroup);
  const methods = groups.length > 0 && others.length === 1 ? [{ label: `(${others[0].label})` }] : others;
  const name = /^([^,=]+) = [^,]*$/.exec(groups.at(0)?.label ?? '')?.[1];
  const prefix = `${name} = `;
  if (!name || groups.length < LEAST_FAMILY || !groups.every(({ label }) => label.startsWith(prefix)))
    return [...groups, ...methods];
  const values = groups.map(({ label, style }) => ({ label: label.slice(prefix.length), style }));
  return [{ label: `${name}:` }, ...values, ...methods];
}

export function legendTable(items: LegendItem[], columns: number): LegendTable {
  const widths = Array.from({ length: Math.min(columns, items.length) }, () => 0);
  items.forEach(({ label, style }, index) => {
    const width = (style ? SWATCH + 3 : 0) + textWidth(label, LEGEND_SIZE);
    widths[index % columns] = Math.max(widths[index % columns], width);
  });
  const width = widths.reduce((sum, each) => sum + each + GAP, -GAP);
  return { items, widths, width, height: ROW * Math.ceil(items.length / columns) };
}

/** The flattest table that fits. Where none does, it keeps an even choice of the groups, and says so. */
export function fittedLegend(entries: LegendEntry[], width: number, rows: number): LegendTable {
  const groups = entries.filter(({ isGroup }) => isGroup);
  const [many, few] = groups.length > 0 ? [groups, entries.filter(({ isGroup }) => !isGroup)] : [entries, []];
  for (let kept = Math.min(many.length, MOST_ENTRIES); ; kept--) {
    const chosen = Array.from({ length: kept }, (_, i) => many[Math.round((i * (many.length - 1)) / (kept - 1 || 1))]);
    const items = [
      ...legendItems([...chosen, ...few]),
      ...(kept < many.length ? [{ label: `and ${many.length - kept} more` }] : []),
    ].map((item) => ({ ...item, label: shortened(item.label, width - SWATCH - 4, LEGEND_SIZE) }));
    const tables = items.map((_, fewer) => legendTable(items, items.length - fewer));
    const flattest = tables.find((table) => table.width <= width) ?? legendTable(items, 1);
    const balanced = tables.findLast((table) => table.height === flattest.height && table.width <= width) ?? flattest;
    if (balanced.height <= rows * ROW || kept <= 1) return balanced;
  }
}

export function legendScene({ items, widths, width, height }: LegendTable, look: Look): Scene {
  const shapes = items.map(({ label, style }, index) => {
    const x = widths.slice(0, index % widths.length).reduce((sum, each) => sum + each + GAP, 0);
    const shift: Position = [x, ROW * (Math.floor(index / widths.length) + 0.5)];
    const words = text([style ? SWATCH + 3 : 0, 0], label, 'start', { size: LEGEND_SIZE });
    return group(style ? [swatch(style, look), words] : [words], { shift });
  });
  return { width, height, shapes };
}

function swatch(style: Style, look: Look): Shape {
  const shapes = [
    ...(style.dash ? [path(through([0, 0], [SWATCH, 0]), linePaint(style, look))] : []),
    ...(style.marker ? [marker(style.marker, [SWATCH / 2, 0], MARKER_RADIUS, markerPaint(style, look))] : []),
  ];
  const block = rectangle({ left: 4, right: SWATCH - 1, top: -2.8, bottom: 2.8 }, boxPaint(style, look));
  return group(shapes.length > 0 ? shapes : [block], { opacity: style.faded ? FADED : undefined });
}
