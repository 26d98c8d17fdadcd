import { AstUtils, type LangiumDocument } from 'langium';
import type { CodeLensProvider, InlayHintProvider } from 'langium/lsp';
import type { CodeLens, InlayHint, InlayHintParams, Position, Range } from 'vscode-languageserver';
import { placeOf } from '../compile/problem.js';
import type { LiveResults } from '../evaluation/live-results.js';
import type { OpenScenario } from '../evaluation/open-scenario.js';
import { within } from '../evaluation/within.js';
import { isMember, type Network, type Scenario } from '../generated/ast.js';
import type { RunCommand } from '../requests/protocol.js';
import { subjectOf } from './meaning.js';
import { headline, studyLine } from './summaries.js';

/** An editor keeps its old hints until it has the new ones, so a short wait saves a flicker. Later ones ask for a refresh. */
const HINT_PATIENCE_MILLISECONDS = 1500;
const LENS_PATIENCE_MILLISECONDS = 400;

const RUN: RunCommand = 'wlan.runStudy';

function overlaps(a: Range, b: Range): boolean {
  return a.start.line <= b.end.line && b.start.line <= a.end.line;
}

/** The value of each `_`, and each group's predicted delay, throughput and loss. */
export class WlanInlayHints implements InlayHintProvider {
  constructor(private readonly live: LiveResults) {}

  async getInlayHints(document: LangiumDocument, { range }: InlayHintParams): Promise<InlayHint[]> {
    const scenario = this.live.of(document);
    if (!scenario || !this.live.settings.inlayHints) return [];
    const root = document.parseResult.value as Scenario;
    const annotations = [...scenario.analysis.annotations]
      .filter(([at]) => at.root === root.$cstNode?.root && overlaps(at.range, range))
      .map(([at, text]) => hint(at.range.end, `= ${text}`));
    const networks = root.declarations
      .filter((each) => each.$type === 'Network')
      .filter((each) => overlaps(placeOf(each).range, range));
    const predictions = this.live.settings.liveResults
      ? await Promise.all(networks.map((each) => groupHints(each, scenario)))
      : [];
    return [...annotations, ...predictions.flat()];
  }
}

function hint(position: Position, label: string, tooltip?: string): InlayHint {
  return { position, label, tooltip, paddingLeft: true };
}

async function groupHints(network: Network, scenario: OpenScenario): Promise<InlayHint[]> {
  const prediction = await within(HINT_PATIENCE_MILLISECONDS, scenario.predict(network));
  if (!prediction) return [];
  return AstUtils.streamAllContents(network)
    .filter(isMember)
    .toArray()
    .flatMap((member) => {
      const figures = headline(prediction, subjectOf(member));
      const label = figures.map(([metric, text]) => (metric === 'loss' ? `loss ${text}` : text)).join(' · ');
      const tooltip = `${figures.map(([metric]) => metric).join(', ')} per station, predicted by ${prediction.method}`;
      // Beside the name, as the end of a long line is often out of sight.
      return label ? [hint(placeOf(member, 'name').range.end, label, tooltip)] : [];
    });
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
