import { html, nothing, svg, type TemplateResult } from 'lit-html';
import type { Marker, Plot, Style } from '../../src/figures/model.js';
import type { FigurePreferences } from '../host.js';
import { colourOf } from '../theme.js';

const SHORT_LEGEND = 8;

const MARKER_PATHS: Record<Marker, string> = {
  circle: 'M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
  square: 'M-3-3h6v6h-6z',
  triangle: 'M0-4l3.5 6.5h-7z',
  diamond: 'M0-4l4 4-4 4-4-4z',
  cross: 'M-3-3l6 6M-3 3l6-6',
};

export function legend(
  plot: Plot,
  chosen: FigurePreferences,
  change: (changes: FigurePreferences) => void,
): TemplateResult {
  const { hidden = [], wholeLegend = false } = chosen;
  const long = plot.legend.length > SHORT_LEGEND;
  const entries = (long && !wholeLegend ? plot.legend.slice(0, SHORT_LEGEND - 2) : plot.legend).map(
    ({ label, style }, index) => {
      const shown = !hidden.includes(label);
      const toggle = (): void =>
        change({ hidden: shown ? [...hidden, label] : hidden.filter((other) => other !== label) });
      return html`<button title="Show or hide ${label}" aria-label=${label} aria-pressed=${shown} @click=${toggle}>
        ${swatch(style)}${abridged(label, plot.legend[index - 1]?.label)}
      </button>`;
    },
  );
  const fold = html`<button class="link" @click=${() => change({ wholeLegend: !wholeLegend })}>
    ${wholeLegend ? 'fewer' : `${plot.legend.length - entries.length} more`}
  </button>`;
  const disagreeing = plot.series.some(({ points }) => points.some((point) => point.disagreement));
  const ring = html`<span
    class="disagrees"
    title="The model is more than 10% outside the 95% interval of the reference"
  >
    <svg viewBox="-7 -7 14 14" width="14" height="14" aria-hidden="true"><circle r="4.5" /></svg>disagrees
  </span>`;
  // The strokes and the colours each stay together when the legend wraps.
  const firstColour = plot.legend.findIndex(({ style }) => !style.dash && !style.marker);
  const split = firstColour < 0 ? entries.length : firstColour;
  return html`<div class="legend" role="group" aria-label="Legend">
    <span>${entries.slice(0, split)}${disagreeing ? ring : nothing}</span>
    <span>${entries.slice(split)}${long ? fold : nothing}</span>
  </div>`;
}

/** After `load = 1`, `load = 2` is just `2`. */
function abridged(label: string, previous = ''): string {
  const [prefix] = /^[^,=]+= (?=[^,]*$)/.exec(label) ?? [''];
  return previous.startsWith(prefix) ? label.slice(prefix.length) : label;
}

function swatch(style: Style): TemplateResult {
  const { dash, marker, hollow } = style;
  const colour = colourOf(style);
  const half = dash ? 10 : 6;
  return html`<svg viewBox="${-half} -6 ${2 * half} 12" width=${2 * half} height="12" aria-hidden="true">
    ${dash ? svg`<path d="M-10 0h20" stroke=${colour} stroke-width="2" stroke-dasharray=${dash.join(' ')} />` : nothing}
    ${marker ? svg`<path d=${MARKER_PATHS[marker]} stroke=${colour} fill=${hollow ? 'none' : colour} />` : nothing}
    ${dash || marker ? nothing : svg`<rect x="-5" y="-5" width="10" height="10" rx="2" fill=${colour} />`}
  </svg>`;
}
