import { html, nothing, type TemplateResult } from 'lit-html';
import { repeat } from 'lit-html/directives/repeat.js';
import type { OverlayView } from '../../src/figures/model.js';
import { inEditor, send } from '../host.js';
import type { PanelState, RunStatus } from '../messages.js';
import { button, icon, message, prose, section, sourceLink } from './controls.js';
import { sliders } from './sliders.js';
import { studySection } from './study.js';

const MOST_ERRORS = 3;

export function page(state: PanelState): TemplateResult {
  const { view, status, live } = state;
  const overrides = live ? [] : Object.entries(view?.overrides ?? {}).map(([name, text]) => `${name} = ${text}`);
  return html`
    <header class="toolbar">
      <h1>${view?.title ?? 'Results'}</h1>
      <span class="status" role="status">${statusText(state)}</span>
      ${inEditor ? actions(state) : nothing}
      ${status.kind === 'running' ? html`<progress max=${status.total || 1} value=${status.done} aria-label="Progress"></progress>` : nothing}
    </header>
    ${status.kind === 'stale' ? errorBanner(status, state) : nothing} ${live ? sliders(state) : nothing}
    ${overrides.length ? html`<p class="muted">Computed with ${overrides.join(', ')}.</p>` : nothing}
    ${
      view?.overlays.length
        ? html`<ul class="messages">
            ${view.overlays.map(overlayLine)}
          </ul>`
        : nothing
    }
    <main class=${status.kind === 'stale' ? 'stale' : ''}>
      ${repeat(
        view?.studies ?? [],
        ({ name }) => name,
        (study) => studySection(study, state),
      )}
    </main>
    ${!live && view?.source ? section('source', 'Scenario', false, () => html`<pre>${view.source}</pre>`) : nothing}
    ${view ? html`<footer class="muted">WLAN Lab ${view.version}</footer>` : nothing}
  `;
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

function actions({ status, live, partial, pinned, view }: PanelState): TemplateResult {
  const run =
    status.kind === 'running'
      ? button({ icon: 'stop', text: 'Cancel', title: 'Stop the run', onClick: () => send({ type: 'cancel' }) })
      : button({ icon: 'run', text: 'Run', title: 'Run again', onClick: () => send({ type: 'run' }) });
  const all = button({
    text: 'All studies',
    title: 'Run every study of the file',
    onClick: () => send({ type: 'runAll' }),
  });
  const pin = button({
    icon: 'pin',
    text: 'Pin',
    title: 'Keep these curves, to compare them with the next edit',
    pressed: pinned,
    onClick: () => send({ type: 'pin', pinned: !pinned }),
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

function overlayLine({ name, notes, warning }: OverlayView, index: number): TemplateResult {
  const remove = button({
    icon: 'close',
    title: `Remove ${name}`,
    onClick: () => send({ type: 'removeOverlay', index }),
  });
  return html`<li class="message overlay-file">
    ${icon(warning ? 'warning' : 'overlay')}
    <span><strong>${name}</strong> ${prose(warning ?? '')} <span class="muted">${prose(notes.join(' '))}</span></span>
    ${inEditor ? remove : nothing}
  </li>`;
}
