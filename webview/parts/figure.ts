import { html, nothing, type TemplateResult } from 'lit-html';
import {
  isPlot,
  type Chart,
  type ChartAxis,
  type FigureView,
  type Plot,
  type StudyView,
} from '../../src/figures/model.js';
import { joined } from '../../src/figures/format.js';
import { wordsOf } from '../../src/figures/labels.js';
import { inEditor, prefer, preferences, send, type FigurePreferences } from '../host.js';
import { placeText, valueText } from '../plot/describe.js';
import type { Extents } from '../plot/plot-element.js';
import '../plot/plot-element.js';
import { button, message, prose, valueOf } from './controls.js';
import { cursorOn, emphasized, readout } from './cursor.js';
import { legend } from './legend.js';
import { sceneImage } from './scene.js';

const FEW_VALUES = 4;

type Change = (changes: FigurePreferences) => void;

export function figureKey(study: StudyView, figure: FigureView): string {
  return `${study.name}/${figure.name}`;
}

export function figureCard(study: StudyView, figure: FigureView, live: boolean): TemplateResult {
  const key = figureKey(study, figure);
  const chosen = preferences.figures[key] ?? {};
  const change: Change = (changes) => prefer(preferences.figures, key, { ...chosen, ...changes });
  const whole = figure.charts.find(({ variant }) => variant === chosen.variant) ?? figure.charts[0];
  const chart = isPlot(whole) ? adjusted(whole, chosen) : whole;
  const single = isPlot(whole) && isFewValues(whole);
  const fills = preferences.filling.figure === key;
  const fill = button({
    icon: fills ? 'shrink' : 'fill',
    title: fills ? 'Show all charts' : `Fill the panel with ${figure.name}`,
    onClick: () => prefer(preferences.filling, 'figure', fills ? undefined : key),
  });

  const body = (): TemplateResult => {
    if (!isPlot(whole) || !isPlot(chart)) return sceneImage(whole);
    if (single) return singleValues(whole);
    return html`${plotArea(chart, change, live)}${legend(whole, chosen, change)}${readout(chart)}`;
  };
  // A warning that the study has for all its charts is said once, above them, unless this one fills the panel.
  const remarks = (single ? [] : (whole.remarks ?? [])).filter(
    ({ text }) => fills || !study.notices.some((notice) => isSameNote(notice.text, text)),
  );
  return html`<figure class=${single ? 'single' : chart.kind} aria-label=${figure.name} data-study=${study.name}>
    <figcaption>
      <h3 title=${figure.meaning}>${whole.heading ?? figure.name}</h3>
      ${variantPicker(figure, whole, change)}
      <div class="actions">
        ${isPlot(chart) && !single ? axisButtons(chart, chosen, change) : nothing}
        ${inEditor ? editorButtons(study.name, figure, chart) : nothing} ${single && !fills ? nothing : fill}
      </div>
    </figcaption>
    ${body()}
    <ul class="messages remarks">
      ${remarks.map(({ severity, text }) => message(severity, prose(text)))}
    </ul>
  </figure>`;
}

/** At one place, a few values read better as numbers than as bars. */
function isFewValues({ kind, x, series }: Plot): boolean {
  return kind === 'bars' && x.categories?.length === 1 && (x.name === '' || series.length <= FEW_VALUES);
}

/** Each begins with its method and its points, and says the rest after a colon. */
function isSameNote(notice: string, remark: string): boolean {
  return remark.includes(': ') && notice.endsWith(remark.slice(remark.indexOf(': ')));
}

/** The plot as the user has set it, which is also what is exported. */
function adjusted(plot: Plot, { logarithmic = {}, hidden = [], zoom }: FigurePreferences): Plot {
  const axis = (name: 'x' | 'y'): ChartAxis => ({
    ...plot[name],
    logarithmic: plot[name].logRange !== undefined && (logarithmic[name] ?? plot[name].logarithmic),
  });
  const scaled = { ...plot, x: axis('x'), y: axis('y') };
  if (zoom?.units === unitsOf(scaled)) [scaled.x.range, scaled.y.range] = [zoom.x, zoom.y];
  return {
    ...scaled,
    series: plot.series.filter(({ keys }) => !keys.some((label) => hidden.includes(label))),
    legend: plot.legend.filter(({ label }) => !hidden.includes(label)),
  };
}

/** A zoom holds only while the axes mean the same. */
function unitsOf({ x, y }: Plot): string {
  return [x, y].flatMap(({ name, unit, logarithmic }) => [name, unit, logarithmic]).join();
}

function plotArea(plot: Plot, change: Change, live: boolean): TemplateResult {
  const onZoom = ({ detail }: CustomEvent<Extents | null>): void =>
    change({ zoom: detail ? { ...detail, units: unitsOf(plot) } : undefined });
  const onChoose = ({ detail: line }: CustomEvent<number>): void => {
    if (live) send({ type: 'reveal', line });
  };
  return html`<wlan-plot
    .plot=${emphasized(plot)}
    .marked=${cursorOn(plot)}
    @zoom=${onZoom}
    @choose=${onChoose}
  ></wlan-plot>`;
}

function singleValues(plot: Plot): TemplateResult {
  const { series, x, y, title } = plot;
  const lines = series.map(({ label, points: [point] }) => {
    const remarks = [point.disagreement, point.note].filter(Boolean).map((remark) => ` · ${remark}`);
    return html`<p class="value ${point.disagreement ? 'flagged' : ''}">${valueText(point, y)}</p>
      <p class="muted">${prose(label + remarks.join(''))}</p>`;
  });
  // It may say what the name does not, such as that a throughput is that of one station.
  const saysMore = y.label.toLowerCase() !== wordsOf(title).toLowerCase();
  const about = joined(saysMore ? y.label : '', x.name && placeText(plot, series[0].points[0]));
  return html`${about ? html`<p class="muted">${about}</p>` : nothing}${lines}`;
}

function variantPicker({ charts, name }: FigureView, shown: Chart, change: Change): TemplateResult {
  if (charts.length === 1) return html`<span class="muted variant">${shown.variant}</span>`;
  const onChange = (event: Event): void => change({ variant: valueOf(event), zoom: undefined });
  return html`<select aria-label="Which chart of ${name}" @change=${onChange}>
    ${charts.map(({ variant }) => html`<option value=${variant} .selected=${variant === shown.variant}>${variant}</option>`)}
  </select>`;
}

function axisButtons(plot: Plot, { logarithmic, zoom }: FigurePreferences, change: Change): unknown[] {
  const toggle = (name: 'x' | 'y'): unknown => {
    const axis = plot[name];
    const onClick = (): void => change({ logarithmic: { ...logarithmic, [name]: !axis.logarithmic } });
    // An x axis is seldom worth it, unless it spans decades.
    const [low, high] = axis.logRange ?? [1, 0];
    if (high / low < (name === 'x' && !axis.logarithmic ? 1000 : 1)) return nothing;
    return button({ text: `log ${name}`, title: `Logarithmic ${name} axis`, pressed: axis.logarithmic, onClick });
  };
  const reset = button({ icon: 'reset', title: 'Reset the zoom', onClick: () => change({ zoom: undefined }) });
  return [zoom?.units === unitsOf(plot) ? reset : nothing, toggle('x'), toggle('y')];
}

function editorButtons(study: string, { name, metric, mappable }: FigureView, chart: Chart): unknown[] {
  const save = (): void => send({ type: 'export', figure: { study, name, chart } });
  const overlay = (): void => send({ type: 'addOverlay', target: { study, metric: metric ?? name } });
  const isMap = chart.kind === 'heatMap';
  const restyle = (): void => send({ type: 'restyle', study, figure: name, style: isMap ? 'lines' : 'heatMap' });
  return [
    mappable
      ? button({ text: 'heat map', title: 'Colour the plane of the two sweeps', pressed: isMap, onClick: restyle })
      : nothing,
    metric ? button({ icon: 'overlay', title: `Lay a CSV file over ${name}`, onClick: overlay }) : nothing,
    button({ icon: 'export', title: `Export ${name}`, onClick: save }),
  ];
}
