import type { PanelRequest } from './messages.js';

interface EditorApi {
  postMessage(request: PanelRequest): void;
  getState(): Partial<Preferences> | undefined;
  setState(state: Preferences): void;
}

declare const acquireVsCodeApi: (() => EditorApi) | undefined;

export interface FigurePreferences {
  variant?: string;
  /** Absent for the chart's own choice. */
  logarithmic?: { x?: boolean; y?: boolean };
  /** Labels of the legend entries that are switched off. */
  hidden?: string[];
  /** The extents that the user has zoomed to, with the units that they are in. */
  zoom?: { x: [number, number]; y: [number, number]; units: string };
  wholeLegend?: boolean;
}

export interface TablePreferences {
  sort?: { column: string; descending: boolean };
  filter?: string;
  rows?: number;
}

/** How the user has arranged the panel. It outlives new results, and a reload. */
interface Preferences {
  id: string;
  scroll: number;
  figures: Record<string, FigurePreferences | undefined>;
  tables: Record<string, TablePreferences | undefined>;
  open: Record<string, boolean | undefined>;
  /** Where the cursor of each swept parameter stands, in SI units. */
  cursors: Record<string, number | undefined>;
  /** Under `figure`, the key of the one that fills the panel. */
  filling: { figure?: string };
}

/** There is none in a report page. */
const editor = typeof acquireVsCodeApi === 'function' ? acquireVsCodeApi() : undefined;

export const inEditor = editor !== undefined;

export const preferences: Preferences = {
  id: '',
  scroll: 0,
  figures: {},
  tables: {},
  open: {},
  cursors: {},
  filling: {},
  ...editor?.getState(),
};

export const PREFERENCES_CHANGED = 'preferenceschanged';

export function send(request: PanelRequest): void {
  editor?.postMessage(request);
}

export function savePreferences(): void {
  editor?.setState(preferences);
}

/** Changes one entry of the preferences, and has the page drawn again. */
export function prefer<T>(entries: Record<string, T | undefined>, key: string, value: T): void {
  entries[key] = value;
  savePreferences();
  window.dispatchEvent(new Event(PREFERENCES_CHANGED));
}
