import { ModelError } from '../../engine/model-error.js';
import type { Results } from '../results.js';

/** Gives the path to the first part of a value that is not as it should be, or nothing. */
type Check = (value: unknown) => string | undefined;

const is =
  (test: (value: unknown) => boolean): Check =>
  (value) =>
    test(value) ? undefined : '';
const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const text = is((value) => typeof value === 'string');
const number = is(Number.isFinite);
const flag = is((value) => typeof value === 'boolean');

function optional(check: Check): Check {
  return (value) => (value === undefined ? undefined : check(value));
}

function firstFault<K extends string | number>(
  keys: Iterable<K>,
  faultAt: (key: K) => string | undefined,
): string | undefined {
  for (const key of keys) {
    const fault = faultAt(key);
    if (fault !== undefined) return `${typeof key === 'number' ? `[${key}]` : `.${key}`}${fault}`;
  }
  return undefined;
}

function list(item: Check): Check {
  return (value) => (Array.isArray(value) ? firstFault(value.keys(), (index) => item(value[index])) : '');
}

function table(entry: Check): Check {
  return (value) => (isObject(value) ? firstFault(Object.keys(value), (key) => entry(value[key])) : '');
}

function shape(fields: Record<string, Check>): Check {
  return (value) => (isObject(value) ? firstFault(Object.keys(fields), (key) => fields[key](value[key])) : '');
}

const params = table(is((value) => typeof value === 'string' || Number.isFinite(value)));
const axis = { name: text, unit: text, label: optional(text), property: optional(text), owner: optional(text) };
const indexInto = (items: unknown): Check =>
  is((value) => Array.isArray(items) && Number.isInteger(value) && Number(value) in items);

const pair =
  (item: Check): Check =>
  (value) =>
    Array.isArray(value) && value.length === 2 ? list(item)(value) : '';

const figure: Check = (value) => {
  if (!isObject(value)) return '';
  const [lane, state, node] = [value.lanes, value.states, value.nodes].map(indexInto);
  if (value.kind === 'map') {
    const about = { name: text, group: text, accessPoint: flag, subjects: optional(list(text)) };
    const nodes = list(shape({ ...about, at: optional(pair(number)), values: optional(table(number)) }));
    const links = { flows: list(shape({ from: node, to: node })), hidden: list(pair(node)) };
    return shape({ params, nodes, ...links, walls: optional(list(pair(pair(number)))) })(value);
  }
  const spans = list(
    shape({ lane, start: number, end: number, activity: text, band: optional(pair(number)), label: optional(text) }),
  );
  const states = list(shape({ label: text, probability: number }));
  const transitions = list(shape({ from: state, to: state, label: text }));
  return shape(value.kind === 'diagram' ? { params, states, transitions } : { params, lanes: list(text), spans })(
    value,
  );
};

const words = optional(text);
const settings = shape({
  name: words,
  title: words,
  xLabel: words,
  yLabel: words,
  colour: words,
  series: optional(table(text)),
  xRange: optional(pair(number)),
  yRange: optional(pair(number)),
});
const ofSubject = shape({ metric: text, subject: words });
const chart = shape({
  title: text,
  metrics: list(text),
  subject: words,
  subjects: optional(list(text)),
  versus: optional(ofSubject),
  across: words,
  settings: optional(settings),
});
const search = shape({ text, goal: text, over: list(shape(axis)), objective: optional(ofSubject) });
const answer = shape({
  params,
  method: text,
  best: (value) => (value === null ? undefined : params(value)),
  value: optional(number),
  ci95: optional(number),
  tiedWith: optional(params),
  note: words,
});

const row = shape({
  params,
  method: text,
  subject: text,
  metric: text,
  at: optional(number),
  value: is((value) => value === null || Number.isFinite(value)),
  unit: text,
  ci95: optional(number),
  note: optional(text),
});

const study = shape({
  name: text,
  rows: list(row),
  of: text,
  line: number,
  subjectLines: table(number),
  sweeps: list(shape({ ...axis, paired: optional(list(shape(axis))) })),
  search: optional(search),
  answers: optional(list(answer)),
  maximized: optional(shape(axis)),
  methods: list(shape({ name: text, simulated: flag, assumptions: list(text), residual: optional(number) })),
  metrics: list(shape({ ...axis, meaning: text, argument: optional(shape(axis)) })),
  charts: list(chart),
  simulation: optional(shape({ seed: number, runs: number, duration: optional(number), warmup: optional(number) })),
  figures: list(figure),
  notices: list(shape({ severity: text, method: text, message: text, params, points: number })),
  expectations: list(shape({ text, line: number, passed: flag, message: optional(text) })),
});

const results = shape({
  version: text,
  scenario: optional(shape({ file: text, text, imports: table(text), overrides: table(text) })),
  studies: list(study),
});

/** Reads the JSON of `wlan run`, and checks all that drawing it relies on. */
export function parseResults(file: string, json: string): Results {
  const refuse = (cause: string): never => {
    throw new ModelError(`${file} cannot be read as saved results: ${cause}.`);
  };
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    refuse('it is not JSON, or it was cut short; `wlan run --format json` writes them, and `wlan merge` joins shards');
  }
  if (!isObject(value) || typeof value.schema !== 'number') return refuse('it has no `schema`');
  if (value.schema !== 1) refuse(`it has schema ${value.schema}, and this version of WLAN Lab reads schema 1`);
  const fault = results(value);
  if (fault !== undefined) refuse(`\`${fault.slice(1)}\` is missing or malformed`);
  return value as unknown as Results;
}
