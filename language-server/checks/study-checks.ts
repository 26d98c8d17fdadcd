import type { CstNode } from 'langium';
import { gridSize } from '../../src/study/search-grid.js';
import { paramAxes, shortRunWarning, type Point, type Study } from '../../src/study/study.js';
import { isSimulated } from '../../src/study/subject.js';
import { formatParams } from '../../src/study/units.js';
import { placeOf, type Problem } from '../compile/problem.js';
import { listed } from '../compile/spelling.js';
import type { FaultyPoint } from '../compile/study/index.js';
import { applicableMethods, writtenMethods } from '../compile/study/methods.js';
import type * as ast from '../generated/ast.js';
import { formatCount, LIMITS } from '../limits.js';

export interface StudyUnderCheck {
  node: ast.Study;
  study: Study;
  /** Some of its points, evenly spread. */
  points: Point[];
}

/** Codes of the warnings that a run repeats in its results. */
export const REPEATED_BY_RUNS = ['method-at-some-points', 'short-run', 'invalid-point'];

function methodsMustApply({ node, study, points }: StudyUnderCheck): Problem[] {
  return study.methods.flatMap(({ label, method }, i): Problem[] => {
    const objections = points.map((point) => method.objection?.(point.subject.data));
    const first = objections.findIndex(Boolean);
    if (first < 0) return [];
    const everywhere = objections.every(Boolean) && points.length >= Math.min(2, study.size);
    const others = applicableMethods(
      study.type,
      points.map((point) => point.subject.data),
    ).map(({ name }) => name);
    const where = everywhere ? '' : ` at ${formatParams(points[first].params, paramAxes(study.header))}`;
    const advice = others.length > 0 ? ` Use ${listed(others)}.` : '';
    return [
      {
        severity: everywhere ? 'error' : 'warning',
        code: everywhere ? 'method' : 'method-at-some-points',
        message: `\`${label}\` does not apply${where}: ${objections[first]}.${advice}`,
        at: placeOf(writtenMethods(node)?.[i] ?? node, 'name'),
      },
    ];
  });
}

function durationPlace(node: ast.Study): CstNode {
  const duration = node.simulations[0]?.body.properties.find(({ name }) => name === 'duration');
  return duration ? placeOf(duration.value) : placeOf(node, 'name');
}

function simulationsMustBeBounded({ node, study, points }: StudyUnderCheck): Problem[] {
  const simulated = study.methods.map(({ method }) => method).filter((method) => isSimulated(method));
  let largestRun = 0;
  let total = 0;
  const candidates = study.ranges && study.header.search?.objective ? gridSize(study.ranges) : 1;
  for (const point of points) {
    for (const method of simulated.filter((each) => !each.objection?.(point.subject.data))) {
      const { duration, warmup, runs } = point.simulation;
      const events = method.eventRate(point.subject.data) * (duration + warmup);
      largestRun = Math.max(largestRun, events);
      total += (events * runs * study.size * candidates) / points.length;
    }
  }
  const [what, events, limit] =
    largestRun > LIMITS.eventsPerRun
      ? ['One run', largestRun, LIMITS.eventsPerRun]
      : ['This study', total, LIMITS.eventsPerStudy];
  if (events <= limit) return [];
  const message = `${what} would simulate about ${formatCount(events)} events; the limit is ${formatCount(limit)}. Shorten the duration.`;
  return [{ severity: 'error', code: 'limit', message, at: durationPlace(node) }];
}

function runsShouldOutlastTheTraffic({ node, study, points }: StudyUnderCheck): Problem[] {
  if (!study.header.simulation) return [];
  const inSteps = study.type.countsSteps?.(points[0].subject.data) ?? false;
  const message = points.map((point) => shortRunWarning(point.simulation, inSteps)).find(Boolean);
  return message ? [{ severity: 'warning', code: 'short-run', message, at: durationPlace(node) }] : [];
}

export function invalidPointWarnings({ problems }: FaultyPoint): Problem[] {
  return problems.map((problem) => ({
    ...problem,
    severity: 'warning',
    code: 'invalid-point',
    message: `${problem.message} Such a point has no values, and the others run.`,
    fixes: undefined,
  }));
}

export const STUDY_CHECKS = [methodsMustApply, simulationsMustBeBounded, runsShouldOutlastTheTraffic];
