import { html, nothing, type TemplateResult } from 'lit-html';
import { repeat } from 'lit-html/directives/repeat.js';
import type { ParameterInfo } from '../../language-server/requests/protocol.js';
import type { SweepView } from '../../src/figures/model.js';
import { prefer, preferences, send } from '../host.js';
import type { PanelState } from '../messages.js';
import { button, section, valueOf } from './controls.js';
import { cursorOf } from './cursor.js';

/** A slider reaches this many times the declared value. The field beside it takes any number. */
const REACH = 3;

/** A slider tries other values of a free parameter. That of a swept one moves a cursor, and a search's has none. */
export function sliders({ parameters, overrides, view, live }: PanelState): TemplateResult | typeof nothing {
  const studies = view?.studies ?? [];
  const sweeps = new Map<string, SweepView['values']>();
  for (const { name, values } of studies.flatMap((study) => study.sweeps)) {
    const all = new Map([...(sweeps.get(name) ?? []), ...values].map((each) => [each.value, each]));
    sweeps.set(
      name,
      [...all.values()].sort((a, b) => a.value - b.value),
    );
  }
  const moved = new Map(Object.entries(overrides));
  const free = parameters.filter(({ variedBy }) => live && studies.some(({ name }) => !variedBy.includes(name)));
  const cursors = [...sweeps].filter(([, values]) => values.length > 1);
  if (free.length + cursors.length === 0) return nothing;
  const writeBack = html`<button class="primary" @click=${() => send({ type: 'writeBack' })}>
    Write back to the file
  </button>`;
  return section(
    'parameters',
    'Parameters',
    true,
    () => html`
      <div class="sliders">
        ${repeat(
          cursors,
          ([name]) => name,
          ([name, values]) => cursorSlider(name, values),
        )}
        ${repeat(
          free,
          ({ name }) => name,
          (parameter) =>
            slider(
              parameter,
              moved.get(parameter.name),
              studies.map(({ name }) => name),
            ),
        )}
      </div>
      ${free.some(({ name, range }) => range && moved.has(name)) ? writeBack : nothing}
    `,
  );
}

function cursorSlider(name: string, values: SweepView['values']): TemplateResult {
  const index = values.findIndex(({ value }) => value === cursorOf(name));
  const move = (value?: number): void => prefer(preferences.cursors, name, value);
  const onInput = (event: Event): void => move(values[Number(valueOf(event))].value);
  const text = values[index]?.text ?? `${values[0].text} to ${values[values.length - 1].text}`;
  const reset = button({ icon: 'close', title: `Hide the cursor of ${name}`, onClick: () => move(undefined) });
  return html`<div
    class="slider cursor ${index < 0 ? '' : 'moved'}"
    title="A study sweeps this. The slider reads its curves out."
  >
    <label for="cursor-${name}" title=${name}>${name}</label>
    <input
      id="cursor-${name}"
      type="range"
      max=${values.length - 1}
      aria-valuetext=${text}
      .value=${String(Math.max(0, index))}
      @input=${onInput}
      @click=${onInput}
    />
    <output title=${text}>${index < 0 ? html`<span class="muted">swept</span>` : text}</output>
    ${index < 0 ? nothing : reset}
  </div>`;
}

function slider(parameter: ParameterInfo, override: number | undefined, studies: string[]): TemplateResult {
  const { name, unit, value: declared, variedBy } = parameter;
  const { min, max, step } = travelOf(parameter);
  const text = String(override ?? Number(declared.toPrecision(10)));
  const onInput = (event: Event): void => {
    const value = Number.parseFloat(valueOf(event));
    if (Number.isFinite(value)) send({ type: 'override', name, value });
  };
  const reset = button({ icon: 'reset', title: `Reset ${name}`, onClick: () => send({ type: 'override', name }) });
  const reached = studies.filter((study) => !variedBy.includes(study));
  const label = reached.length < studies.length ? `${name} in ${reached.join(', ')}` : name;
  return html`<div class="slider ${override === undefined ? '' : 'moved'}">
    <label for="slider-${name}" title=${label}>${label}</label>
    <input id="slider-${name}" type="range" min=${min} max=${max} step=${step} .value=${text} @input=${onInput} />
    <input type="number" step="any" aria-label="Value of ${name}" .value=${text} @change=${onInput} />
    <span class="muted">${unit}</span>
    ${override === undefined ? nothing : reset}
  </div>`;
}

/** A plain whole number is taken for a count, and a plain fraction for a probability. */
function travelOf({ value, unit }: ParameterInfo): { min: number; max: number; step: number } {
  const size = Math.abs(value);
  if (value >= 0 && Number.isInteger(value) && ['', 'B', 'bit'].includes(unit)) {
    return { min: Math.min(1, value), max: Math.max(10, REACH * value), step: 1 };
  }
  const step = Number(`1e${Math.floor(Math.log10(size || 1)) - 1}`);
  const reach = REACH * (size || 1);
  const max = unit === '%' ? Math.min(100, reach) : unit === '' && size < 1 ? Math.min(1, reach) : reach;
  return { min: value < 0 ? -Math.round(reach) : value === 0 ? 0 : step, max: Math.max(max, value), step };
}
