import { AstUtils, URI, type LangiumDocument, type LangiumSharedCoreServices } from 'langium';
import { causeOf } from '../../src/formats/file-errors.js';
import type { Declaration, Import, Scenario } from '../generated/ast.js';
import type { Trust } from './trust.js';

const MAX_IMPORTED_FILES = 200;

/** Finds imported files, and names through them. Imports are transitive, and may form a circle. */
export class Imports {
  /** For each import, its file or the reason why it cannot be read. */
  private readonly targets = new WeakMap<Import, URI | string>();
  private readonly declarations = new WeakMap<Scenario, Map<string, Declaration>>();

  constructor(
    private readonly shared: LangiumSharedCoreServices,
    private readonly trust: Trust,
  ) {}

  /** Reads and parses what the documents import, at any depth. Returns the documents that are new. */
  async load(importers: readonly LangiumDocument[]): Promise<LangiumDocument[]> {
    const documents = this.shared.workspace.LangiumDocuments;
    const added: LangiumDocument[] = [];
    const queue = new Set(importers);
    for (const importer of queue) {
      for (const node of (importer.parseResult.value as Partial<Scenario>).imports ?? []) {
        try {
          const uri = URI.file(this.trust.resolve(importer.uri.fsPath, node.path ?? ''));
          if (!uri.path.endsWith('.wlan')) throw new Error('its name does not end in .wlan');
          if (added.length >= MAX_IMPORTED_FILES)
            throw new Error(`at most ${MAX_IMPORTED_FILES} files may be imported`);
          const isNew = !documents.hasDocument(uri);
          const document = await documents.getOrCreateDocument(uri);
          if (isNew) added.push(document);
          queue.add(document);
          this.targets.set(node, uri);
        } catch (error) {
          this.targets.set(node, `Cannot import "${node.path}": ${causeOf(error)}.`);
        }
      }
    }
    return added;
  }

  /** The imported scenario, or the reason why there is none. */
  resolve(node: Import): Scenario | string {
    const target = this.targets.get(node);
    if (typeof target === 'string') return target;
    const root = target && this.shared.workspace.LangiumDocuments.getDocument(target)?.parseResult.value;
    return root?.$type === 'Scenario' ? (root as Scenario) : `Cannot import "${node.path}": it is gone.`;
  }

  /** The scenario itself first, then all that it imports. */
  closure(scenario: Scenario): Set<Scenario> {
    const reached = new Set([scenario]);
    for (const importer of reached) {
      for (const node of importer.imports ?? []) {
        const target = this.resolve(node);
        if (typeof target !== 'string') reached.add(target);
      }
    }
    return reached;
  }

  /** Whether a change to these files can change the scenario's meaning. A failed import may succeed after any change. */
  dependsOn(scenario: Scenario, changedUris: ReadonlySet<string>): boolean {
    return [...this.closure(scenario)].some(
      (each) =>
        changedUris.has(AstUtils.getDocument(each).uri.toString()) ||
        (each.imports ?? []).some((node) => typeof this.resolve(node) === 'string'),
    );
  }

  visible(scenario: Scenario): Declaration[] {
    return [...this.closure(scenario)].flatMap((each) => each.declarations.filter(({ name }) => name));
  }

  lookup(scenario: Scenario, name: string): Declaration | undefined {
    for (const each of this.closure(scenario)) {
      let byName = this.declarations.get(each);
      if (!byName) {
        byName = new Map(each.declarations.toReversed().map((declaration) => [declaration.name, declaration]));
        this.declarations.set(each, byName);
      }
      if (byName.has(name)) return byName.get(name);
    }
    return undefined;
  }
}
