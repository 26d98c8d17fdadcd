import { AstUtils, CstUtils, GrammarUtils, type AstNode, type LangiumDocument } from 'langium';
import type { HoverProvider } from 'langium/lsp';
import type { Hover, HoverParams } from 'vscode-languageserver';
import { TOTAL } from '../../src/engine/measurement.js';
import { thumbnailSvg } from '../../src/figures/draw/thumbnail.js';
import { counted } from '../../src/figures/format.js';
import { aboutDimension } from '../catalogue/dimensions.js';
import { FUNCTIONS } from '../catalogue/functions.js';
import { KINDS, kindsOf } from '../catalogue/index.js';
import { placeOf } from '../compile/problem.js';
import { methodName } from '../compile/study/methods.js';
import { describeValue, showQuantity } from '../compile/value.js';
import { doubtsAbout, modelNotes } from '../evaluation/doubts.js';
import type { LiveResults } from '../evaluation/live-results.js';
import type { OpenScenario } from '../evaluation/open-scenario.js';
import type { Answer } from '../evaluation/prediction.js';
import { within } from '../evaluation/within.js';
import * as ast from '../generated/ast.js';
import { aboutKind, aboutMethod, aboutProperty, escaped, factList, paragraphs, sentence } from './markdown.js';
import { attempt, isInMethods, kindOf, propertyOf, studiedBy, subjectOf } from './meaning.js';
import { meaningOfWord } from './study-hover.js';
import { headline, studyLine } from './summaries.js';

type Text = string | undefined;

/** How long a hover waits for a result that is still being computed. */
const PATIENCE_MILLISECONDS = 3000;

export class WlanHoverProvider implements HoverProvider {
  constructor(private readonly live: LiveResults) {}

  async getHoverContent(document: LangiumDocument, { position }: HoverParams): Promise<Hover | undefined> {
    const root = document.parseResult.value.$cstNode;
    const leaf =
      root && CstUtils.findDeclarationNodeAtOffset(root, document.textDocument.offsetAt(position), /[\p{L}\w]/u);
    const scenario = this.live.of(document);
    if (!leaf || leaf.hidden || !scenario) return undefined;
    const value = await about(leaf.astNode, GrammarUtils.findAssignment(leaf)?.feature, leaf.text, scenario);
    return value ? { contents: { kind: 'markdown', value }, range: leaf.range } : undefined;
  }
}

function title(keyword: string, name: string): string {
  return `\`\`\`wlan\n${keyword} ${name}\n\`\`\``;
}

/** `feature` is the part of `node` under the pointer, and is absent for a keyword. */
function about(node: AstNode, feature: string | undefined, text: string, scenario: OpenScenario): Text | Promise<Text> {
  const { evaluator } = scenario.analysis;
  const meaning = meaningOfWord(node, feature, text, evaluator);
  if (meaning) return typeof meaning === 'string' ? meaning : aboutDeclared(meaning, scenario);
  if (ast.isProperty(node)) return feature === 'name' ? aboutPropertyNode(node, scenario) : undefined;
  if (ast.isReference(node)) return aboutReference(node, scenario);
  if (ast.isCall(node)) return feature === 'callee' ? FUNCTIONS.get(node.callee)?.meaning : undefined;
  if (ast.isConstruct(node) && isInMethods(node)) return aboutMethodNode(node, scenario);
  if (ast.isConstruct(node) || ast.isSimulate(node) || (ast.isMember(node) && feature === 'kind')) {
    const kind = kindOf(node);
    return kind && aboutKind(kind);
  }
  if (ast.isNumberLiteral(node)) {
    const value = feature === 'unit' ? attempt(() => evaluator.evaluate(node)) : undefined;
    return value?.type === 'number'
      ? `${sentence(aboutDimension(value.dimension).noun).slice(0, -1)}: ${value.value} ${aboutDimension(value.dimension).si}`
      : undefined;
  }
  return feature === 'name' || feature === 'category' || /^[a-z]+$/.test(text)
    ? aboutDeclared(node, scenario)
    : undefined;
}

function aboutMethodNode(node: ast.Expression, scenario: OpenScenario): Text {
  const method = studiedBy(node, scenario.analysis.evaluator).methods.find(
    ({ name }) => name === methodName(AstUtils.getContainerOfType(node, ast.isConstruct) ?? node),
  );
  return method && aboutMethod(method);
}

function aboutPropertyNode(node: ast.Property, scenario: OpenScenario): Text {
  if (ast.isStudy(node.$container)) {
    return studiedBy(node, scenario.analysis.evaluator)
      .methods.map(({ name, meaning }) => `- \`${name}\`: ${meaning}`)
      .join('\n');
  }
  if (isInMethods(node)) return aboutMethodNode(node.value, scenario);
  const property = propertyOf(node);
  return property && aboutProperty(property);
}

function aboutReference(node: ast.Reference, scenario: OpenScenario): Text | Promise<Text> {
  const name = node.target.$refText;
  if (node.target.ref) return aboutDeclared(node.target.ref, scenario);
  if (isInMethods(node)) return aboutMethodNode(node, scenario);
  if (name === '_') {
    const value = scenario.analysis.annotations.get(placeOf(node));
    return `Whatever makes the row sum to zero${value ? `: **${value}**` : '.'}`;
  }
  const owner = AstUtils.getContainerOfType(node, ast.isProperty);
  const property = owner && propertyOf(owner);
  if (property?.type.choices?.includes(name)) return aboutProperty(property);
  const kind = KINDS.find((each) => each.name === name);
  return kind && aboutKind(kind);
}

async function aboutDeclared(node: AstNode | undefined, scenario: OpenScenario): Promise<Text> {
  const { evaluator } = scenario.analysis;
  if (ast.isStudy(node)) return aboutStudy(node, scenario);
  if (ast.isMember(node)) return paragraphs(title(node.kind, node.name), await aboutPrediction(node, scenario));
  if (ast.isStateVariable(node) || ast.isMeasure(node)) return escaped(placeOf(node).text);
  if (ast.isNetwork(node)) return paragraphs(title('network', node.name), await aboutPrediction(node, scenario));
  if (!ast.isParam(node) && !ast.isDefinition(node) && !ast.isChain(node)) return undefined;

  const value = attempt(() => evaluator.valueOf(node));
  if (node.$type === 'Param') {
    const shown = value?.type === 'number' ? `= **${showQuantity(value)}**` : value && sentence(describeValue(value));
    return paragraphs(title('param', node.name), shown);
  }
  const facts =
    value?.type === 'built' ? attempt(() => kindsOf(value.category)[0].category.describe?.(value.data)) : undefined;
  return paragraphs(title(node.$type === 'Chain' ? node.time : node.category, node.name), facts && factList(facts));
}

async function aboutPrediction(node: ast.Network | ast.Member, scenario: OpenScenario): Promise<Text> {
  const declaration = AstUtils.getContainerOfType(node, ast.isNetwork);
  const network = declaration && scenario.network(declaration);
  if (!network) return undefined;
  await within(PATIENCE_MILLISECONDS, network.answer());
  const own = subjectOf(node);
  const subjects = network.subjects.filter((subject) => subject === own || subject.startsWith(`${own}.`));
  const about = (answer: Answer | undefined, verb: string): Text => {
    const lists = subjects.flatMap((subject) => {
      const facts = answer ? headline(answer, subject) : [];
      return facts.length > 0 ? [paragraphs(subject !== own && `**${escaped(subject)}**`, factList(facts))] : [];
    });
    const basis = `${verb}, ${own === TOTAL ? 'for the whole cell' : 'per station'}:`;
    return lists.length > 0 ? paragraphs(basis, ...lists) : undefined;
  };
  const { model, simulation, refusals } = network;
  const doubts = new Set(subjects.flatMap((subject) => doubtsAbout(network, subject)));
  return paragraphs(
    about(model, `Predicted by \`${model?.method}\``),
    about(simulation, `By \`simulation\` (${simulation?.detail})`),
    ...[...doubts].map((doubt) => `⚠ ${doubt}`),
    ...(model?.warnings ?? []),
    ...(simulation?.warnings ?? []),
    ...refusals,
    !simulation && network.isSimulating && 'A short simulation is under way.',
  );
}

async function aboutStudy(node: ast.Study, scenario: OpenScenario): Promise<Text> {
  await within(PATIENCE_MILLISECONDS, scenario.evaluated);
  const result = scenario.results.get(node);
  const size = scenario.analysis.studies.get(node)?.size;
  const svg = result && thumbnailSvg(result);
  const line = result && studyLine(result);
  return paragraphs(
    title('study', node.name),
    line
      ? escaped(line)
      : size !== undefined && `${counted(size, 'point')}.${result ? '' : ' Run it to see the results.'}`,
    ...(result ? modelNotes(result).map((note) => `⚠ ${note}`) : []),
    svg && `![${escaped(node.name)}](data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')})`,
  );
}
