import { didYouMean, listed } from '../../language-server/compile/spelling.js';
import { ModelError } from '../engine/model-error.js';
import type { Source } from '../engine/traffic/source.js';
import type { RunContext } from '../study/run/run-jobs.js';
import type { ScenarioOptions } from './options.js';
import { loadScenario } from './scenario.js';

export interface TrafficOptions extends ScenarioOptions {
  traffic?: string;
}

/** The traffic that `--traffic` names, or the scenario's only one. */
export async function loadTraffic(
  file: string,
  options: TrafficOptions,
  context: RunContext,
): Promise<{ name: string; source: Source }> {
  const { evaluator, scenario } = await loadScenario(file, options, context);
  const traffics = evaluator.context.environment
    .visible(evaluator.context.scenario)
    .filter((declaration) => declaration.$type === 'Definition' && declaration.category === 'traffic');
  const names = traffics.map(({ name }) => name);
  if (names.length === 0) throw new ModelError(`${scenario.file} declares no traffic.`);
  if (options.traffic === undefined && names.length > 1) {
    throw new ModelError(`${scenario.file} has several traffics. Choose ${listed(names)} with --traffic.`);
  }
  const name = options.traffic ?? names[0];
  const value = names.includes(name) ? evaluator.valueOf(traffics[names.indexOf(name)]) : undefined;
  if (value?.type === 'built') return { name, source: value.data as Source };
  const advice = didYouMean(name, names) || ` It has ${listed(names, 'and')}.`;
  throw new ModelError(`${scenario.file} has no traffic \`${name}\`.${advice}`);
}
