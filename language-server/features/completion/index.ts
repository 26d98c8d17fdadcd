import { readdirSync } from 'node:fs';
import path from 'node:path';
import type { LangiumDocument, Lexer } from 'langium';
import type { CompletionProvider } from 'langium/lsp';
import {
  CompletionItemKind as Icon,
  type CompletionItem,
  type CompletionList,
  type CompletionParams,
} from 'vscode-languageserver';
import { interiorOf } from '../../compile/paths.js';
import type { LiveResults } from '../../evaluation/live-results.js';
import { isType } from '../../syntax/lexer.js';
import type { Trust } from '../../workspace/trust.js';
import { attempt } from '../meaning.js';
import { item } from './items.js';
import { Offers } from './offers.js';
import { framesAfter } from './place.js';

/** The name or unit being typed. A slash belongs to it only as part of a unit. */
const PARTIAL_WORD = /(?:(?<=\d\s*)\p{L}*\/\p{L}*|[\p{L}_][\p{L}\d_]*)$/u;
const COMMENT_OR_TEXT = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))|"[^"\r\n]*"?/gm;

export class WlanCompletion implements CompletionProvider {
  readonly completionOptions = { triggerCharacters: ['"', '/', '.'] };

  constructor(
    private readonly lexer: Lexer,
    private readonly live: LiveResults,
    private readonly trust: Trust,
  ) {}

  getCompletion(document: LangiumDocument, { position }: CompletionParams): CompletionList {
    const before = document.textDocument.getText().slice(0, document.textDocument.offsetAt(position));
    const [items, typed] = this.offer(document, before, position.line + 1);
    const range = { start: { ...position, character: position.character - typed.length }, end: position };
    return {
      isIncomplete: false,
      items: items.map(({ insertText, ...each }, i) => ({
        ...each,
        sortText: String(i).padStart(4, '0'),
        textEdit: { range, newText: insertText ?? each.label },
      })),
    };
  }

  /** The items, and the text just before the cursor that they replace. */
  private offer(document: LangiumDocument, before: string, line: number): [CompletionItem[], string] {
    const last = [...before.matchAll(COMMENT_OR_TEXT)].at(-1);
    const inside = last && last.index + last[0].length === before.length ? last[0] : '';
    if (/^"[^"]*$/.test(inside)) {
      const typed = inside.slice(1).replace(/.*[/\\]/, '');
      const isImport = isType(this.lexer.tokenize(before.slice(0, -inside.length)).tokens.at(-1), 'import');
      return [this.files(document, inside.slice(1, inside.length - typed.length), isImport), typed];
    }
    const evaluator = this.live.of(document)?.analysis.evaluator;
    const isInNumber = /(?<![\p{L}\d_])\d+\.$/u.test(before.slice(-30));
    if (inside || isInNumber || !evaluator) return [[], ''];
    const typed = PARTIAL_WORD.exec(before.slice(-100))?.[0] ?? '';
    const { tokens } = this.lexer.tokenize(before.slice(0, before.length - typed.length));
    const { scenario } = evaluator.context;
    const frames = framesAfter(tokens, line, (name) => interiorOf(evaluator.lookup(scenario, name), evaluator)?.kind);
    return [new Offers(frames, evaluator).items(), typed];
  }

  private files({ uri }: LangiumDocument, folder: string, onlyScenarios: boolean): CompletionItem[] {
    const entries = attempt(() => readdirSync(this.trust.resolve(uri.fsPath, folder), { withFileTypes: true })) ?? [];
    const isItself = (name: string): boolean => folder === '' && name === path.basename(uri.fsPath);
    return entries
      .filter(({ name }) => !name.startsWith('.') && !name.includes('"') && !isItself(name))
      .filter((entry) => entry.isDirectory() || entry.name.endsWith('.wlan') === onlyScenarios)
      .map((entry) => (entry.isDirectory() ? item(`${entry.name}/`, Icon.Folder) : item(entry.name, Icon.File)));
  }
}
