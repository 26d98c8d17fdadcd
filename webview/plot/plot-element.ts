import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Filler,
  LinearScale,
  LineElement,
  LogarithmicScale,
  Tooltip,
  type ChartType,
} from 'chart.js';
import {
  BarWithErrorBar,
  BarWithErrorBarsController,
  LineWithErrorBarsController,
  PointWithErrorBar,
} from 'chartjs-chart-error-bars';
import zoom from 'chartjs-plugin-zoom';
import type { Plot } from '../../src/figures/model.js';
import { axisTitle, placed } from '../../src/figures/scales.js';
import { canvasTheme, themeKey } from '../theme.js';
import { datasetsOf, typeOf } from './datasets.js';
import { placeText, pointLines } from './describe.js';
import { marksPlugin } from './marks.js';
import { optionsOf } from './options.js';

Chart.register(BarController, BarElement, BarWithErrorBar, BarWithErrorBarsController, LineWithErrorBarsController);
Chart.register(LineElement, PointWithErrorBar, CategoryScale, LinearScale, LogarithmicScale, Filler, Tooltip, zoom);

export type Extents = Record<'x' | 'y', [number, number]>;

const ZOOM_STEP = 1.3;
const KEYS = 'Arrow keys move between points and series, plus and minus zoom, 0 resets, Enter goes to the source.';

/**
 * `<wlan-plot>` draws its `plot` while it is in view. It raises `zoom`, with the new extents or null, and `choose`,
 * with a line of the scenario.
 */
class PlotElement extends HTMLElement {
  private readonly canvas = document.createElement('canvas');
  private readonly announcer = document.createElement('span');
  private readonly observer = new IntersectionObserver((entries) => this.onVisibility(entries));
  private chart?: Chart;
  private wanted?: Plot;
  private drawn?: { plot: Plot; key: string };
  private visible = false;
  private cursorAt?: number;
  private cursor = { series: 0, point: -1 };

  set plot(plot: Plot) {
    this.wanted = plot;
    this.style.setProperty('--lanes', String(plot.y.categories?.length ?? 0));
    this.draw();
  }

  /** Where on the x axis a slider has put the cursor. */
  set marked(x: number | undefined) {
    if (x === this.cursorAt) return;
    this.cursorAt = x;
    this.chart?.draw();
  }

  connectedCallback(): void {
    this.canvas.tabIndex = 0;
    this.canvas.role = 'application';
    this.canvas.onkeydown = (event) => this.onKey(event);
    this.canvas.onblur = () => this.highlight([]);
    this.announcer.className = 'unseen';
    this.announcer.ariaLive = 'polite';
    this.replaceChildren(this.canvas, this.announcer);
    this.observer.observe(this);
  }

  disconnectedCallback(): void {
    this.observer.disconnect();
    this.chart?.destroy();
    this.chart = this.drawn = undefined;
  }

  private onVisibility(entries: IntersectionObserverEntry[]): void {
    // A report may be printed, so all of its charts are drawn.
    this.visible = entries[entries.length - 1].isIntersecting || document.body.classList.contains('report');
    this.draw();
  }

  private draw(): void {
    const plot = this.wanted;
    const key = this.visible ? themeKey() + JSON.stringify(plot) : '';
    if (!plot || !this.visible || key === this.drawn?.key) return;
    const before = this.drawn?.plot;
    this.highlight([]);
    this.drawn = { plot, key };
    this.canvas.ariaLabel = `${axisTitle(plot.y) || plot.title} by ${axisTitle(plot.x) || 'subject'}. ${KEYS}`;
    Chart.defaults.font.family = canvasTheme().font;
    Chart.defaults.font.size = 12;
    const data = { datasets: datasetsOf(plot) };
    const options = optionsOf(plot, { zoomed: () => this.onZoomed(), chosen: (series) => this.choose(series) });
    if (this.chart && before?.kind === plot.kind) {
      Object.assign(this.chart, { data, options }).update();
    } else {
      this.chart?.destroy();
      const plugins = [marksPlugin(() => ({ plot: this.drawn?.plot, cursor: this.cursorAt }))];
      this.chart = new Chart(this.canvas, { type: typeOf(plot) as ChartType, data, options, plugins });
    }
  }

  private onZoomed(): void {
    if (!this.chart) return;
    const { x, y } = this.chart.scales;
    const detail: Extents = { x: [x.min, x.max], y: [y.min, y.max] };
    // Chart.js is still inside its event handler, and must finish before it is given new options.
    queueMicrotask(() => this.dispatchEvent(new CustomEvent('zoom', { detail })));
  }

  private choose(series: number): void {
    const line = this.drawn?.plot.series[series]?.line;
    if (line !== undefined) this.dispatchEvent(new CustomEvent('choose', { detail: line }));
  }

  private onKey(event: KeyboardEvent): void {
    const reset = (): unknown => this.dispatchEvent(new CustomEvent('zoom', { detail: null }));
    const actions: Record<string, (() => unknown) | undefined> = {
      ArrowRight: () => this.moveCursor(0, 1),
      ArrowLeft: () => this.moveCursor(0, -1),
      ArrowDown: () => this.moveCursor(1, 0),
      ArrowUp: () => this.moveCursor(-1, 0),
      Enter: () => this.choose(this.cursor.series),
      '+': () => this.zoomBy(ZOOM_STEP),
      '=': () => this.zoomBy(ZOOM_STEP),
      '-': () => this.zoomBy(2 - ZOOM_STEP),
      '0': reset,
      Escape: reset,
    };
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : actions[event.key];
    if (action) event.preventDefault();
    action?.();
  }

  private zoomBy(factor: number): void {
    if (!this.chart || this.drawn?.plot.x.categories) return;
    const focalPoint = this.chart.getActiveElements()[0]?.element;
    this.chart.zoom({ x: factor, y: factor, focalPoint });
    this.onZoomed();
  }

  private moveCursor(bySeries: number, byPoints: number): void {
    const plot = this.drawn?.plot;
    if (!plot?.series.length) return;
    const index = (this.cursor.series + bySeries + plot.series.length) % plot.series.length;
    const series = plot.series[index];
    const at = Math.max(0, Math.min(this.cursor.point + byPoints, series.points.length - 1));
    const point = series.points[at];
    this.cursor = { series: index, point: at };
    if (!point) return;
    this.announcer.textContent = [placeText(plot, point), ...pointLines(plot, series, point)].join('; ');
    this.highlight(placed(plot, point) ? [{ datasetIndex: index, index: at }] : []);
  }

  private highlight(elements: { datasetIndex: number; index: number }[]): void {
    if (!this.chart || elements.length + this.chart.getActiveElements().length === 0) return;
    this.chart.setActiveElements(elements);
    this.chart.tooltip?.setActiveElements(elements, { x: 0, y: 0 });
    this.chart.update();
  }
}

customElements.define('wlan-plot', PlotElement);
