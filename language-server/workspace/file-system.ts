import { closeSync, openSync, readSync, statSync } from 'node:fs';
import type { URI } from 'langium';
import { NodeFileSystemProvider } from 'langium/node';
import { decodeText } from '../../src/formats/text.js';
import { LIMITS } from '../limits.js';

/** Enough bytes to pass the lexer's limit in any encoding, so that a huge file is refused without being read. */
const MAX_BYTES = 4 * (LIMITS.fileBytes + 1);

export class ScenarioFileSystem extends NodeFileSystemProvider {
  override async readFile(uri: URI): Promise<string> {
    return this.readFileSync(uri);
  }

  override readFileSync({ fsPath }: URI): string {
    const stats = statSync(fsPath);
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    const bytes = Buffer.alloc(Math.min(stats.size, MAX_BYTES));
    const file = openSync(fsPath, 'r');
    try {
      return decodeText(bytes.subarray(0, readSync(file, bytes)));
    } finally {
      closeSync(file);
    }
  }
}
