import { html, nothing, type TemplateResult } from 'lit-html';
import { repeat } from 'lit-html/directives/repeat.js';
import type { FigureView, MethodView, StudyView } from '../../src/figures/model.js';
import { inEditor, send } from '../host.js';
import type { PanelState } from '../messages.js';
import { message, prose, section, sourceLink, valueOf } from './controls.js';
import { figureCard } from './figure.js';
import { table } from './table.js';

export function studySection(study: StudyView, { live, status }: PanelState): TemplateResult {
  const { name, figures, errors, values, methods } = study;
  const extras = figures.filter(({ extra }) => extra);
  const grid = (shown: FigureView[]): TemplateResult =>
    html`<div class="figures">
      ${repeat(
        shown,
        (figure) => figure.name,
        (figure) => figureCard(name, figure, live),
      )}
    </div>`;
  const part = (key: string, title: string, open: boolean, content: (key: string) => unknown): TemplateResult =>
    section(`${name}/${key}`, title, open, () => content(`${name}/${key}`));
  return html`<section class="study" aria-label="Study ${name}">
    <div class="heading">
      <h2>${sourceLink(name, study.line, live)} <span class="muted">of ${study.of}</span></h2>
      ${inEditor ? chartAdder(study) : nothing}
    </div>
    ${remarks(study, live, status.kind === 'running' || status.kind === 'cancelled')}
    ${grid(figures.filter(({ extra }) => !extra))}
    ${errors ? part('errors', `Error against ${errors.reference}`, true, (key) => table(key, errors.table)) : nothing}
    ${extras.length ? part('extras', 'Where time and energy go', true, () => grid(extras)) : nothing}
    ${values.rows.length ? part('values', 'All values', false, (key) => table(key, values)) : nothing}
    ${part('methods', 'Methods and assumptions', true, () => methods.map(methodNote))}
  </section>`;
}

function chartAdder({ name, otherMetrics }: StudyView): TemplateResult | typeof nothing {
  if (otherMetrics.length === 0) return nothing;
  const onChange = (event: Event): void => {
    send({ type: 'addChart', study: name, metric: valueOf(event) });
    (event.target as HTMLSelectElement).value = '';
  };
  return html`<select aria-label="Add a chart" @change=${onChange}>
    <option value="">Add a chart…</option>
    ${otherMetrics.map((metric) => html`<option value=${metric}>${metric}</option>`)}
  </select>`;
}

function remarks({ notices, expectations }: StudyView, live: boolean, unfinished: boolean): TemplateResult {
  // An expectation that has held so far may yet fail.
  const verdicts = expectations
    .filter(({ passed }) => !passed || !unfinished)
    .map(({ passed, text, line, message: found }) =>
      message(
        passed ? 'passed' : 'error',
        html`${sourceLink(`expect ${text}`, line, live)}${found ? prose(`: ${found}`) : nothing}`,
      ),
    );
  return html`<ul class="messages">
    ${verdicts}${notices.map(({ severity, text }) => message(severity, prose(text)))}
  </ul>`;
}

function methodNote({ name, detail, assumptions }: MethodView): TemplateResult {
  return html`<div class="method">
    <h3>${name} <span class="muted">${detail}</span></h3>
    <ul>
      ${assumptions.map((assumption) => html`<li>${prose(assumption)}</li>`)}
    </ul>
  </div>`;
}
