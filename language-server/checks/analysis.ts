import type { AstNode, CstNode, LangiumDocument } from 'langium';
import { InvalidPoint, pointOrFault, type Point, type Study } from '../../src/study/study.js';
import { Pending, type DeferredWork } from '../compile/environment.js';
import { Evaluator, type EvaluationContext } from '../compile/evaluator.js';
import { fail, placeOf, ScenarioError, type Problem } from '../compile/problem.js';
import { compileStudy, FaultyPoint } from '../compile/study/index.js';
import type * as ast from '../generated/ast.js';
import type { ScenarioEnvironment } from '../workspace/scenario-environment.js';
import { DECLARATION_CHECKS } from './declaration-checks.js';
import { findingFromProblem, type Finding } from './finding.js';
import { importsMustBeSound } from './import-checks.js';
import { invalidPointWarnings, STUDY_CHECKS } from './study-checks.js';
import { syntaxFindings } from './syntax-checks.js';
import { rangesOnVariables, unusedOverrides, unusedVariables } from './use-checks.js';

/** Everything that checking a file has learnt. */
export interface Analysis {
  findings: Finding[];
  /** Those that compiled. */
  studies: Map<ast.Study, Study>;
  /** Slow work that must be done before the analysis is complete. */
  pending: DeferredWork[];
  /** Computed values to show beside the text, such as that of each `_`. */
  annotations: Map<CstNode, string>;
  evaluator: Evaluator;
}

export interface AnalysisOptions {
  overrides?: EvaluationContext['overrides'];
  settings?: EvaluationContext['settings'];
  /** Whether to build every point of a sweep, and not only enough to keep up with typing. */
  everyPoint?: boolean;
}

/** The points that the checks look at. A file of many studies has fewer for each, down to the first alone. */
const SAMPLED_POINTS = { ofStudy: 12, ofFile: 120 };

export function hasErrors({ findings }: Pick<Analysis, 'findings'>): boolean {
  return findings.some(({ severity }) => severity === 'error');
}

/**
 * Whether a check of sampled points has found every error that one of all points would. It builds the other points,
 * which a run needs anyway.
 */
export function holdsAtEveryPoint({ studies, pending, evaluator }: Analysis): boolean {
  const isThinned = evaluator.context.scenario.studies.length * SAMPLED_POINTS.ofStudy > SAMPLED_POINTS.ofFile;
  if (isThinned || pending.length > 0) return false;
  try {
    for (const study of studies.values()) for (let i = 0; i < study.size; i++) pointOrFault(study, i);
    return true;
  } catch (error) {
    if (error instanceof ScenarioError || error instanceof Pending) return false;
    throw error;
  }
}

export function analyse(
  document: LangiumDocument<ast.Scenario>,
  environment: ScenarioEnvironment,
  options: AnalysisOptions = {},
): Analysis {
  const scenario = document.parseResult.value;
  const findings = new Map<string, Finding>();
  const pending = new Map<string, DeferredWork>();
  const studies = new Map<ast.Study, Study>();
  const annotations = new Map<CstNode, string>();
  let current: AstNode = scenario;

  // One mistake is met again by each user of a declaration and at each point of a sweep, and is reported once.
  const report = (problem: Problem): void => {
    const finding = findingFromProblem(problem, placeOf(current, 'name').range);
    const key = `${finding.uri} ${problem.at.offset} ${problem.code}`;
    if (!findings.has(key)) findings.set(key, finding);
  };
  // Declarations are evaluated before sweeps, so the first value is that of the declared parameters.
  const annotate = (at: CstNode, text: string): void => void (annotations.has(at) || annotations.set(at, text));
  const evaluator = new Evaluator({
    environment,
    scenario,
    overrides: options.overrides ?? new Map(),
    settings: options.settings,
    report,
    annotate,
  });
  const check = (node: AstNode, work: () => Problem[] | undefined): void => {
    current = node;
    try {
      work()?.forEach(report);
    } catch (error) {
      if (error instanceof ScenarioError) return error.problems.forEach(report);
      if (!(error instanceof Pending)) throw error;
      const { work: slow } = error;
      if (!pending.has(slow.key))
        report({ severity: 'info', code: 'pending', message: `${slow.label}…`, at: placeOf(node, 'name') });
      pending.set(slow.key, slow);
    }
  };
  const result = (): Analysis => ({
    findings: [...findings.values()].sort(byPlace),
    studies,
    pending: [...pending.values()],
    annotations,
    evaluator,
  });

  const syntax = syntaxFindings(document);
  if (syntax.length > 0) return { ...result(), findings: syntax.toSorted(byPlace) };
  for (const node of scenario.imports) check(node, () => void importsMustBeSound(node, environment.imports));
  if (findings.size > 0) return result();

  for (const node of scenario.declarations)
    for (const rule of DECLARATION_CHECKS) check(node, () => rule(node, evaluator));
  for (const node of scenario.studies) {
    check(node, () => {
      if (scenario.studies.find(({ name }) => name === node.name) !== node) {
        fail(placeOf(node, 'name'), 'duplicate', `There is already a study \`${node.name}\`.`);
      }
      const study = compileStudy(node, evaluator);
      const share = options.everyPoint ? Infinity : SAMPLED_POINTS.ofFile / scenario.studies.length;
      const sampled = sampleIndices(study.size, share).map((index) => pointOrFault(study, index));
      const points = sampled.filter((point): point is Point => !(point instanceof InvalidPoint));
      let fault = sampled.find((point) => point instanceof FaultyPoint);
      const problems = points.length > 0 ? STUDY_CHECKS.flatMap((rule) => rule({ node, study, points })) : [];
      if (problems.some(({ severity }) => severity === 'error')) return problems;
      for (let i = 0; options.everyPoint && study.size > sampled.length && i < study.size; i++) {
        const point = pointOrFault(study, i);
        if (point instanceof FaultyPoint) fault ??= point;
      }
      problems.push(
        ...(fault ? invalidPointWarnings(fault) : []),
        ...unusedVariables(study, evaluator),
        ...rangesOnVariables(node, study, evaluator),
      );
      studies.set(node, study);
      return problems;
    });
  }
  check(scenario, () => unusedOverrides(evaluator));
  return result();
}

/** Evenly spread, both ends included. */
function sampleIndices(size: number, share: number): number[] {
  const count = Math.min(size, SAMPLED_POINTS.ofStudy, Math.max(1, Math.floor(share)));
  return Array.from({ length: count }, (_, i) => Math.round((i * (size - 1)) / Math.max(1, count - 1)));
}

function byPlace(a: Finding, b: Finding): number {
  return a.range.start.line - b.range.start.line || a.range.start.character - b.range.start.character;
}
