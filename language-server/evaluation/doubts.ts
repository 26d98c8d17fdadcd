import { AstUtils } from 'langium';
import { groupBy } from '../../src/figures/collections.js';
import { formatEstimate } from '../../src/figures/format.js';
import { deviationOf } from '../../src/study/comparison.js';
import type { StudyResult } from '../../src/study/results.js';
import { describeNotice } from '../../src/study/run/summary.js';
import { placeOf, type Problem } from '../compile/problem.js';
import { subjectOf } from '../features/meaning.js';
import * as ast from '../generated/ast.js';
import type { LiveNetwork } from './live-network.js';
import { headlineEstimates } from './prediction.js';

// Reasons to distrust a model's number: its own notes, and a simulation that contradicts it.

const MOST_NOTES = 3;
/** A short simulation sees too few of the events behind a rarer loss to judge it. */
const LEAST_JUDGED_LOSS = 0.01;
/** A simulation confirms nothing while its intervals are wider than this share of its values. */
const WIDEST_CONFIRMATION = 0.1;
/** Nor does it dispute anything with a wider interval than this, while a longer one is on its way. */
const WIDEST_DISPUTE = 0.2;

interface Check {
  /** The metrics on which the simulation contradicts the model. */
  disputed: string[];
  confirmed: boolean;
}

/** There is none until both have answered, nor while the simulation has doubts of its own. */
export function checkOf({ model, simulation, isSimulating }: LiveNetwork, subject: string): Check | undefined {
  if (!model || !simulation || simulation.warnings.length > 0) return undefined;
  const truths = headlineEstimates(simulation, subject);
  const pairs = headlineEstimates(model, subject)
    .flatMap((own) => truths.filter(({ metric }) => metric === own.metric).map((truth) => ({ own, truth })))
    .filter(({ own, truth }) => own.metric !== 'loss' || Math.max(own.value, truth.value) >= LEAST_JUDGED_LOSS);
  const disputed = pairs
    .filter(({ truth: { value, ci95 = 0 } }) => !isSimulating || ci95 <= WIDEST_DISPUTE * value)
    .filter(({ own, truth }) => deviationOf(own, truth)?.disagrees)
    .map(({ own }) => own.metric);
  const isTight = pairs.every(({ truth: { value, ci95 = 0 } }) => ci95 <= WIDEST_CONFIRMATION * value);
  return { disputed, confirmed: pairs.length > 0 && disputed.length === 0 && isTight };
}

export function doubtsAbout(network: LiveNetwork, subject: string): string[] {
  const { model, simulation } = network;
  if (!model) return [];
  const notes = headlineEstimates(model, subject).flatMap(({ note }) => (note ? `\`${model.method}\`: ${note}` : []));
  const disputed = checkOf(network, subject)?.disputed ?? [];
  const found = (simulation ? headlineEstimates(simulation, subject) : [])
    .filter(({ metric }) => disputed.includes(metric))
    .map(({ metric, value, unit, ci95 }) => `\`${metric}\` ${formatEstimate(value, unit, ci95, 3)}`);
  const dispute = `A short simulation disagrees with \`${model.method}\` on \`${subject}\`: it finds ${found.join(' and ')}.`;
  return [...new Set(notes), ...(found.length > 0 ? [dispute] : [])];
}

/** The member that a subject's rows are named after, or else the network. */
export function declarationOf(subject: string, network: ast.Network): ast.Member | ast.Network {
  const members = AstUtils.streamAllContents(network).filter(ast.isMember);
  return members.find((member) => subjectOf(member) === subject) ?? network;
}

export function doubtsAboutNetwork(node: ast.Network, network: LiveNetwork): Problem[] {
  const all = network.parts.flatMap((subject) =>
    doubtsAbout(network, subject).map((message) => ({ subject, message })),
  );
  return [...groupBy(all, ({ message }) => message)].map(([message, [{ subject }]]) => ({
    severity: 'info',
    code: 'doubt',
    message,
    at: placeOf(declarationOf(subject, node), 'name'),
  }));
}

/** The notes on models' numbers among what a study plots or names, each with the points that it concerns. */
export function modelNotes(result: StudyResult): string[] {
  const { rows, methods, metrics, charts, expectations } = result;
  const models = new Set(methods.filter(({ simulated }) => !simulated).map(({ name }) => name));
  const shown = new Set([
    ...charts.flatMap((chart) => chart.metrics),
    ...expectations.map(({ metric }) => metric),
    ...metrics.flatMap(({ name, named }) => (named ? [name] : [])),
  ]);
  const noted = rows.filter(
    ({ note, value, method, metric }) => note && value !== null && models.has(method) && shown.has(metric),
  );
  return [...groupBy(noted, ({ method, note }) => `${method}\n${note}`).values()].slice(0, MOST_NOTES).map((own) => {
    const [{ method, note = '', params }] = own;
    const points = new Set(own.map((row) => JSON.stringify(row.params))).size;
    return describeNotice({ severity: 'warning', method, message: note, params, points }, result);
  });
}

/** A note that is also a notice has its diagnostic already. */
export function doubtsAboutStudy(node: ast.Study, result: StudyResult): Problem[] {
  return modelNotes(result)
    .filter((note) => !result.notices.some(({ message }) => note.endsWith(message)))
    .map((message) => ({ severity: 'warning', code: 'doubt', message, at: placeOf(node, 'name') }));
}
