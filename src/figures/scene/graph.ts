import type { Graph, Position } from '../model.js';
import { path, rounded, text, through, type Look, type Scene, type Shape } from './shapes.js';

/** A diagram is laid out in pixels, for type of 11. This many points make one. */
const POINTS = 0.64;
const SIZE = 7;
const LINE = 9;

export function graphScene({ width, height, radius, colour, nodes, edges }: Graph, { ink, theme }: Look): Scene {
  const place = ([x, y]: Position): Position => [POINTS * x, POINTS * y];
  const states = nodes.flatMap(({ at: centre, lines, shade }): Shape[] => {
    const at = place(centre);
    const paint = { fill: colour[theme], fillOpacity: shade, stroke: colour[theme], width: 0.9 };
    return [
      { type: 'circle', at, radius: POINTS * radius, ...paint },
      ...lines.map((line, index) =>
        text([at[0], at[1] + (index - (lines.length - 1) / 2) * LINE], line, 'middle', { size: SIZE }),
      ),
    ];
  });
  const transitions = edges.flatMap(({ curve: [start, ...controls], head, label, labelAt }) => [
    path(`${through(place(start))}C${controls.flatMap(place).map(rounded).join(' ')}`, { stroke: ink, width: 0.6 }),
    path(`${through(...head.map(place))}Z`, { fill: ink }),
    text(place(labelAt), label, 'middle', { size: SIZE }),
  ]);
  return { width: POINTS * width, height: POINTS * height, shapes: [...states, ...transitions] };
}
