import { render } from 'lit-html';
import { inEditor, preferences, PREFERENCES_CHANGED, savePreferences, send } from './host.js';
import type { PanelState, PanelUpdate } from './messages.js';
import { dropStrayCursors } from './parts/cursor.js';
import { page } from './parts/page.js';
import { showsValues } from './parts/study.js';
import { onThemeChange } from './theme.js';
import './style.css';
import './figures.css';

let state: PanelState | undefined;
let scrolledBack = false;
let withValues = showsValues();

function draw(): void {
  if (!state) return;
  render(page(state), document.body);
  if (!scrolledBack && state.view) {
    scrolledBack = true;
    window.scrollTo(0, preferences.scroll);
  }
}

function show({ sameView, ...next }: PanelUpdate): void {
  // A page that has just loaded is about to be sent the view.
  if (sameView && !state) return;
  const before = JSON.stringify(preferences);
  state = sameView ? { ...next, view: state?.view } : next;
  preferences.id = state.id;
  if (state.status.kind === 'done') dropStrayCursors(state.view?.studies ?? []);
  if (JSON.stringify(preferences) !== before) savePreferences();
  draw();
}

/** The host computes the study in the middle of the window first. */
function reportStudyInView(): void {
  const sections = [...document.querySelectorAll<HTMLElement>('[data-study]')];
  const { study } = sections.find((each) => each.getBoundingClientRect().bottom > innerHeight / 2)?.dataset ?? {};
  if (study) send({ type: 'viewing', study });
}

window.addEventListener(PREFERENCES_CHANGED, () => {
  draw();
  reportStudyInView();
  if (withValues === showsValues()) return;
  withValues = !withValues;
  send({ type: 'ready', withValues });
});
onThemeChange(draw);

if (inEditor) {
  window.addEventListener('message', (event: MessageEvent<PanelUpdate>) => show(event.data));
  window.addEventListener('scrollend', () => {
    preferences.scroll = window.scrollY;
    savePreferences();
    reportStudyInView();
  });
  send({ type: 'ready', withValues });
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
