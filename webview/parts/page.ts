import { html, nothing, type TemplateResult } from 'lit-html';
import { repeat } from 'lit-html/directives/repeat.js';
import type { OverlayView, PinView, StudyView } from '../../src/figures/model.js';
import { inEditor, prefer, preferences, send } from '../host.js';
import type { PanelState, RunStatus } from '../messages.js';
import { button, icon, message, prose, section, sourceLink, valueOf } from './controls.js';
import { figureCard, figureKey } from './figure.js';
import { sliders } from './sliders.js';
import { studySection } from './study.js';

const MOST_ERRORS = 3;

export function page(state: PanelState): TemplateResult {
  const { view, status, live } = state;
  const overrides = live ? [] : Object.entries(view?.overrides ?? {}).map(([name, text]) => `${name} = ${text}`);
  const studies = view?.studies ?? [];
  const [filling] = studies.flatMap((study) =>
    study.figures
      .filter((figure) => figureKey(study, figure) === preferences.filling.figure)
      .map((figure) => figureCard(study, figure, live)),
  );
  document.body.classList.toggle('filled', filling !== undefined);
  return html`
    <header class="toolbar">
      <h1>${view?.title ?? 'Results'}</h1>
      ${studies.length > 1 ? studyPicker(studies) : nothing}
      <span class="status" role="status">${statusText(state)}</span>
      ${inEditor ? actions(state) : nothing}
      ${status.kind === 'running' ? html`<progress max=${status.total || 1} value=${status.done} aria-label="Progress"></progress>` : nothing}
    </header>
    ${status.kind === 'stale' ? errorBanner(status, state) : nothing} ${sliders(state)}
    ${overrides.length ? html`<p class="muted">Computed with ${overrides.join(', ')}.</p>` : nothing}
    <ul class="messages">
      ${view?.pins.map(pinLine)}${view?.overlays.map(overlayLine)}
    </ul>
    <main class=${status.kind === 'stale' ? 'stale' : ''}>
      ${
        filling ??
        repeat(
          studies,
          ({ name }) => name,
          (study) => studySection(study, state),
        )
      }
    </main>
    ${!live && view?.source && !filling ? section('source', 'Scenario', false, () => html`<pre>${view.source}</pre>`) : nothing}
    ${view && !filling ? html`<footer class="muted">WLAN Lab ${view.version}</footer>` : nothing}
  `;
}

function studyPicker(studies: StudyView[]): TemplateResult {
  const onChange = (event: Event): void => {
    const index = Number(valueOf(event));
    (event.target as HTMLSelectElement).value = '';
    prefer(preferences.filling, 'figure', undefined);
    document.querySelectorAll('.study')[index].scrollIntoView();
  };
  return html`<select aria-label="Go to a study" @change=${onChange}>
    <option value="">Go to a study…</option>
    ${studies.map(({ name }, index) => html`<option value=${index}>${name}</option>`)}
  </select>`;
}

function statusText({ status, live, view }: PanelState): string {
  switch (status.kind) {
    case 'running':
      return status.total ? `Running, ${Math.floor((100 * status.done) / status.total)}%` : 'Running';
    case 'cancelled':
      return 'Cancelled';
    case 'edited':
      return 'Edited since';
    case 'stale':
      return view ? 'Stale' : 'Not run';
    case 'done':
      return live ? 'Up to date' : '';
  }
}

function actions({ status, live, partial, view }: PanelState): TemplateResult {
  const run =
    status.kind === 'running'
      ? button({ icon: 'stop', text: 'Cancel', title: 'Stop the run', onClick: () => send({ type: 'cancel' }) })
      : button({ icon: 'run', text: 'Run', title: 'Run again', onClick: () => send({ type: 'run' }) });
  const all = button({
    text: 'All studies',
    title: 'Run every study of the file',
    onClick: () => send({ type: 'runAll' }),
  });
  const pinnedAt = view?.pins.findIndex(({ differences }) => differences.length === 0) ?? -1;
  const pin = button({
    icon: 'pin',
    text: 'Pin',
    title: 'Keep these curves, to compare them with the next edit',
    pressed: pinnedAt >= 0,
    onClick: () => send(pinnedAt < 0 ? { type: 'pin' } : { type: 'unpin', index: pinnedAt }),
  });
  const overlay = button({
    icon: 'overlay',
    text: 'Overlay',
    title: 'Lay a CSV file over the charts',
    onClick: () => send({ type: 'addOverlay' }),
  });
  const save = button({
    icon: 'export',
    text: 'Export',
    title: 'Save the results, the charts or a report',
    onClick: () => send({ type: 'export' }),
  });
  return html`<div class="actions">
    ${partial ? all : nothing} ${live ? run : nothing} ${live && view ? pin : nothing}
    ${view ? [overlay, save] : nothing}
  </div>`;
}

function errorBanner({ errors }: RunStatus & { kind: 'stale' }, { view, live }: PanelState): TemplateResult {
  const lines = errors.slice(0, MOST_ERRORS).map(({ line, message: text }) => {
    const place = line === undefined ? nothing : html`${sourceLink(`Line ${line}`, line, live)}: `;
    return message('error', html`${place}${prose(text)}`);
  });
  return html`<div class="banner" role="alert">
    <strong
      >${view ? 'These results are stale: they are from before the error.' : 'The scenario cannot be run yet.'}</strong
    >
    <ul class="messages">
      ${lines}
    </ul>
    ${errors.length > MOST_ERRORS ? `And ${errors.length - MOST_ERRORS} more.` : nothing}
  </div>`;
}

function pinLine({ name, differences }: PinView, index: number): TemplateResult {
  const rename = (event: Event): void => send({ type: 'renamePin', index, name: valueOf(event) });
  const remove = button({ icon: 'close', title: `Remove ${name}`, onClick: () => send({ type: 'unpin', index }) });
  return html`<li class="message layer">
    ${icon('pin')}
    ${inEditor ? html`<input type="text" aria-label="Name of the pin" .value=${name} @change=${rename} />` : html`<strong>${name}</strong>`}
    <span class="muted">${differences.join('; ') || 'as now'}</span>
    ${inEditor ? remove : nothing}
  </li>`;
}

function overlayLine({ name, notes, warning }: OverlayView, index: number): TemplateResult {
  const remove = button({
    icon: 'close',
    title: `Remove ${name}`,
    onClick: () => send({ type: 'removeOverlay', index }),
  });
  return html`<li class="message layer">
    ${icon(warning ? 'warning' : 'overlay')}
    <span><strong>${name}</strong> ${prose(warning ?? '')} <span class="muted">${prose(notes.join(' '))}</span></span>
    ${inEditor ? remove : nothing}
  </li>`;
}
