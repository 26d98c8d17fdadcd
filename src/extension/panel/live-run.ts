import type { ParameterInfo, RunParams, RunProgress, RunResponse } from '../../../language-server/requests/protocol.js';
import type { RunStatus } from '../../../webview/messages.js';
import type { Results } from '../../study/results.js';

type RunRequest = Omit<RunParams, 'runId'>;

export type Runner = (
  request: RunRequest,
  onProgress: (progress: RunProgress) => void,
  signal: AbortSignal,
) => Promise<RunResponse>;

export interface RunState {
  status: RunStatus;
  /** From the newest run that has given any. */
  results?: Results;
  parameters: ParameterInfo[];
}

/** A series of runs of which only the newest is heard, so that a late answer never replaces a newer one. */
export class LiveRun {
  private current?: AbortController;
  /** While a run goes on, a study that it has not reached keeps its earlier curves, so that they do not flicker. */
  private bridged?: Results;

  constructor(
    private readonly runner: Runner,
    public state: RunState,
    private readonly onChange: () => void,
  ) {}

  get shown(): Results | undefined {
    return this.bridged ?? this.state.results;
  }

  async start(request: RunRequest): Promise<void> {
    this.current?.abort();
    const { signal } = (this.current = new AbortController());
    this.update({ status: { kind: 'running', done: 0, total: 0 } }, this.bridged);
    try {
      const response = await this.runner(request, (progress) => signal.aborted || this.advance(progress), signal);
      if (!signal.aborted) this.finish(response);
    } catch (error) {
      const message = `The run failed: ${error instanceof Error ? error.message : String(error)}`;
      if (!signal.aborted) this.finish({ status: 'invalid', errors: [{ message }] });
    }
  }

  cancel(): void {
    if (this.state.status.kind === 'running') this.finish({ status: 'cancelled' });
  }

  markEdited(): void {
    if (this.state.status.kind === 'done') this.update({ status: { kind: 'edited' } });
  }

  private advance({ results, parameters, done, total }: RunProgress): void {
    const earlier = this.shown?.studies ?? [];
    const studies = results.studies.map((study) =>
      study.rows.length > 0 ? study : (earlier.find(({ name }) => name === study.name) ?? study),
    );
    this.update({ status: { kind: 'running', done, total }, results, parameters }, { ...results, studies });
  }

  private finish(response: Exclude<RunResponse, { status: 'invalid' }> | Failure): void {
    this.current?.abort();
    if (response.status === 'done') {
      this.update({ status: { kind: 'done' }, results: response.results, parameters: response.parameters });
    } else if (response.status === 'invalid') {
      const { errors, parameters = this.state.parameters } = response;
      this.update({ status: { kind: 'stale', errors }, parameters }, this.bridged);
    } else {
      this.update({ status: { kind: 'cancelled' } });
    }
  }

  private update(changes: Partial<RunState>, bridged?: Results): void {
    this.state = { ...this.state, ...changes };
    this.bridged = bridged;
    this.onChange();
  }
}

interface Failure {
  status: 'invalid';
  errors: { line?: number; message: string }[];
  parameters?: ParameterInfo[];
}
