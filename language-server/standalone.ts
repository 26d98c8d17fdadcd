import path from 'node:path';
import { createDefaultCoreModule, createDefaultSharedCoreModule, inject, URI, type LangiumDocument } from 'langium';
import { ModelError } from '../src/engine/model-error.js';
import { causeOf } from '../src/formats/file-errors.js';
import type { Scenario } from './generated/ast.js';
import { WlanGeneratedModule, WlanGeneratedSharedModule } from './generated/module.js';
import { prepare, type Preparation, type Prepared, type Workspace } from './prepare.js';
import { layOut } from './syntax/layout.js';
import { SharedSyntaxModule, SyntaxModule } from './syntax/module.js';
import { ScenarioFileSystem } from './workspace/file-system.js';
import { ScenarioEnvironment } from './workspace/scenario-environment.js';

/** The language without an editor, for the command line, tests and benchmarks. */
export class Standalone {
  private readonly workspace: Workspace;

  constructor() {
    const fileSystem = { fileSystemProvider: () => new ScenarioFileSystem() };
    const shared = inject(createDefaultSharedCoreModule(fileSystem), WlanGeneratedSharedModule, SharedSyntaxModule);
    const language = inject(createDefaultCoreModule({ shared }), WlanGeneratedModule, SyntaxModule);
    shared.ServiceRegistry.register(language);
    this.workspace = { language, environment: new ScenarioEnvironment(shared) };
  }

  /** Parses a file, or `text` as if it were that file. Whatever its name, it is read as a scenario. */
  parse(file: string, text?: string): LangiumDocument<Scenario> {
    const { FileSystemProvider, LangiumDocumentFactory, LangiumDocuments } = this.workspace.language.shared.workspace;
    const uri = URI.file(path.resolve(file));
    try {
      text ??= FileSystemProvider.readFileSync(uri);
    } catch (error) {
      throw new ModelError(`Cannot read ${file}: ${causeOf(error)}.`);
    }
    const document = LangiumDocumentFactory.fromString<Scenario>(text, uri);
    LangiumDocuments.deleteDocument(uri);
    LangiumDocuments.addDocument(document);
    return document;
  }

  /** The text laid out afresh, or nothing if it has syntax errors. */
  format(document: LangiumDocument<Scenario>): string | undefined {
    return layOut(document, this.workspace.language.parser.Lexer);
  }

  async prepare(document: LangiumDocument<Scenario>, preparation: Preparation): Promise<Prepared> {
    await this.workspace.environment.imports.load([document]);
    return prepare(document, this.workspace, preparation);
  }
}
