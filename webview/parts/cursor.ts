import { html, nothing, type TemplateResult } from 'lit-html';
import type { Plot, Series, StudyView } from '../../src/figures/model.js';
import { hasLines } from '../../src/figures/scales.js';
import { preferences } from '../host.js';
import { placeText, valueText } from '../plot/describe.js';
import { swatch } from './legend.js';

// The slider of a swept parameter marks a place on the x axis, or picks out the series that have its value.

export function cursorOf(name: string): number | undefined {
  return Object.hasOwn(preferences.cursors, name) ? preferences.cursors[name] : undefined;
}

/** An edit may have taken a cursor's value out of its sweep. */
export function dropStrayCursors(studies: StudyView[]): void {
  const sweeps = studies.flatMap((study) => study.sweeps);
  const kept = Object.entries(preferences.cursors).filter(([name, at]) =>
    sweeps.some(
      (sweep) => sweep.name === name && sweep.values.length > 1 && sweep.values.some(({ value }) => value === at),
    ),
  );
  preferences.cursors = Object.fromEntries(kept);
}

function isNear(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-5 * Math.abs(b);
}

/** In the units of the x axis. */
export function cursorOn({ x, series, kind }: Plot): number | undefined {
  const at = cursorOf(x.name);
  // A curve's argument may share its name with a sweep.
  if (at === undefined || kind === 'spans' || series.some(({ params = {} }) => Object.hasOwn(params, x.name)))
    return undefined;
  const index = x.categories?.findIndex((name) => isNear(Number(name), at / x.size));
  return index === -1 ? undefined : (index ?? at / x.size);
}

function isPicked({ params = {} }: Series): boolean {
  return Object.entries(params).every(([name, value]) => value === undefined || (cursorOf(name) ?? value) === value);
}

export function emphasized(plot: Plot): Plot {
  if (!plot.series.some(isPicked)) return plot;
  const series = plot.series.map((each) =>
    isPicked(each) ? each : { ...each, style: { ...each.style, faded: true } },
  );
  return { ...plot, series };
}

export function readout(plot: Plot): TemplateResult | typeof nothing {
  const x = cursorOn(plot);
  if (x === undefined) return nothing;
  const picked = plot.series.some(isPicked) ? plot.series.filter(isPicked) : plot.series;
  const values = picked.flatMap(({ label, style, points }) => {
    const point = points.find((each) => isNear(each.x, x));
    const mark = swatch(hasLines(plot) ? style : { ...style, dash: undefined });
    return point
      ? [
          html`<span title=${point.note ?? nothing}
            >${mark}${label}: <strong>${valueText(point, plot.y)}</strong></span
          >`,
        ]
      : [];
  });
  if (values.length === 0) return nothing;
  return html`<div class="readout" role="group" aria-label="At the cursor">
    <span>${placeText(plot, { x, y: null })}</span>${values}
  </div>`;
}
