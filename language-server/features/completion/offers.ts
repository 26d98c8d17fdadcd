import { AstUtils } from 'langium';
import { CompletionItemKind as Icon, type CompletionItem } from 'vscode-languageserver';
import type { Dimension } from '../../catalogue/dimensions.js';
import { FUNCTIONS } from '../../catalogue/functions.js';
import { KINDS, kindsOf } from '../../catalogue/index.js';
import type { MemberBlock } from '../../compile/block.js';
import type { Evaluator } from '../../compile/evaluator.js';
import { walk } from '../../compile/paths.js';
import { isStudiable } from '../../compile/study/subjects.js';
import type { Declaration } from '../../generated/ast.js';
import { isType, type Token } from '../../syntax/lexer.js';
import { DECLARATION_KEYWORDS } from '../../syntax/messages.js';
import { aboutMethod } from '../markdown.js';
import { propertyNamed } from '../meaning.js';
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
import { StudyOffers } from './study-offers.js';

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
      const isOpen = (each: Declaration): boolean =>
        isStudiable(each) && !statement.slice(3).some(({ image }) => image === each.name);
      return statement.length === 2 ? keywords('of') : isType(this.last, 'of', ',') ? this.declared(isOpen) : [];
    }
    if (block === 'file' && isType(statement[0], 'network', 'phy', 'traffic', 'system')) {
      const isBase = (each: Declaration): boolean =>
        each.name !== statement[1].image &&
        (each.$type === 'Definition' ? each.category : each.$type.toLowerCase()) === statement[0].image;
      if (statement.length === 2) return keywords('extends');
      if (isType(this.last, 'extends')) return this.declared(isBase);
    }
    if (propertyName(this.frame) === 'colour') return this.studyOffers().metrics();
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
      ...this.inheritedMembers(this.frame),
      ...(kind?.members ?? []).map(memberItem),
    ];
  }

  /** `dimension` stands in where no property says what is expected. */
  private values(
    dimension?: Dimension,
    type = propertyNamed(this.frame.kind, propertyName(this.frame))?.type,
  ): CompletionItem[] {
    if (isType(this.last, 'NUMBER')) return unitItems(type?.dimension ?? dimension);
    if (isType(this.last, 'ID', 'UNIT', 'STRING', ')', ']', '}')) return [];
    const category = type?.category?.name ?? expectedCategory(this.frame);
    const choices = (type?.choices ?? []).map((name) => item(name, Icon.EnumMember));
    const params = this.declared(({ $type }) => $type === 'Param');
    if (type?.memberKinds) {
      const named = this.members([]).filter(({ node }) => type.memberKinds?.includes(node.kind));
      return [...named.map(({ name }) => item(name, Icon.Field)), ...choices, ...params];
    }
    if (category) {
      const ofCategory = this.declared((each) => each.$type === 'Definition' && each.category === category);
      return [...ofCategory, ...kindsOf(category).map(kindItem), ...choices, ...params];
    }
    if (choices.length > 0 && !type?.dimension) return [...choices, ...params];
    const functions = [...FUNCTIONS].map(([name, { meaning }]) => item(name, Icon.Function, meaning, `${name}($1)`));
    const holdsAnything =
      isType(this.frame.statement[0], 'param') ||
      (isType(this.frame.statement[0], 'sweep') && this.frame.depth > 0 && !type);
    const anything = holdsAnything
      ? [
          ...this.declared(({ $type }) => $type === 'Definition'),
          ...KINDS.filter(({ name }) => !DECLARATION_KEYWORDS.includes(name)).map(kindItem),
        ]
      : [];
    return [...this.stateVariables(), ...params, ...choices, ...functions, ...anything];
  }

  private inStudy(): CompletionItem[] {
    const { statement } = this.frame;
    if (!propertyName(this.frame)) return this.studyOffers().items(statement, this.frame.depth);
    const isListed = (name: string): boolean => statement.some(({ image }) => image === name);
    return this.studyOffers()
      .studied.methods.filter(({ name }) => !isListed(name))
      .map((each) => item(each.name, Icon.Method, aboutMethod(each)));
  }

  private studyOffers(): StudyOffers {
    const { name, subjects = [] } = this.frames.find(({ block }) => block === 'study') ?? {};
    return new StudyOffers(name, subjects, this.evaluator, (dimension, type) => this.values(dimension, type));
  }

  /** The members of the network around the cursor, inherited ones included, at the end of `path`. */
  private members(path: readonly string[]): readonly MemberBlock[] {
    const network = this.declarations.find(({ name }) => name === this.frames.at(1)?.name);
    return walk(network, path, this.evaluator).at(path.length)?.block.members ?? [];
  }

  /** Those that a variant could change. */
  private inheritedMembers({ path }: Frame): CompletionItem[] {
    const network = this.declarations.find(({ name }) => name === this.frames.at(1)?.name);
    const inherited = path
      ? this.members(path).filter(({ node }) => !AstUtils.hasContainerOfType(node, (outer) => outer === network))
      : [];
    return inherited.map(({ node: { kind, name } }) =>
      item(`${kind} ${name}`, Icon.Struct, undefined, `${kind} ${name} { $1 }`),
    );
  }

  private methodOptions(): Record<string, { meaning: string; choices: string[] }> {
    return this.studyOffers().studied.methods.find(({ name }) => name === this.frame.name)?.options ?? {};
  }

  private stateVariables(): CompletionItem[] {
    const chain =
      this.frame.block === 'chain' ? this.declarations.find(({ name }) => name === this.frame.name) : undefined;
    if (chain?.$type !== 'Chain') return [];
    const [first, own] = this.frame.statement;
    const measures = isType(first, 'measure') ? chain.measures.filter(({ name }) => name !== own?.image) : [];
    return [
      ...chain.variables.map(({ name }) => item(name, Icon.Variable)),
      ...measures.map(({ name }) => item(name, Icon.Value)),
    ];
  }

  private declared(keep: (declaration: Declaration) => boolean): CompletionItem[] {
    return this.declarations
      .filter(keep)
      .map(({ name, $type }) => item(name, $type === 'Param' ? Icon.Constant : Icon.Variable));
  }
}
