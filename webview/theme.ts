import type { Style } from '../src/figures/model.js';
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

export function colourOf({ colour, faded }: Pick<Style, 'colour' | 'faded'>): string {
  return colour[themeKind().includes('light') ? 'light' : 'dark'] + (faded ? '70' : '');
}

/** A canvas cannot read style sheets, so it is given their values. */
export function canvasTheme(): Record<'text' | 'muted' | 'grid' | 'warning' | 'popup' | 'border' | 'font', string> {
  const style = getComputedStyle(document.body);
  const value = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  return {
    text: value('text'),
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
