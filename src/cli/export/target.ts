import type { Option } from 'commander';
import type { Content } from '../../study/output/write.js';
import type { RunContext } from '../../study/run/run-jobs.js';
import type { ScenarioOptions } from '../options.js';

export interface ExportOptions extends ScenarioOptions {
  to: string;
  out?: string;
}

/** One or more values of `wlan export --to`. */
export interface ExportTarget<O extends ExportOptions = ExportOptions> {
  names: string[];
  /** Options of its own, which `O` then declares. */
  options?: Option[];
  /** What to write to `--out` or standard output; nothing if it has written its files itself. */
  export(file: string, options: O, context: RunContext): Promise<Content | undefined>;
}
