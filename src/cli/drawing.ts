import { Option } from 'commander';
import { didYouMean, listed } from '../../language-server/compile/spelling.js';
import { ModelError } from '../engine/model-error.js';
import { readOverlay, readResults } from '../figures/input-files.js';
import type { Overlay } from '../formats/overlay/overlay.js';
import { placeOverlay } from '../figures/overlay-placement.js';
import type { Results } from '../study/results.js';
import type { RunContext } from '../study/run/run-jobs.js';
import type { ScenarioOptions } from './options.js';
import { checkOutput } from './output.js';
import { say } from './progress.js';
import { evaluateScenario } from './scenario.js';
import { reportVerdict } from './verdict.js';

// What `wlan report` and the figure exports share.

export interface DrawingOptions extends ScenarioOptions {
  out?: string;
  overlay?: string[];
}

export function repeatable(flags: string, description: string): Option {
  const add = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return new Option(flags, `${description}; may be repeated`).argParser(add);
}

export function overlayOption(): Option {
  return repeatable('--overlay <csv>', 'lay your own results over the charts');
}

/** `file` is a scenario, or saved results if it ends in `.json`. Overlays are read first, to fail before a long run. */
export async function loadForDrawing(
  file: string,
  options: DrawingOptions,
  context: RunContext,
): Promise<{ results: Results; overlays: Overlay[] }> {
  const { overlay: paths = [] } = options;
  checkOutput(options.out, file, ...paths);
  const overlays = await Promise.all(paths.map(readOverlay));
  if (/\.json$/i.test(file)) return { results: await savedResults(file, options), overlays };
  const results = await evaluateScenario(file, options, context);
  reportVerdict(file, results.studies);
  return { results, overlays };
}

async function savedResults(file: string, { set, study }: ScenarioOptions): Promise<Results> {
  if (set) throw new ModelError(`--set needs a scenario, and ${file} holds saved results.`);
  const results = await readResults(file);
  if (study === undefined) return results;
  const names = results.studies.map(({ name }) => name);
  if (names.includes(study)) return { ...results, studies: results.studies.filter(({ name }) => name === study) };
  throw new ModelError(
    `${file} has no study \`${study}\`.${didYouMean(study, names) || ` It has ${listed(names, 'and')}.`}`,
  );
}

/** Says how each overlay was read, and refuses one that would leave no mark. */
export function checkOverlays(overlays: Overlay[], { studies }: Results): void {
  for (const overlay of overlays) {
    const { rows, view } = placeOverlay(overlay, studies);
    if (rows.size === 0) throw new ModelError(`${view.name}: ${view.warning}`);
    say(`${view.name}: ${view.notes.join(' ')}`);
    if (view.warning) say(`${view.name}: warning: ${view.warning}`);
  }
}
