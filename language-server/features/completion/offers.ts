import { CompletionItemKind as Icon, type CompletionItem } from 'vscode-languageserver';
import { TOTAL } from '../../../src/engine/measurement.js';
import { dimensionFromSi, type Dimension } from '../../catalogue/dimensions.js';
import { FUNCTIONS } from '../../catalogue/functions.js';
import { KINDS, kindsOf } from '../../catalogue/index.js';
import type { Evaluator } from '../../compile/evaluator.js';
import type { Declaration } from '../../generated/ast.js';
import { isType, type Token } from '../../syntax/lexer.js';
import { DECLARATION_KEYWORDS } from '../../syntax/messages.js';
import { aboutMethod, aboutMetric } from '../markdown.js';
import { attempt, propertyNamed, studied, type Studied } from '../meaning.js';
import {
  CHAIN_SNIPPETS,
  DECLARATION_SNIPPETS,
  item,
  keywords,
  kindItem,
  memberItem,
  propertyItem,
  STUDY_SNIPPETS,
  unitItems,
} from './items.js';
import { expectedCategory, propertyName, type Frame } from './place.js';

/** What may be written at one place. */
export class Offers {
  private readonly frame: Frame;
  private readonly last: Token | undefined;
  private readonly declarations: Declaration[];

  constructor(
    private readonly frames: Frame[],
    private readonly evaluator: Evaluator,
  ) {
    const { environment, scenario } = evaluator.context;
    this.frame = frames[frames.length - 1];
    this.last = this.frame.statement.at(-1);
    this.declarations = environment.visible(scenario);
  }

  items(): CompletionItem[] {
    const { block, statement } = this.frame;
    if (statement.length === 0) return this.statementStarts();
    if (block === 'study') return this.inStudy();
    if (block === 'method')
      return (this.methodOptions()[statement[0].image]?.choices ?? []).map((name) => item(name, Icon.EnumMember));
    if (block === 'file' && isType(statement[0], 'study')) {
      return statement.length === 2 ? keywords('of') : statement.length === 3 ? this.declared(isStudiable) : [];
    }
    const isNaming = !statement.some((token) => isType(token, '=', 'in', 'when'));
    return isNaming ? [] : this.values();
  }

  private statementStarts(): CompletionItem[] {
    const { block, kind, given } = this.frame;
    if (block === 'file') return DECLARATION_SNIPPETS;
    if (block === 'study') return STUDY_SNIPPETS.filter(({ label }) => !given.has(label));
    if (block === 'method')
      return Object.entries(this.methodOptions()).map(([name, { meaning }]) =>
        item(name, Icon.Property, meaning, `${name} = `),
      );
    const open = Object.entries(kind?.properties ?? {}).filter(([name]) => !given.has(name));
    const requiredFirst = open.sort(([, a], [, b]) => Number(b.required) - Number(a.required));
    return [
      ...(block === 'chain' ? CHAIN_SNIPPETS : []),
      ...requiredFirst.map(([name, property]) => propertyItem(name, property)),
      ...(kind?.members ?? []).map(memberItem),
    ];
  }

  /** `dimension` stands in where no property says what is expected. */
  private values(dimension?: Dimension): CompletionItem[] {
    const type = propertyNamed(this.frame.kind, propertyName(this.frame))?.type;
    if (isType(this.last, 'NUMBER')) return unitItems(type?.dimension ?? dimension);
    if (isType(this.last, 'ID', 'UNIT', 'STRING', ')', ']', '}')) return [];
    const category = expectedCategory(this.frame);
    const choices = (type?.choices ?? []).map((name) => item(name, Icon.EnumMember));
    const params = this.declared(({ $type }) => $type === 'Param');
    if (category) {
      const ofCategory = this.declared((each) => each.$type === 'Definition' && each.category === category);
      return [...ofCategory, ...kindsOf(category).map(kindItem), ...choices, ...params];
    }
    if (choices.length > 0 && !type?.dimension) return [...choices, ...params];
    const functions = [...FUNCTIONS].map(([name, { meaning }]) => item(name, Icon.Function, meaning, `${name}($1)`));
    const holdsAnything =
      isType(this.frame.statement[0], 'param') || (isType(this.frame.statement[0], 'sweep') && this.frame.depth > 0);
    const anything = holdsAnything
      ? [
          ...this.declared(({ $type }) => $type === 'Definition'),
          ...KINDS.filter(({ name }) => !DECLARATION_KEYWORDS.includes(name)).map(kindItem),
        ]
      : [];
    return [...this.stateVariables(), ...params, ...choices, ...functions, ...anything];
  }

  private inStudy(): CompletionItem[] {
    const { statement, depth } = this.frame;
    const [first, second] = statement;
    const has = (...types: string[]): boolean => statement.some((token) => isType(token, ...types));
    if (propertyName(this.frame)) {
      const isListed = (name: string): boolean => statement.some(({ image }) => image === name);
      return this.studied()
        .methods.filter(({ name }) => !isListed(name))
        .map((each) => item(each.name, Icon.Method, aboutMethod(each)));
    }
    if (isType(first, 'plot'))
      return depth > 0
        ? this.values()
        : [...this.metrics(), ...this.studied().charts.map((title) => item(title, Icon.Struct))];
    if (isType(first, 'expect') || has('while')) {
      if (depth > 0 || has('<', '<=', '>', '>=', '~'))
        return [...this.values(this.metricDimension()), ...(has('~') && !has('within') ? keywords('within') : [])];
      const parts = isType(this.last, '.')
        ? []
        : [...this.studied().parts, TOTAL].map((name) => item(name, Icon.Field, undefined, `${name}.`));
      return isType(this.last, 'expect', 'while', '.') ? [...this.metrics(), ...parts] : [];
    }
    if (!isType(first, 'sweep', 'maximize')) return [];
    if (!second) return this.declared(({ $type }) => $type === 'Param');
    if (statement.length === 2) return isType(first, 'sweep') ? keywords('from', 'in') : keywords('in');
    const next = isType(first, 'maximize')
      ? has('..')
        ? ['while']
        : []
      : has('in', 'step')
        ? []
        : has('to')
          ? ['step']
          : ['to'];
    const declared = attempt(() =>
      this.evaluator.valueOf(this.declarations.filter(({ name }) => name === second.image)[0]),
    );
    const follows = isType(this.last, 'NUMBER', 'UNIT', 'ID', ')') ? keywords(...next) : [];
    return [...this.values(declared?.type === 'number' ? declared.dimension : undefined), ...follows];
  }

  private metrics(): CompletionItem[] {
    return this.studied().metrics.map((metric) => item(metric.name, Icon.Value, aboutMetric(metric)));
  }

  private metricDimension(): Dimension | undefined {
    const metric = this.studied().metrics.find(({ name }) => this.frame.statement.some(({ image }) => image === name));
    if (this.frame.depth > 0) return metric?.curve && dimensionFromSi(metric.curve.unit);
    return metric && dimensionFromSi(this.frame.statement.some((token) => isType(token, 'within')) ? '' : metric.unit);
  }

  private studied(): Studied {
    const subject = this.frames.find(({ block }) => block === 'study')?.name;
    return studied(
      this.declarations.find(({ name }) => name === subject),
      this.evaluator,
    );
  }

  private methodOptions(): Record<string, { meaning: string; choices: string[] }> {
    return this.studied().methods.find(({ name }) => name === this.frame.name)?.options ?? {};
  }

  private stateVariables(): CompletionItem[] {
    const chain =
      this.frame.block === 'chain' ? this.declarations.find(({ name }) => name === this.frame.name) : undefined;
    return chain?.$type === 'Chain' ? chain.variables.map(({ name }) => item(name, Icon.Variable)) : [];
  }

  private declared(keep: (declaration: Declaration) => boolean): CompletionItem[] {
    return this.declarations
      .filter(keep)
      .map(({ name, $type }) => item(name, $type === 'Param' ? Icon.Constant : Icon.Variable));
  }
}

function isStudiable(declaration: Declaration): boolean {
  return declaration.$type === 'Definition' ? declaration.category !== 'phy' : declaration.$type !== 'Param';
}
