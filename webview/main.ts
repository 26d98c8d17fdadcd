import { render } from 'lit-html';
import { inEditor, preferences, PREFERENCES_CHANGED, savePreferences, send } from './host.js';
import type { PanelState } from './messages.js';
import { dropStrayCursors } from './parts/cursor.js';
import { page } from './parts/page.js';
import { onThemeChange } from './theme.js';
import './style.css';
import './figures.css';

let state: PanelState | undefined;
let scrolledBack = false;

function draw(): void {
  if (!state) return;
  render(page(state), document.body);
  if (!scrolledBack && state.view) {
    scrolledBack = true;
    window.scrollTo(0, preferences.scroll);
  }
}

function show(next: PanelState): void {
  state = next;
  preferences.id = next.id;
  if (next.status.kind === 'done') dropStrayCursors(next.view?.studies ?? []);
  savePreferences();
  draw();
}

window.addEventListener(PREFERENCES_CHANGED, draw);
onThemeChange(draw);

if (inEditor) {
  window.addEventListener('message', (event: MessageEvent<PanelState>) => show(event.data));
  window.addEventListener('scrollend', () => {
    preferences.scroll = window.scrollY;
    savePreferences();
  });
  send({ type: 'ready' });
} else {
  const view = JSON.parse(document.getElementById('view')?.textContent ?? '') as PanelState['view'];
  show({
    id: '',
    view,
    status: { kind: 'done' },
    live: false,
    partial: false,
    parameters: [],
    overrides: {},
  });
}
