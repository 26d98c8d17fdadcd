import type { Diagram } from '../study/results.js';
import { formatNumber } from '../study/units.js';
import { distinct } from './collections.js';
import type { Graph, Position } from './model.js';
import { FILLS } from './styles.js';

const CHARACTER_WIDTH = 6.4;
const LINE_HEIGHT = 14;
const LOOP_REACH = 48;
const MARGIN = 8;
const LONGEST_ROW = 5;
/** How far, in radians, an edge leaves the straight line to keep clear of its reverse. */
const BEND = 0.35;

type Edge = Graph['edges'][number];

/** Where a state is, and the direction in which it has room for a loop. */
interface Seat {
  at: Position;
  outward: number;
}

export function diagramGraph(diagram: Diagram, variant: string): Graph {
  const { states, transitions } = diagram;
  const texts = states.map(({ label, probability }) => [...label.split(', '), `π = ${formatNumber(probability, 3)}`]);
  const radius = Math.max(26, ...texts.map(radiusAround));
  const spacing = 2 * radius + Math.max(50, ...transitions.map(({ label }) => label.length * CHARACTER_WIDTH + 16));
  const seats = seatsOf(diagram, radius, spacing);
  const bendOf = (from: number, to: number): number =>
    transitions.some((back) => back.from === to && back.to === from) ? BEND : 0;
  const edges = transitions.map(({ from, to, label }) =>
    from === to ? loop(seats[from], radius, label) : arc(seats[from].at, seats[to].at, radius, label, bendOf(from, to)),
  );
  const likeliest = Math.max(...states.map((state) => state.probability)) || 1;
  const nodes = seats.map(({ at }, i) => ({ at, lines: texts[i], shade: (0.4 * states[i].probability) / likeliest }));
  return fitted({ kind: 'graph', title: 'diagram', variant, radius, colour: FILLS.state, nodes, edges });
}

/** A birth–death chain is laid out in rows, a chain of two variables on their grid, and any other in a ring. */
function seatsOf(diagram: Diagram, radius: number, spacing: number): Seat[] {
  const { states, transitions } = diagram;
  if (transitions.every(({ from, to }) => Math.abs(from - to) <= 1)) {
    const rowSpacing = 2 * radius + (transitions.some(({ from, to }) => from === to) ? 70 : 36);
    return states.map((_, index) => seatInRows(index, spacing, rowSpacing));
  }
  // Diagonal edges and their labels need more room.
  return seatsOnGrid(diagram, 1.3 * spacing) ?? states.map((_, index) => seatInRing(index, states.length, spacing));
}

/** There is no grid if an edge would cross a state. */
function seatsOnGrid({ states, transitions }: Diagram, spacing: number): Seat[] | undefined {
  const variables = states.map(({ label }) => label.split(', '));
  if (variables.some(({ length }) => length !== 2)) return undefined;
  const levels = [0, 1].map((k) =>
    distinct(variables.map((values) => values[k])).sort((a, b) => a.localeCompare(b, 'en', { numeric: true })),
  );
  const cells = variables.map((values) => values.map((value, k) => levels[k].indexOf(value)));
  if (transitions.some(({ from, to }) => cells[from].some((level, k) => Math.abs(level - cells[to][k]) > 1)))
    return undefined;
  return cells.map(([column, row]) => ({ at: [column * spacing, row * spacing], outward: -0.75 * Math.PI }));
}

/** Rows run to and fro, so that neighbours stay neighbours. */
function seatInRows(index: number, spacing: number, rowSpacing: number): Seat {
  const [row, place] = [Math.floor(index / LONGEST_ROW), index % LONGEST_ROW];
  const backwards = row % 2 === 1;
  const at: Position = [(backwards ? LONGEST_ROW - 1 - place : place) * spacing, row * rowSpacing];
  // The first state of a later row has edges above it.
  return { at, outward: row > 0 && place === 0 ? (backwards ? 0 : Math.PI) : -Math.PI / 2 };
}

function seatInRing(index: number, count: number, spacing: number): Seat {
  const outward = -Math.PI / 2 + (2 * Math.PI * index) / count;
  return { at: step([0, 0], outward, spacing / 2 / Math.sin(Math.PI / count)), outward };
}

function radiusAround(lines: string[]): number {
  const width = Math.max(...lines.map((line) => line.length)) * CHARACTER_WIDTH;
  return Math.ceil(Math.hypot(width, lines.length * LINE_HEIGHT) / 2) + 2;
}

function step([x, y]: Position, angle: number, length: number): Position {
  return [x + length * Math.cos(angle), y + length * Math.sin(angle)];
}

function arc(from: Position, to: Position, radius: number, label: string, bend: number): Edge {
  const direction = Math.atan2(to[1] - from[1], to[0] - from[0]);
  const reach = (Math.hypot(to[0] - from[0], to[1] - from[1]) - 2 * radius) / 3;
  const [leaving, entering] = [direction - bend, direction + Math.PI + bend];
  const [start, end] = [step(from, leaving, radius), step(to, entering, radius)];
  return edge([start, step(start, leaving, reach), step(end, entering, reach), end], direction - Math.PI / 2, label);
}

function loop({ at: centre, outward }: Seat, radius: number, label: string): Edge {
  const [leaving, entering] = [outward - 0.4, outward + 0.4];
  const [start, end] = [step(centre, leaving, radius), step(centre, entering, radius)];
  return edge([start, step(start, leaving, LOOP_REACH), step(end, entering, LOOP_REACH), end], outward, label);
}

/** `side` is the direction from the middle of the curve to its label. */
function edge(curve: Edge['curve'], side: number, label: string): Edge {
  const [a, b, c, tip] = curve;
  const middle: Position = [(a[0] + 3 * b[0] + 3 * c[0] + tip[0]) / 8, (a[1] + 3 * b[1] + 3 * c[1] + tip[1]) / 8];
  const back = Math.atan2(c[1] - tip[1], c[0] - tip[0]);
  const clearance = 9 + (Math.abs(Math.cos(side)) * label.length * CHARACTER_WIDTH) / 2;
  const head = [tip, step(tip, back - 0.4, 8), step(tip, back + 0.4, 8)];
  return { curve, head, label, labelAt: step(middle, side, clearance) };
}

/** Moves the drawing so that it just fills a box at the origin. */
function fitted(graph: Omit<Graph, 'width' | 'height'>): Graph {
  const boxes = [
    ...graph.nodes.map(({ at }) => ({ at, half: [graph.radius, graph.radius] })),
    ...graph.edges.map(({ labelAt, label }) => ({ at: labelAt, half: [(label.length * CHARACTER_WIDTH) / 2, 8] })),
  ];
  const low = [0, 1].map((k) => Math.min(...boxes.map(({ at, half }) => at[k] - half[k])) - MARGIN);
  const high = [0, 1].map((k) => Math.max(...boxes.map(({ at, half }) => at[k] + half[k])) + MARGIN);
  const move = ([x, y]: Position): Position => [x - low[0], y - low[1]];
  return {
    ...graph,
    width: Math.ceil(high[0] - low[0]),
    height: Math.ceil(high[1] - low[1]),
    nodes: graph.nodes.map((node) => ({ ...node, at: move(node.at) })),
    edges: graph.edges.map(({ curve: [a, b, c, d], head, label, labelAt }) => ({
      curve: [move(a), move(b), move(c), move(d)],
      head: head.map(move),
      label,
      labelAt: move(labelAt),
    })),
  };
}
