import type { SimulationPlan } from '../../../src/study/study.js';
import type { SubjectType } from '../../../src/study/subject.js';
import { DEFAULT_SETTINGS, simulateInSteps, simulateInTime, type SimulateSettings } from '../../catalogue/simulate.js';
import type * as ast from '../../generated/ast.js';
import { blockOf, buildBlock } from '../build.js';
import type { Evaluator } from '../evaluator.js';
import { fail } from '../problem.js';

/** An automatic warm-up lets a start-up bias decay to e⁻¹⁰ … */
const WARMUP_TIME_SCALES = 10;
/** … and is at least this share of the duration, for queues that fill more slowly than their traffic changes. */
const WARMUP_SHARE = 0.05;

export function simulateSettings(study: ast.Study, inSteps: boolean, evaluator: Evaluator): SimulateSettings {
  const [block, second] = study.simulations;
  if (second) fail(second, 'duplicate', 'A study has one `simulate` block.');
  if (!block) return DEFAULT_SETTINGS;
  const kind = inSteps ? simulateInSteps : simulateInTime;
  return buildBlock(kind, blockOf(block, 'simulate'), evaluator) as SimulateSettings;
}

export function planSimulation(
  settings: SimulateSettings,
  type: SubjectType<unknown>,
  subject: unknown,
): SimulationPlan {
  const duration = settings.duration ?? type.defaultDuration(subject);
  const slowestTime = type.slowestTime(subject);
  const automatic = Math.min(duration, Math.max(WARMUP_TIME_SCALES * slowestTime, WARMUP_SHARE * duration));
  const warmup = settings.warmup ?? (type.countsSteps?.(subject) ? Math.ceil(automatic) : automatic);
  return { ...settings, duration, warmup, slowestTime };
}
