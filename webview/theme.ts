import type { Style } from '../src/figures/model.js';
import { FADED } from '../src/figures/scene/paints.js';
import { inEditor } from './host.js';

const systemIsDark = window.matchMedia('(prefers-color-scheme: dark)');

function themeKind(): string {
  if (inEditor) return document.body.dataset.vscodeThemeKind ?? '';
  return systemIsDark.matches ? 'dark' : 'light';
}

/** Changes whenever the colours do. */
export function themeKey(): string {
  return `${themeKind()} ${document.body.dataset.vscodeThemeId}`;
}

export function themeShade(): 'light' | 'dark' {
  return themeKind().includes('light') ? 'light' : 'dark';
}

export function colourOf({ colour, faded }: Pick<Style, 'colour' | 'faded'>, opacity = 1): string {
  const alpha = Math.round(255 * opacity * (faded ? FADED : 1));
  return colour[themeShade()] + (alpha === 255 ? '' : alpha.toString(16).padStart(2, '0'));
}

/** A canvas cannot read style sheets, so it is given their values. */
export function canvasTheme(): Record<
  'text' | 'accent' | 'background' | 'muted' | 'grid' | 'warning' | 'popup' | 'border' | 'font',
  string
> {
  const style = getComputedStyle(document.body);
  const value = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  return {
    text: value('text'),
    accent: value('accent'),
    background: value('background'),
    muted: value('muted'),
    grid: value('grid'),
    warning: value('warning'),
    popup: value('popup'),
    border: value('popup-border'),
    font: style.fontFamily,
  };
}

export function onThemeChange(listener: () => void): void {
  systemIsDark.addEventListener('change', listener);
  new MutationObserver(listener).observe(document.body, { attributes: true });
}
