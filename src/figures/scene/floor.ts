import { extent } from '../collections.js';
import type { FloorChart, LegendEntry, Position, Style } from '../model.js';
import { scaleOf } from '../scales.js';
import { FILLS, INK, shadeAt } from '../styles.js';
import { colourBarShapes, colourBarWidth, placeOn } from './colour-bar.js';
import { frameOf, frameShapes, gridShapes, tickRoom, type Frame } from './frame.js';
import { fittedLegend, legendScene } from './legend.js';
import { linePaint } from './paints.js';
import {
  group,
  marker,
  path,
  text,
  textWidth,
  through,
  type Look,
  type Rectangle,
  type Scene,
  type Shape,
} from './shapes.js';

const LABEL_SIZE = 6.5;
/** The plan is at least about this high, and no higher than wide, by showing more of the floor. */
const LEAST_HEIGHT = 160;
/** Past so many nodes they are drawn smaller, and past so many hidden pairs those are drawn faintly. */
const MANY = 30;

const STYLES = {
  'access point': { colour: INK, marker: 'triangle', hollow: true },
  station: { colour: INK, marker: 'circle', hollow: true },
  flow: { colour: FILLS.empty, dash: [], thin: true },
  'hidden pair': { colour: FILLS.collision, dash: [2.5, 2], thin: true },
  wall: { colour: INK, dash: [] },
} satisfies Record<string, Style>;

/** A metre is as long across as it is up. */
function floorFrame(chart: FloorChart, look: Look): Frame {
  const places = [...chart.nodes.map(({ at }) => at), ...chart.walls.flat()];
  const extents = [0, 1].map((k) => extent(places.length > 0 ? places.map((place) => place[k]) : [0]));
  const [across, up] = extents.map(([low, high]) => high - low);
  const margin = 0.09 * Math.max(across, up) || 1;
  const aspect = Math.min(1, Math.max(LEAST_HEIGHT / look.width, (up + 2 * margin) / (across + 2 * margin)));
  const width = Math.max(across + 2 * margin, (up + 2 * margin) / aspect);
  const [xs, ys] = [width, aspect * width].map((size, k): [number, number] => {
    const middle = (extents[k][0] + extents[k][1]) / 2;
    return [middle - size / 2, middle + size / 2];
  });
  const blank = { name: '', label: '', unit: '', size: 1, logarithmic: false };
  const axes = chart.axes ?? { x: blank, y: blank };
  const room = { ...look, height: aspect * look.width, aspect, spare: chart.colour ? colourBarWidth(chart.colour) : 8 };
  const most = tickRoom(axes, room);
  const [x, y] = [scaleOf(axes.x, xs, most.x), scaleOf(axes.y, ys, most.y)];
  return frameOf(axes, chart.axes ? { x, y } : { x: { ...x, ticks: [] }, y: { ...y, ticks: [] } }, room);
}

export function floorScene(chart: FloorChart, look: Look): Scene {
  const { nodes, flows, hidden, walls, colour } = chart;
  const frame = floorFrame(chart, look);
  const place = ([x, y]: Position): Position => [frame.x(x), frame.y(y)];
  const places = nodes.map(({ at }) => place(at));
  const radius = nodes.length > MANY ? 2 : 3.2;
  const placeOf = colour && placeOn(colour);
  const marks = nodes.map(({ accessPoint, value, tip }, index) => {
    const fill = placeOf && value !== undefined ? shadeAt(placeOf(value)) : (look.paper ?? FILLS.idle.light);
    const paint = { fill, stroke: look.ink, width: 0.5 };
    return group(
      [marker(accessPoint ? 'triangle' : 'circle', places[index], accessPoint ? 1.2 * radius : radius, paint)],
      { tip },
    );
  });
  const present = [
    nodes.some((node) => node.accessPoint),
    nodes.some((node) => !node.accessPoint),
    flows.length,
    hidden.length,
    walls.length,
  ];
  const entries = Object.entries(STYLES).flatMap(([label, style], index): LegendEntry[] =>
    present[index] ? [{ label, style }] : [],
  );
  const legend = legendScene(fittedLegend(entries, look.width - 4, look.legendRows), look);
  const below = chart.axes ? frame.height : frame.bottom + 4;
  const apart = path(
    hidden.map(([a, b]) => through(places[a], places[b])).join(''),
    linePaint(STYLES['hidden pair'], look),
  );
  const shapes = [
    ...(chart.axes ? [...gridShapes(frame, look), ...frameShapes(frame, look)] : []),
    group([apart], { opacity: Math.max(0.08, Math.min(1, MANY / hidden.length)) }),
    path(walls.map((wall) => through(...wall.map(place))).join(''), linePaint(STYLES.wall, look)),
    ...flows.flatMap(([from, to]) => arrow(places[from], places[to], radius, look)),
    ...marks,
    ...nodeLabels(chart, places, radius, frame),
    ...(colour ? colourBarShapes(colour, frame, look) : []),
    group(legend.shapes, { shift: [(look.width - legend.width) / 2, below + 1] }),
  ];
  return { width: look.width, height: below + legend.height + 3, shapes };
}

function arrow([x0, y0]: Position, [x1, y1]: Position, radius: number, look: Look): Shape[] {
  const [length, angle] = [Math.hypot(x1 - x0, y1 - y0), Math.atan2(y0 - y1, x0 - x1)];
  const paint = linePaint(STYLES.flow, look);
  const back = ([x, y]: Position, by: number, turn = 0): Position => [
    x + by * Math.cos(angle + turn),
    y + by * Math.sin(angle + turn),
  ];
  const tip = back([x1, y1], radius + 0.8);
  const head = path(`${through(tip, back(tip, 1.3 * radius, 0.35), back(tip, 1.3 * radius, -0.35))}Z`, {
    fill: paint.stroke,
  });
  return [path(through([x0, y0], [x1, y1]), paint), ...(length > 3.5 * radius ? [head] : [])];
}

/** Each name takes the first side of its node where it covers no other, and is left out if there is none. */
function nodeLabels({ nodes }: FloorChart, places: Position[], radius: number, frame: Rectangle): Shape[] {
  const around = ([x, y]: Position, dx: number, dy: number): Rectangle => ({
    left: x - dx,
    right: x + dx,
    top: y - dy,
    bottom: y + dy,
  });
  const taken = places.map((place) => around(place, radius, radius));
  return nodes.flatMap(({ label }, index) => {
    if (!label) return [];
    const [[x, y], half, reach] = [places[index], textWidth(label, LABEL_SIZE) / 2, radius + 5];
    const within = Math.max(frame.left + half + 2, Math.min(frame.right - half - 2, x));
    const sides: Position[] = [
      [within, y - reach],
      [within, y + reach],
      [x + half + reach - 2, y],
      [x - half - reach + 2, y],
    ];
    const at = sides.find((side) => {
      const { left, right, top, bottom } = around(side, half, LABEL_SIZE / 2);
      const isClear = (other: Rectangle): boolean =>
        other.right < left || other.left > right || other.bottom < top || other.top > bottom;
      return (
        left > frame.left && right < frame.right && top > frame.top && bottom < frame.bottom && taken.every(isClear)
      );
    });
    if (!at) return [];
    taken.push(around(at, half, LABEL_SIZE / 2));
    return [text(at, label, 'middle', { size: LABEL_SIZE })];
  });
}
