import { html, nothing, type TemplateResult } from 'lit-html';
import { repeat } from 'lit-html/directives/repeat.js';
import type { FigureView, MethodView, StudyView } from '../../src/figures/model.js';
import { inEditor, preferences, send } from '../host.js';
import type { PanelState } from '../messages.js';
import { message, prose, section, sourceLink, valueOf } from './controls.js';
import { figureCard } from './figure.js';
import { table } from './table.js';

/** More than so many would push the first chart out of sight. */
const FEW_WARNINGS = 2;
const FEW_ANSWERS = 4;

export function showsValues(): boolean {
  return Object.entries(preferences.open).some(([key, open]) => open && key.endsWith('/values'));
}

export function studySection(study: StudyView, { live, status }: PanelState): TemplateResult {
  const { name, figures, errors, hasValues, values, methods, search, notices } = study;
  const extras = figures.filter(({ extra }) => extra);
  const answers = search?.answers;
  const answersLead = (answers?.rows.length ?? 0) <= FEW_ANSWERS;
  // A searched value without a sweep is one number, which the table of answers has already.
  const isAnswered = ({ name: parameter, charts: [chart] }: FigureView): boolean =>
    answers !== undefined &&
    Boolean(search?.parameters.includes(parameter)) &&
    chart.kind === 'bars' &&
    chart.x.name === '';
  const warnings = notices.filter(({ severity }) => severity !== 'info');
  const grid = (shown: FigureView[]): TemplateResult =>
    html`<div class="figures">
      ${repeat(
        shown,
        (figure) => figure.name,
        (figure) => figureCard(study, figure, live),
      )}
    </div>`;
  const part = (key: string, title: string, open: boolean, content: (key: string) => unknown): TemplateResult =>
    section(`${name}/${key}`, title, open, () => content(`${name}/${key}`));
  return html`<section class="study" data-study=${name} aria-label="Study ${name}">
    <div class="heading">
      <h2>${sourceLink(name, study.line, live)} <span class="muted">of ${study.of}</span></h2>
      ${inEditor ? chartAdder(study) : nothing}
    </div>
    ${verdicts(study, live, status.kind === 'running' || status.kind === 'cancelled')}
    ${search?.text ? html`<p class="question"><code>${search.text}</code></p>` : nothing}
    ${answers && answersLead ? table(`${name}/answers`, answers) : nothing}
    ${warnings.length > FEW_WARNINGS ? part('warnings', `${warnings.length} warnings`, false, () => noticeList(warnings)) : noticeList(warnings)}
    ${grid(figures.filter((figure) => !figure.extra && !isAnswered(figure)))}
    ${noticeList(notices.filter(({ severity }) => severity === 'info'))}
    ${answers && !answersLead ? part('answers', 'Answers', true, (key) => table(key, answers)) : nothing}
    ${errors ? part('errors', `Error against ${errors.reference}`, true, (key) => table(key, errors.table)) : nothing}
    ${extras.length ? part('extras', 'Where time and energy go', figures.length === extras.length, () => grid(extras)) : nothing}
    ${hasValues ? part('values', 'All values', false, (key) => values && table(key, values)) : nothing}
    ${part('methods', 'Methods and assumptions', false, () => methods.map(methodNote))}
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

function verdicts({ expectations }: StudyView, live: boolean, unfinished: boolean): TemplateResult {
  // An expectation that has held so far may yet fail.
  const lines = expectations
    .filter(({ passed }) => !passed || !unfinished)
    .map(({ passed, text, line, message: found }) =>
      message(
        passed ? 'passed' : 'error',
        html`${sourceLink(`expect ${text}`, line, live)}${found ? prose(`: ${found}`) : nothing}`,
      ),
    );
  return html`<ul class="messages verdicts">
    ${lines}
  </ul>`;
}

function noticeList(notices: StudyView['notices']): TemplateResult {
  return html`<ul class="messages">
    ${notices.map(({ severity, text }) => message(severity, prose(text)))}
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
