import { html, svg, type TemplateResult } from 'lit-html';
import type { Graph } from '../../src/figures/model.js';
import { colourOf } from '../theme.js';

const LINE_HEIGHT = 14;
/** Below this its text cannot be read, so it scrolls instead. */
const LEAST_SCALE = 0.75;

export function graphImage(graph: Graph): TemplateResult {
  const { width, height, radius, nodes, edges } = graph;
  const colour = colourOf(graph);
  const states = nodes.map(
    ({ at: [x, y], lines, shade }) => svg`
      <circle cx=${x} cy=${y} r=${radius} stroke=${colour} fill=${colour} fill-opacity=${shade} />
      ${lines.map((line, index) => svg`<text x=${x} y=${y + (index - (lines.length - 1) / 2) * LINE_HEIGHT}>${line}</text>`)}`,
  );
  const transitions = edges.map(
    ({ curve: [start, ...controls], head, label, labelAt: [x, y] }) => svg`
      <path d="M${start.join(' ')}C${controls.flat().join(' ')}" />
      <polygon points=${head.flat().join(' ')} />
      <text x=${x} y=${y}>${label}</text>`,
  );
  const description = `State diagram. ${nodes.map(({ lines }) => lines.join(', ')).join('; ')}`;
  return html`<div class="scroller">
    <svg
      class="graph"
      viewBox="0 0 ${width} ${height}"
      width=${width}
      .style=${`min-width: ${LEAST_SCALE * width}px`}
      role="img"
      aria-label=${description}
    >
      ${states}${transitions}
    </svg>
  </div>`;
}
