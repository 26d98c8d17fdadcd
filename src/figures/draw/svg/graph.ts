import type { Graph } from '../../model.js';
import type { Look } from './legend.js';
import { element, group, label, pathThrough, type Drawing } from './markup.js';

const LINE_HEIGHT = 14;

export function graphDrawing({ width, height, radius, colour, nodes, edges }: Graph, { ink, theme }: Look): Drawing {
  const states = nodes.map(({ at: [cx, cy], lines, shade }) => {
    const paint = { fill: colour[theme], 'fill-opacity': shade, stroke: colour[theme], 'stroke-width': 1.5 };
    const texts = lines.map((line, index) => label([cx, cy + (index - (lines.length - 1) / 2) * LINE_HEIGHT], line));
    return element('circle', { cx, cy, r: radius, ...paint }) + texts.join('');
  });
  const transitions = edges.map(({ curve: [start, ...controls], head, label: text, labelAt }) => {
    const d = `${pathThrough([start])}C${controls
      .flat()
      .map((value) => value.toFixed(2))
      .join(' ')}`;
    const arrow = element('path', { d, fill: 'none', stroke: ink }) + element('path', { d: `${pathThrough(head)}Z` });
    return arrow + label(labelAt, text);
  });
  return { width, height, body: group({ 'font-size': 11 }, [...states, ...transitions]) };
}
