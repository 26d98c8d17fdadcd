import { html, nothing, svg, type TemplateResult } from 'lit-html';
import type { LegendEntry, Plot, Style } from '../../src/figures/model.js';
import { markerOutline } from '../../src/figures/scene/shapes.js';
import type { FigurePreferences } from '../host.js';
import { dashInPixels } from '../plot/datasets.js';
import { colourOf } from '../theme.js';

const SHORT_LEGEND = 8;

/** The groups come first and then the methods, each staying together when the legend wraps. */
export function legend(
  plot: Plot,
  chosen: FigurePreferences,
  change: (changes: FigurePreferences) => void,
): TemplateResult {
  const { hidden = [], wholeLegend = false } = chosen;
  const [groups, methods] = [true, false].map((wanted) =>
    plot.legend.filter(({ isGroup = false }) => isGroup === wanted),
  );
  // A line for the one method of all groups would look like a further series.
  const nameOnly = groups.length > 0 && methods.length === 1 ? methods[0].label : undefined;
  const entries = (all: LegendEntry[]): TemplateResult[] => {
    const long = all.length > SHORT_LEGEND;
    const shown = long && !wholeLegend ? all.slice(0, SHORT_LEGEND - 2) : all;
    const fold = html`<button class="link" @click=${() => change({ wholeLegend: !wholeLegend })}>
      ${wholeLegend ? 'fewer' : `${all.length - shown.length} more`}
    </button>`;
    const buttons = shown.map(({ label, style }, index) => {
      const isOn = !hidden.includes(label);
      const toggle = (): void =>
        change({ hidden: isOn ? [...hidden, label] : hidden.filter((other) => other !== label) });
      return html`<button title="Show or hide ${label}" aria-label=${label} aria-pressed=${isOn} @click=${toggle}>
        ${label === nameOnly ? html`<span>(${label})</span>` : html`${swatch(style)}<span>${abridged(label, all[index - 1]?.label)}</span>`}
      </button>`;
    });
    return long ? [...buttons, fold] : buttons;
  };
  const disagreeing = plot.series.some(({ points }) => points.some((point) => point.disagreement));
  const doubted = plot.series.some(
    ({ points, isModel }) => isModel && points.some(({ y, note }) => note && y !== null),
  );
  const ring = html`<span class="flag" title="The model is more than 10% outside the 95% interval of the reference">
    <svg viewBox="-7 -7 14 14" width="14" height="14" aria-hidden="true"><circle r="4.5" /></svg>disagrees
  </span>`;
  const caution = html`<span class="flag" title="The model has a note on this value">
    <svg viewBox="-7 -7 14 14" width="14" height="14" aria-hidden="true"><path d="M0-5.5l5.5 9.5h-11z" /></svg>see note
  </span>`;
  return html`<div class="legend" role="group" aria-label="Legend">
    <span>${entries(groups)}</span>
    <span>${entries(methods)}${disagreeing ? ring : nothing}${doubted ? caution : nothing}</span>
  </div>`;
}

/** After `load = 1`, `load = 2` is just `2`. */
function abridged(label: string, previous = ''): string {
  const [prefix] = /^[^,=]+= (?=[^,]*$)/.exec(label) ?? [''];
  return previous.startsWith(prefix) ? label.slice(prefix.length) : label;
}

export function swatch(style: Style): TemplateResult {
  const { dash, marker, hollow, tint } = style;
  const colour = colourOf(style);
  const half = dash ? 13 : 6;
  const fill = hollow ? 'var(--background)' : colour;
  const mark =
    marker === 'circle' ? svg`<circle r="3.2" />` : marker && svg`<path d=${markerOutline(marker, [0, 0], 3.2)} />`;
  return html`<svg
    viewBox="${-half} -6 ${2 * half} 12"
    width=${2 * half}
    height="12"
    stroke=${colour}
    fill=${fill}
    aria-hidden="true"
  >
    ${dash ? svg`<path d="M-13 0h26" stroke-width=${style.thin ? 1.2 : 2} stroke-dasharray=${dashInPixels(dash).join(' ')} />` : nothing}
    ${mark ?? (dash ? nothing : svg`<rect x="-4.5" y="-4.5" width="9" height="9" rx="1" fill-opacity=${tint ?? 1} />`)}
  </svg>`;
}
