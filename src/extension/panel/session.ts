import { mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import type { ViewOptions } from '../../figures/view.js';
import type { Results } from '../../study/results.js';
import type { RunState } from './live-run.js';
import { withPin } from './pins.js';

/** All that a panel needs to come back after a reload. */
export interface Session {
  id: string;
  /** The scenario that it follows, or the file of saved results that it shows. */
  uri?: string;
  live: boolean;
  /** Every study when absent. */
  study?: string;
  overrides: Record<string, number>;
  options: ViewOptions;
  run: RunState;
}

/** A panel that version 0.1.0 saved has at most one pin, with no name. */
function withNamedPins(session: Session): Session {
  const { pinned, ...options } = session.options as ViewOptions & { pinned?: Results };
  return pinned ? { ...session, options: { ...options, pins: withPin([], pinned) } } : session;
}

/** A file a panel. Results are too large for the editor's own key-value storage. */
export class SessionStore {
  private pending: Promise<unknown> = Promise.resolve();

  constructor(private readonly folder: string) {}

  async load(id: string): Promise<Session | undefined> {
    try {
      return withNamedPins(JSON.parse(await readFile(this.pathOf(id), 'utf8')) as Session);
    } catch {
      return undefined;
    }
  }

  save(session: Session): Promise<void> {
    return this.inTurn(async () => {
      await mkdir(this.folder, { recursive: true });
      await writeFileAtomic(this.pathOf(session.id), JSON.stringify(session), { fsync: false });
    });
  }

  remove(id: string): Promise<void> {
    return this.inTurn(() => rm(this.pathOf(id), { force: true }));
  }

  private inTurn(action: () => Promise<void>): Promise<void> {
    const done = this.pending.then(action, action);
    this.pending = done;
    return done;
  }

  private pathOf(id: string): string {
    return join(this.folder, `panel-${encodeURIComponent(id)}.json`);
  }
}
