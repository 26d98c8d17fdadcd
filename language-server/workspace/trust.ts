import { realpathSync } from 'node:fs';
import path from 'node:path';
import { ModelError } from '../../src/engine/model-error.js';

function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

/** Decides which files a scenario may make us read. */
export class Trust {
  trusted = true;
  folders: string[] = [];

  /** The absolute path of a file that a scenario names. Either kind of slash will do. */
  resolve(scenarioFile: string, written: string): string {
    const file = path.resolve(path.dirname(scenarioFile), written.replaceAll('\\', '/'));
    if (this.trusted) return file;
    // By name first, so that the answer does not tell whether a file outside exists; then with links followed.
    const isAllowed = this.folders.some(
      (folder) => isInside(folder, file) && isInside(realpathSync(folder), realpathSync(file)),
    );
    if (!isAllowed) throw new ModelError('it lies outside the workspace, which is not trusted');
    return file;
  }
}
