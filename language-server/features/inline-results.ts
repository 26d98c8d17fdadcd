import type { LangiumDocument } from 'langium';
import type { CodeLensProvider, InlayHintProvider } from 'langium/lsp';
import type { CodeLens, InlayHint, InlayHintParams, Position, Range } from 'vscode-languageserver';
import { placeOf } from '../compile/problem.js';
import { checkOf, declarationOf, doubtsAbout } from '../evaluation/doubts.js';
import type { LiveNetwork } from '../evaluation/live-network.js';
import type { LiveResults } from '../evaluation/live-results.js';
import type { OpenScenario } from '../evaluation/open-scenario.js';
import type { Answer } from '../evaluation/prediction.js';
import { within } from '../evaluation/within.js';
import type { Network, Scenario } from '../generated/ast.js';
import type { RunCommand } from '../requests/protocol.js';
import { headline, studyLine } from './summaries.js';

/** An editor keeps its old hints until it has the new ones, so a short wait saves a flicker. Later ones ask for a refresh. */
const HINT_PATIENCE_MILLISECONDS = 1500;
const LENS_PATIENCE_MILLISECONDS = 400;

const RUN: RunCommand = 'wlan.runStudy';

function overlaps(a: Range, b: Range): boolean {
  return a.start.line <= b.end.line && b.start.line <= a.end.line;
}

/** What a hint says of a place in the text. */
interface Remark {
  line: number;
  label: string;
  tooltip?: string;
}

/** The value of each `_`, and each group's delay, throughput and loss, at the ends of their lines. */
export class WlanInlayHints implements InlayHintProvider {
  constructor(private readonly live: LiveResults) {}

  async getInlayHints(document: LangiumDocument, { range }: InlayHintParams): Promise<InlayHint[]> {
    const scenario = this.live.of(document);
    if (!scenario || !this.live.settings.inlayHints) return [];
    const root = document.parseResult.value as Scenario;
    const balances = [...scenario.analysis.annotations]
      .filter(([at]) => at.root === root.$cstNode?.root && overlaps(at.range, range))
      .map(([at, text]): Remark => ({ line: at.range.end.line, label: `_ = ${text}` }));
    const networks = root.declarations
      .filter((each) => each.$type === 'Network')
      .filter((each) => this.live.settings.liveResults && overlaps(placeOf(each).range, range));
    const answers = await Promise.all(networks.map((each) => networkRemarks(each, scenario)));
    return [...balances, ...answers.flat()].map(({ line, label, tooltip }) => ({
      position: endOf(line, document),
      label,
      tooltip,
      paddingLeft: true,
    }));
  }
}

function endOf(line: number, { textDocument }: LangiumDocument): Position {
  const text = textDocument.getText({ start: { line, character: 0 }, end: { line: line + 1, character: 0 } });
  return { line, character: text.replace(/[\r\n]+$/, '').length };
}

/** A subject that the network inherits has no line of its own, and stands on the network's. */
async function networkRemarks(node: Network, scenario: OpenScenario): Promise<Remark[]> {
  const network = scenario.network(node);
  if (!network) return [];
  await within(HINT_PATIENCE_MILLISECONDS, network.answer());
  const places = network.parts.map((subject) => ({ subject, declared: declarationOf(subject, node) }));
  const lineOf = ({ declared }: (typeof places)[number]): number => placeOf(declared, 'name').range.end.line;
  return places.flatMap((place) => {
    const { subject, declared } = place;
    const isAlone = declared !== node && places.filter((other) => lineOf(other) === lineOf(place)).length === 1;
    const remark = subjectRemark(network, subject);
    return remark
      ? [{ ...remark, line: lineOf(place), label: isAlone ? remark.label : `${subject}, ${remark.label}` }]
      : [];
  });
}

/** "✓ refined: 7.1 ms · 300 kb/s · loss 1e-5". A simulation that disagrees adds its own values. */
function subjectRemark(network: LiveNetwork, subject: string): Omit<Remark, 'line'> | undefined {
  const { model, simulation } = network;
  const lead = [model, simulation].find((answer) => answer && headline(answer, subject).length > 0);
  if (!lead) return undefined;
  const values = (answer: Answer, metrics?: string[]): string =>
    headline(answer, subject, true)
      .filter(([metric]) => metrics?.includes(metric) ?? true)
      .map(([metric, text]) => (metric === 'loss' ? `loss ${text}` : text))
      .join(' · ');
  const doubts = doubtsAbout(network, subject);
  const verdict = checkOf(network, subject);
  const against =
    simulation && verdict?.disputed.length ? `, but simulation: ${values(simulation, verdict.disputed)}` : '';
  const mark = doubts.length > 0 || lead.warnings.length > 0 ? '⚠ ' : verdict?.confirmed ? '✓ ' : '';
  const metrics = headline(lead, subject).map(([metric]) => metric);
  const tooltip = [
    `${metrics.join(', ')} per station, by ${lead.method}${lead.detail ? ` (${lead.detail})` : ''}.`,
    ...(verdict?.confirmed ? [`A simulation agrees (${simulation?.detail}).`] : []),
    ...doubts,
    ...lead.warnings,
  ];
  return { label: `${mark}${lead.method}: ${values(lead)}${against}`, tooltip: tooltip.join('\n').replaceAll('`', '') };
}

/** Run, and a one-line result, over each study. */
export class WlanCodeLenses implements CodeLensProvider {
  constructor(private readonly live: LiveResults) {}

  async provideCodeLens(document: LangiumDocument): Promise<CodeLens[]> {
    const { studies } = document.parseResult.value as Scenario;
    const scenario = this.live.of(document);
    if (scenario) await within(LENS_PATIENCE_MILLISECONDS, scenario.evaluated);
    return studies
      .filter(({ name }) => name)
      .flatMap((study) => {
        const result = scenario?.results.get(study);
        return ['▶ Run', result && studyLine(result)].flatMap((title) => {
          const command = { command: RUN, arguments: [document.textDocument.uri, study.name] };
          return title ? [{ range: placeOf(study, 'name').range, command: { ...command, title } }] : [];
        });
      });
  }
}
