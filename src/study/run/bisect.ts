import type { SearchRange } from '../search-grid.js';
import { isSimulated } from '../subject.js';
import type { JobContext } from './evaluate-point.js';
import { attempt, type Conclusion, type Trial } from './trial.js';

/** The relative width at which the bisection of a continuous parameter stops. */
const RESOLUTION = { analytic: 1e-6, simulated: 1e-3 };
const MAX_STEPS = 60;

/**
 * Bisects for the largest value that keeps the condition, which is taken to hold below that value and not above; or
 * likewise for the smallest.
 */
export async function bisect(job: JobContext, index: number, { low, high, whole }: SearchRange): Promise<Conclusion> {
  const { search } = job.study.header;
  const name = `\`${search?.over[0].name}\``;
  const isUp = search?.goal === 'maximize';
  const [safe, far] = isUp ? [low, high] : [high, low];
  const [nearest, farthest, beyond] = isUp ? ['lowest', 'highest', 'Above'] : ['highest', 'lowest', 'Below'];
  const tried = (value: number): Promise<Trial> => attempt(job, index, [value]);
  const resolution = RESOLUTION[isSimulated(job.chosen.method) ? 'simulated' : 'analytic'];

  let best = await tried(safe);
  // With no station or no load there is no delay to judge.
  if (best.isUnknown && safe === 0 && far > 0) best = await tried(whole ? 1 : far * RESOLUTION.simulated);
  if (!best.passed)
    return {
      warnings: [`The condition fails at the ${nearest} ${name}: ${best.failure}.`],
      remarks: best.findings.remarks,
    };

  // The far end is often the costliest to evaluate, so it is tried only if everything before it has passed.
  let failed: Trial | undefined;
  for (let step = 0; step < MAX_STEPS; step++) {
    const [good, bad] = [best.position[0], failed?.position[0] ?? far];
    if (Math.abs(bad - good) <= (whole ? 1 : resolution * Math.abs(good))) break;
    const middle = (good + bad) / 2;
    const trial = await tried(whole ? Math.floor(middle) : middle);
    if (trial.passed) best = trial;
    else failed = trial;
  }
  failed ??= await tried(far);
  if (failed.passed)
    return { best: failed, warnings: [`The condition still holds at the ${farthest} ${name} of the range.`] };
  const unknown = failed.isUnknown && failed.findings.remarks.at(0);
  return { best, warnings: unknown ? [`${beyond} this ${name}: ${unknown.message}`] : [] };
}
