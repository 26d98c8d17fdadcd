import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  createMessageConnection,
  type Diagnostic,
  type MessageConnection,
  type Position,
} from 'vscode-languageserver/node.js';
import type { InitializationOptions, RunProgress } from '../../language-server/requests/protocol.js';

type Listener = (uri: string, diagnostics: Diagnostic[]) => void;

/** An editor of the plainest kind, talking to `wlan lsp --stdio`. */
export class LspClient {
  readonly process;
  readonly connection: MessageConnection;
  readonly diagnostics = new Map<string, Diagnostic[]>();
  onProgress: (progress: RunProgress) => void = () => undefined;
  private readonly listeners = new Set<Listener>();
  private readonly open = new Set<string>();
  private version = 0;

  private constructor(
    readonly folder: string,
    nodeOptions: string[],
  ) {
    this.process = spawn(process.execPath, [...nodeOptions, path.resolve('dist/wlan.cjs'), 'lsp', '--stdio'], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    this.connection = createMessageConnection(this.process.stdout, this.process.stdin);
    this.connection.onNotification('wlan/runProgress', (progress: RunProgress) => this.onProgress(progress));
    this.connection.onNotification(
      'textDocument/publishDiagnostics',
      ({ uri, diagnostics }: { uri: string; diagnostics: Diagnostic[] }) => {
        this.diagnostics.set(uri, diagnostics);
        for (const listener of [...this.listeners]) listener(uri, diagnostics);
      },
    );
    this.connection.listen();
  }

  static async start(
    folder: string,
    initializationOptions: InitializationOptions = {},
    nodeOptions: string[] = [],
  ): Promise<LspClient> {
    const client = new LspClient(folder, nodeOptions);
    const workspaceFolders = [{ uri: pathToFileURL(folder).href, name: 'test' }];
    await client.connection.sendRequest('initialize', {
      processId: process.pid,
      capabilities: {},
      workspaceFolders,
      initializationOptions,
    });
    await client.connection.sendNotification('initialized', {});
    return client;
  }

  uri(file: string): string {
    return file.includes(':') ? file : pathToFileURL(path.join(this.folder, file)).href;
  }

  /** The next diagnostics of the file that `wanted` accepts. */
  nextDiagnostics(file: string, wanted: (diagnostics: Diagnostic[]) => boolean = () => true): Promise<Diagnostic[]> {
    return new Promise((resolve) => {
      const listener: Listener = (uri, diagnostics) => {
        if (uri !== this.uri(file) || !wanted(diagnostics)) return;
        this.listeners.delete(listener);
        resolve(diagnostics);
      };
      this.listeners.add(listener);
    });
  }

  /** Opens the file with this text, or replaces its text if it is open. */
  async type(file: string, text: string): Promise<void> {
    const textDocument = { uri: this.uri(file), version: ++this.version };
    const isOpen = this.open.has(file);
    this.open.add(file);
    await (isOpen
      ? this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] })
      : this.connection.sendNotification('textDocument/didOpen', {
          textDocument: { ...textDocument, languageId: 'wlan', text },
        }));
  }

  async edit(file: string, text: string, wanted?: (diagnostics: Diagnostic[]) => boolean): Promise<Diagnostic[]> {
    const diagnostics = this.nextDiagnostics(file, wanted);
    await this.type(file, text);
    return diagnostics;
  }

  async close(file: string): Promise<void> {
    this.open.delete(file);
    await this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uri(file) } });
  }

  /** Sends `textDocument/NAME` about a file. */
  ask<T>(name: string, file: string, params: object = {}): Promise<T> {
    return this.connection.sendRequest(`textDocument/${name}`, { textDocument: { uri: this.uri(file) }, ...params });
  }

  async stop(): Promise<void> {
    this.connection.dispose();
    this.process.kill();
    await once(this.process, 'exit');
  }
}

/** The position `shift` characters into the first occurrence of `needle`. */
export function positionOf(text: string, needle: string, shift = 0): Position {
  if (!text.includes(needle)) throw new Error(`The text lacks "${needle}".`);
  const lines = text.slice(0, text.indexOf(needle) + shift).split('\n');
  return { line: lines.length - 1, character: lines[lines.length - 1].length };
}
