import { html, nothing, type TemplateResult } from 'lit-html';
import { inEditor, prefer, preferences, send } from '../host.js';

/** Outlines on a grid of 16 by 16. */
const ICONS = {
  run: 'M4.5 2.5v11l9-5.5z',
  stop: 'M3.5 3.5h9v9h-9z',
  pin: 'M5 2h6M6 2v4.5L3.5 10h9L10 6.5V2M8 10v4.5',
  overlay: 'M8 2 1.5 5.5 8 9l6.5-3.5zM1.5 9.5 8 13l6.5-3.5',
  export: 'M8 2v8.5M4.5 7 8 10.5 11.5 7M2.5 11v2.5h11V11',
  reset: 'M3 2.5V6h3.5M3.2 6A5.2 5.2 0 1 1 3 9.5',
  close: 'M4 4l8 8M12 4l-8 8',
  fill: 'M9.5 2.5h4v4M13.5 2.5 9 7M6.5 13.5h-4v-4M2.5 13.5 7 9',
  shrink: 'M13 7H9V3M9 7l4.5-4.5M3 9h4v4M7 9l-4.5 4.5',
  passed: 'M3 8.5 6.5 12 13 4.5',
  error: 'M8 2a6 6 0 1 0 .01 0M5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4',
  warning: 'M8 2 1.5 13.5h13zM8 6.5V10M8 11.7v.1',
  info: 'M8 2a6 6 0 1 0 .01 0M8 7.5V11M8 5.2v.1',
};

type IconName = keyof typeof ICONS;

export function icon(name: IconName): TemplateResult {
  return html`<svg class="icon ${name}" viewBox="0 0 16 16" aria-hidden="true"><path d=${ICONS[name]} /></svg>`;
}

interface ButtonSpec {
  icon?: IconName;
  text?: string;
  /** The tooltip, and the name of a button that has no text. */
  title: string;
  pressed?: boolean;
  onClick(): void;
}

export function button(spec: ButtonSpec): TemplateResult {
  return html`<button
    class="tool"
    title=${spec.title}
    aria-label=${spec.text ?? spec.title}
    aria-pressed=${spec.pressed ?? nothing}
    @click=${spec.onClick}
  >
    ${spec.icon ? icon(spec.icon) : nothing}${spec.text ? html`<span>${spec.text}</span>` : nothing}
  </button>`;
}

/** Plain text where there is no source to go to. */
export function sourceLink(text: string, line: number | undefined, live: boolean): TemplateResult | string {
  if (!live || !inEditor || line === undefined) return text;
  return html`<button class="link" title="Go to line ${line}" @click=${() => send({ type: 'reveal', line })}>
    ${text}
  </button>`;
}

/** Messages set names in backticks. */
export function prose(text: string): (TemplateResult | string)[] {
  return text.split('`').map((part, index) => (index % 2 ? html`<code>${part}</code>` : part));
}

export function message(severity: IconName, content: unknown): TemplateResult {
  return html`<li class="message">
    ${icon(severity)}<span><span class="unseen">${severity}: </span>${content}</span>
  </li>`;
}

/** A part that folds away. Its content is built only while it is open. */
export function section(key: string, title: string, openAtFirst: boolean, content: () => unknown): TemplateResult {
  const open = preferences.open[key] ?? openAtFirst;
  const onClick = (event: Event): void => {
    event.preventDefault();
    prefer(preferences.open, key, !open);
  };
  return html`<details ?open=${open}>
    <summary @click=${onClick}>${title}</summary>
    ${open ? content() : nothing}
  </details>`;
}

export function valueOf(event: Event): string {
  return (event.target as HTMLInputElement | HTMLSelectElement).value;
}
