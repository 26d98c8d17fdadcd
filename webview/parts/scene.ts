import { html, type TemplateResult } from 'lit-html';
import { unsafeSVG } from 'lit-html/directives/unsafe-svg.js';
import type { Chart } from '../../src/figures/model.js';
import { sceneOf } from '../../src/figures/scene/index.js';
import { textsOf, type Look } from '../../src/figures/scene/shapes.js';
import { shapesMarkup } from '../../src/figures/scene/svg.js';
import { themeShade } from '../theme.js';

const LOOK = { width: 400, height: 250, ink: 'currentColor', paper: 'var(--background)', legendRows: 3 };
/** Pixels to a point. Below the least its text cannot be read, so it scrolls instead. */
const ZOOM = { least: 1.1, most: 1.9 };

/** A diagram, a heat map or a floor plan, drawn as for an export. `shapesMarkup` escapes all text. */
export function sceneImage(chart: Chart): TemplateResult {
  const look: Look = { ...LOOK, theme: themeShade() };
  const { width, height, shapes } = sceneOf(chart, look);
  const description = `${chart.title}. ${textsOf(shapes)
    .slice(0, 100)
    .map(({ text }) => text)
    .join(', ')}`;
  return html`<div class="scroller">
    <svg
      class="scene"
      viewBox="0 0 ${width} ${height}"
      .style=${`min-width: ${ZOOM.least * width}px; max-width: ${ZOOM.most * width}px`}
      role="img"
      aria-label=${description}
    >
      ${unsafeSVG(shapesMarkup(shapes))}
    </svg>
  </div>`;
}
