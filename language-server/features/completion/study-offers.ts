import { CompletionItemKind as Icon, type CompletionItem } from 'vscode-languageserver';
import { TOTAL } from '../../../src/engine/measurement.js';
import { dimensionFromSi, type Dimension } from '../../catalogue/dimensions.js';
import type { Property } from '../../catalogue/kind.js';
import type { Evaluator } from '../../compile/evaluator.js';
import { destinationOf, startsOf, stepInto, walk } from '../../compile/paths.js';
import * as ast from '../../generated/ast.js';
import { isType, type Token } from '../../syntax/lexer.js';
import { aboutMetric, aboutProperty, sentence } from '../markdown.js';
import { attempt, studiedTogether, variedNames, type Studied } from '../meaning.js';
import { item, keywords, SUGGEST } from './items.js';

type Values = (dimension?: Dimension, type?: Property<unknown>['type']) => CompletionItem[];

const COMPARISONS = ['<', '<=', '>', '>=', '==', '!=', '~'];
const VALUE_ENDS = ['NUMBER', 'UNIT', 'ID', ')', ']', 'log'];

/** What may be written in a statement of a study. */
export class StudyOffers {
  readonly studied: Studied;
  private readonly subjects: ast.Declaration[];
  private readonly study?: ast.Study;

  /** `values` gives what any expression may hold. */
  constructor(
    name: string | undefined,
    subjects: string[],
    private readonly evaluator: Evaluator,
    private readonly values: Values,
  ) {
    const { scenario } = evaluator.context;
    this.subjects = subjects.flatMap((subject) => evaluator.lookup(scenario, subject) ?? []);
    this.study = scenario.studies.find((each) => each.name === name);
    this.studied = studiedTogether(this.subjects, evaluator);
  }

  items(statement: Token[], depth: number): CompletionItem[] {
    const [first] = statement;
    const after = (...types: string[]): Token[] | undefined => {
      const at = statement.findLastIndex((token) => isType(token, ...types));
      return at < 0 ? undefined : statement.slice(at + 1);
    };
    if (isType(first, 'plot')) return this.inPlot(statement, depth);
    if (isType(first, 'sweep')) return this.inRange(statement.slice(1), depth, []);
    const formula = after('expect', 'while') ?? (isType(first, 'measure') ? after('=') : undefined);
    if (formula) return this.inFormula(formula, !isType(first, 'measure'));
    if (!isType(first, 'minimize', 'maximize')) return [];
    const ranges = after('over');
    if (ranges) return this.inRange(lastEntry(ranges), depth, ['while']);
    const goal = statement.slice(1);
    if (after('in', 'from')) return this.inRange(goal, depth, ['while']);
    if (isType(goal.at(-1), ...VALUE_ENDS)) return keywords('in', 'over');
    const path = pathBefore(goal);
    return [...new Map([...this.targets(path), ...this.mentions(path)].map((each) => [each.label, each])).values()];
  }

  metrics(): CompletionItem[] {
    const measures = (this.study?.measures ?? []).filter(({ name }) => name).map(({ name }) => item(name, Icon.Value));
    return [...measures, ...this.studied.metrics.map((metric) => item(metric.name, Icon.Value, aboutMetric(metric)))];
  }

  /** The metrics, and the subjects that go on from `path`. */
  private mentions(path: string[]): CompletionItem[] {
    const prefix = path.map((name) => `${name}.`).join('');
    const parts = [...this.studied.parts, TOTAL];
    const further = parts.filter((part) => part.startsWith(prefix)).map((part) => leading(part.slice(prefix.length)));
    return [...(path.length === 0 || further.length === 0 ? this.metrics() : []), ...further];
  }

  private inPlot(statement: Token[], depth: number): CompletionItem[] {
    const last = statement.at(-1);
    if (depth > 0) return this.values(this.dimensionIn(statement));
    const isVersus = lastEntry(statement).some((token) => isType(token, 'vs'));
    if (isType(last, ...VALUE_ENDS)) return isVersus ? [] : keywords('vs');
    const path = pathBefore(statement);
    const { charts, figures } = this.studied;
    if (isVersus)
      return [
        ...this.mentions(path),
        ...(path.length === 0 && this.study ? variedNames(this.study).map((name) => item(name, Icon.Constant)) : []),
      ];
    const drawn =
      path.length > 0
        ? []
        : Object.entries(figures).map(([name, meaning]) => item(name, Icon.Struct, sentence(meaning)));
    return [...this.mentions(path), ...charts.map((title) => item(title, Icon.Struct)), ...drawn];
  }

  private inFormula(tokens: Token[], isCondition: boolean): CompletionItem[] {
    const clause = tokens.slice(tokens.findLastIndex((token) => isType(token, '&&', '||')) + 1);
    const has = (...types: string[]): boolean => clause.some((token) => isType(token, ...types));
    const last = clause.at(-1);
    if (isType(last, '.')) return this.mentions(pathBefore(clause));
    const values = this.values(has('within') ? dimensionFromSi('') : this.dimensionIn(clause));
    const isComplete = isType(last, ...VALUE_ENDS);
    if (isCondition && has(...COMPARISONS))
      return [
        ...values,
        ...(has('~') && !has('within') && isComplete ? keywords('within') : []),
        ...(isComplete ? [] : this.mentions([])),
      ];
    return isComplete ? values : [...this.mentions([]), ...(isCondition && !last ? [] : values)];
  }

  /** That of the last metric named; inside its brackets, of its argument. */
  private dimensionIn(tokens: Token[]): Dimension | undefined {
    const at = tokens.findLastIndex(({ image }) => this.studied.metrics.some(({ name }) => name === image));
    const metric = this.studied.metrics.find(({ name }) => name === tokens[at]?.image);
    const isInside = isType(tokens[at + 1], '(') && !tokens.slice(at).some((token) => isType(token, ')'));
    return metric && dimensionFromSi(isInside ? (metric.curve?.unit ?? '') : metric.unit);
  }

  /** `tokens` start at what is varied. `ends` may follow the whole range. */
  private inRange(tokens: Token[], depth: number, ends: string[]): CompletionItem[] {
    const start = tokens.findIndex((token, i) => isType(token, 'in', 'from') && i > 0 && !isType(tokens[i - 1], '.'));
    const last = tokens.at(-1);
    if (start < 0)
      return !last || isType(last, '.', '(', ',')
        ? this.targets(pathBefore(tokens))
        : depth > 0
          ? []
          : keywords('from', 'in');
    const path = tokens
      .slice(0, start)
      .filter((token) => !isType(token, '.'))
      .map(({ image }) => image);
    const { scenario } = this.evaluator.context;
    const param = path.length === 1 ? this.evaluator.lookup(scenario, path[0]) : undefined;
    const declared = ast.isParam(param) ? attempt(() => this.evaluator.valueOf(param)) : undefined;
    const type = ast.isParam(param)
      ? undefined
      : destinationOf(path, this.subjects, scenario, this.evaluator)?.property.type;
    const has = (...types: string[]): boolean => tokens.slice(start + 1).some((token) => isType(token, ...types));
    const isOpen = isType(tokens[start], 'from') && !has('to');
    const spacing = has('step', 'log') ? [] : has('points') ? ['log'] : has('to', '..') ? ['step', 'points'] : [];
    const follows =
      depth === 0 && isType(last, ...VALUE_ENDS) ? keywords(...(isOpen ? ['to'] : [...spacing, ...ends])) : [];
    return [
      ...(has('points') ? [] : this.values(declared?.type === 'number' ? declared.dimension : undefined, type)),
      ...follows,
    ];
  }

  /** The parameters, and the members and properties that go on from `path`. */
  private targets(path: string[]): CompletionItem[] {
    const { evaluator } = this;
    const { scenario } = evaluator.context;
    const params =
      path.length > 0
        ? []
        : evaluator
            .visible(scenario)
            .filter(ast.isParam)
            .map(({ name }) => item(name, Icon.Constant));
    const inside = startsOf([...path, ''], this.subjects, scenario, evaluator)
      .flatMap(([declarations, own]) =>
        declarations.flatMap((each) => walk(each, own.slice(0, -1), evaluator).at(own.length - 1) ?? []),
      )
      .flatMap((interior) => [
        ...(interior.block.members ?? []).map(({ name }) => leading(name)),
        ...Object.entries(interior.kind.properties).map(([name, property]) => ({
          ...item(name, Icon.Property, aboutProperty(property)),
          commitCharacters: stepInto(interior, name, evaluator) && ['.'],
        })),
      ]);
    return [...params, ...inside].filter(({ label }, i, all) => all.findIndex((other) => other.label === label) === i);
  }
}

/** A name that a dot must follow. */
function leading(name: string): CompletionItem {
  return { ...item(name, Icon.Field, undefined, `${name}.`), command: SUGGEST };
}

/** The names of an unfinished path such as `ap.down.`. */
function pathBefore(tokens: Token[]): string[] {
  const path: string[] = [];
  for (let i = tokens.length - 1; i > 0 && isType(tokens[i], '.'); i -= 2) path.unshift(tokens[i - 1].image);
  return path;
}

/** What follows the last comma outside brackets. */
function lastEntry(tokens: Token[]): Token[] {
  let [start, depth] = [0, 0];
  tokens.forEach((token, i) => {
    depth += Number(isType(token, '(', '[')) - Number(isType(token, ')', ']'));
    if (depth === 0 && isType(token, ',')) start = i + 1;
  });
  return tokens.slice(start);
}
