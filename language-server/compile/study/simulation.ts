import type { RareEvent } from '../../../src/engine/rare/splittable.js';
import type { SimulationPlan } from '../../../src/study/study.js';
import type { SubjectType } from '../../../src/study/subject.js';
import { TIME } from '../../catalogue/dimensions.js';
import { quantity } from '../../catalogue/property-types.js';
import {
  DEFAULT_RARE_RUNS,
  DEFAULT_SETTINGS,
  simulateInSteps,
  simulateInTime,
  type SimulateSettings,
} from '../../catalogue/simulate.js';
import * as ast from '../../generated/ast.js';
import { blockOf } from '../block.js';
import { buildBlock } from '../build.js';
import type { Evaluator } from '../evaluator.js';
import { fail } from '../problem.js';
import { mentionOf, type Mention } from './metrics.js';

/** An automatic warm-up lets a start-up bias decay to e⁻¹⁰, and is at least a small share of the duration. */
const WARMUP_TIME_SCALES = 10;
const WARMUP_SHARE = 0.05;
/** Under overload it also lasts twice the time that buffers take to fill, but no more than ten durations. */
const WARMUP_FILLS = 2;
const WARMUP_MOST_DURATIONS = 10;

export function simulateSettings(study: ast.Study, inSteps: boolean, evaluator: Evaluator): SimulateSettings {
  const [block, second] = study.simulations;
  if (second) fail(second, 'duplicate', 'A study has one `simulate` block.');
  if (!block) return DEFAULT_SETTINGS;
  const kind = inSteps ? simulateInSteps : simulateInTime;
  const whole = blockOf(block, 'simulate');
  const rare = rarePropertyOf(study);
  const properties = whole.properties.filter((property) => property !== rare);
  const settings = buildBlock(kind, { ...whole, properties }, evaluator) as SimulateSettings;
  if (!rare) return settings;
  const hasRuns = properties.some(({ name }) => name === 'runs');
  const runs = hasRuns ? settings.runs : Math.min(DEFAULT_RARE_RUNS, settings.maxRuns);
  return { ...settings, runs, rare: rareEventOf(rare.value, evaluator) };
}

export function rarePropertyOf(study: ast.Study): ast.Property | undefined {
  return study.simulations.at(0)?.body?.properties.find(({ name }) => name === 'rare');
}

export function rareMentionOf(value: ast.Expression | undefined): Mention | undefined {
  return ast.isReference(value) || ast.isCall(value) || ast.isPath(value) ? mentionOf(value) : undefined;
}

function rareEventOf(value: ast.Expression, evaluator: Evaluator): RareEvent {
  const { name, argument } = rareMentionOf(value) ?? {};
  if (name === 'loss' && !argument) return { metric: name };
  if (name !== 'deadlineMiss' || !argument)
    fail(value, 'type', '`rare` takes `loss`, or a deadline such as `deadlineMiss(10 ms)`.');
  return { metric: name, at: evaluator.read(quantity(TIME), evaluator.evaluate(argument), 'The deadline') };
}

export function planSimulation(
  settings: SimulateSettings,
  type: SubjectType<unknown>,
  subject: unknown,
): SimulationPlan {
  const duration = settings.duration ?? type.defaultDuration(subject);
  const slowestTime = type.slowestTime(subject);
  const fillTime = type.fillTime?.(subject) ?? 0;
  const automatic = Math.max(
    WARMUP_SHARE * duration,
    Math.min(WARMUP_TIME_SCALES * slowestTime, duration),
    Number.isFinite(fillTime) ? Math.min(WARMUP_FILLS * fillTime, WARMUP_MOST_DURATIONS * duration) : 0,
  );
  const warmup = settings.warmup ?? (type.countsSteps?.(subject) ? Math.ceil(automatic) : automatic);
  return { ...settings, duration, warmup, slowestTime, fillTime, knowsCapacity: type.knowsCapacity?.(subject) ?? true };
}
