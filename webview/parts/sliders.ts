import { html, nothing, type TemplateResult } from 'lit-html';
import { repeat } from 'lit-html/directives/repeat.js';
import type { ParameterInfo } from '../../language-server/requests/protocol.js';
import { send } from '../host.js';
import type { PanelState } from '../messages.js';
import { button, section, valueOf } from './controls.js';

/** A slider reaches this many times the declared value. The field beside it takes any number. */
const REACH = 3;
const SWEPT = 'A study sweeps this parameter. Moving the slider holds it at one value.';

export function sliders({ parameters, overrides, view }: PanelState): TemplateResult | typeof nothing {
  if (parameters.length === 0) return nothing;
  const isSwept = ({ variedBy }: ParameterInfo): boolean => !!view?.studies.some(({ name }) => variedBy.includes(name));
  const moved = new Map(Object.entries(overrides));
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
          parameters,
          ({ name }) => name,
          (parameter) => slider(parameter, moved.get(parameter.name), isSwept(parameter)),
        )}
      </div>
      ${parameters.some(({ name, range }) => range && moved.has(name)) ? writeBack : nothing}
    `,
  );
}

function slider(parameter: ParameterInfo, override: number | undefined, swept: boolean): TemplateResult {
  const { name, unit, value: declared } = parameter;
  const { min, max, step } = travelOf(parameter);
  const text = String(override ?? Number(declared.toPrecision(10)));
  const onInput = (event: Event): void => {
    const value = Number.parseFloat(valueOf(event));
    if (Number.isFinite(value)) send({ type: 'override', name, value });
  };
  const reset = button({ icon: 'reset', title: `Reset ${name}`, onClick: () => send({ type: 'override', name }) });
  return html`<div class="slider ${override === undefined ? '' : 'moved'}" title=${swept ? SWEPT : nothing}>
    <label for="slider-${name}" title=${name}>${name}</label>
    <input id="slider-${name}" type="range" min=${min} max=${max} step=${step} .value=${text} @input=${onInput} />
    <input type="number" step="any" aria-label="Value of ${name}" .value=${text} @change=${onInput} />
    <span class="muted">${unit}</span>
    ${override === undefined ? html`<span class="muted tag">${swept ? 'swept' : ''}</span>` : reset}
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
