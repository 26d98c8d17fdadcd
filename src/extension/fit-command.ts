import {
  Position,
  ProgressLocation,
  Range,
  window,
  workspace,
  WorkspaceEdit,
  type QuickPickItem,
  type TextDocument,
  type Uri,
} from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import type {
  FitNotifications,
  FitParams,
  FitProgress,
  FitRequests,
  FitResponse,
} from '../../language-server/requests/fit-protocol.js';
import type { Results } from '../study/results.js';
import { fileName, folderNear } from './files.js';

const TITLE = 'Fit traffic from trace';
const REQUEST: keyof FitRequests = 'wlan/fitTrace';
const PROGRESS: keyof FitNotifications = 'wlan/fitProgress';

const MODELS: (QuickPickItem & Pick<FitParams, 'phases' | 'model'>)[] = [
  { label: 'Choose the model that queues most like the trace', description: 'to predict delay and loss' },
  { label: 'Choose the number of phases by BIC', description: 'the likeliest BMAP of 1 to 8 phases', model: 'bmap' },
  ...[1, 2, 3, 4, 5, 6, 8, 12].map((phases) => ({ label: `${phases} phase${phases > 1 ? 's' : ''}`, phases })),
];

/** What to ask for when a file does not say it. */
const QUESTIONS = {
  frameRate: { placeHolder: 'Frames a second, such as 30', isNumber: true },
  interval: { placeHolder: 'Seconds that a row covers, such as 0.01', isNumber: true },
  flow: { placeHolder: 'The number of the flow, such as 1', isNumber: true },
  columns: { placeHolder: 'The columns in order, such as time,_,size', isNumber: false },
};

/** The same, where the answer is one of a few. */
const READINGS: Partial<Record<keyof FitParams['options'], (QuickPickItem & Pick<FitParams, 'options'>)[]>> = {
  inputFormat: [
    {
      label: 'A Mahimahi trace',
      description: 'milliseconds, and 1,500 B a line',
      options: { inputFormat: 'mahimahi' },
    },
    ...(['s', 'ms', 'us', 'ns'] as const).map((timeUnit) => ({ label: `Times in ${timeUnit}`, options: { timeUnit } })),
  ],
};

/** The client keeps one handler for a notification, and several fits may run at once. */
const listeners = new Map<number, (progress: FitProgress) => void>();
let fits = 0;

/** Fits a trace, adds the declaration to the scenario in view or to a new one, and shows how good the fit is. */
export async function fitTrace(
  client: LanguageClient,
  showResults: (results: Results) => void,
  given?: Uri,
): Promise<void> {
  const editors = [window.activeTextEditor, ...window.visibleTextEditors];
  const scenario = editors.find((editor) => editor?.document.languageId === 'wlan')?.document;
  const dialog = { title: TITLE, openLabel: 'Fit', defaultUri: folderNear(scenario?.uri) };
  const file = given ?? (await window.showOpenDialog(dialog))?.[0];
  const choice = file && (await window.showQuickPick(MODELS, { title: TITLE }));
  if (!file || !choice) return;

  const { phases, model } = choice;
  let params: FitParams | undefined = { path: file.fsPath, options: {}, phases, model, fitId: ++fits };
  while (params) {
    const response = await request(client, { ...params, scenarioText: scenario?.getText() }, fileName(file));
    if (response.status === 'done') {
      await insert(response.declaration, scenario);
      showResults(response.results);
      if (response.warnings.length > 0) void window.showWarningMessage(response.warnings.join(' '));
      return;
    }
    params = await settled(params, response);
  }
}

function request(client: LanguageClient, params: FitParams, title: string): Thenable<FitResponse> {
  client.onNotification(PROGRESS, (progress: FitProgress) => listeners.get(progress.fitId)?.(progress));
  return window.withProgress(
    { location: ProgressLocation.Notification, title, cancellable: true },
    (progress, token) => {
      listeners.set(params.fitId, ({ label, fraction }) =>
        progress.report({ message: `${label}, ${Math.floor(100 * fraction)}%` }),
      );
      return client.sendRequest<FitResponse>(REQUEST, params, token).finally(() => listeners.delete(params.fitId));
    },
  );
}

/** Asks the user what the file leaves open. It gives nothing when they give up. */
async function settled(params: FitParams, response: FitResponse): Promise<FitParams | undefined> {
  if (response.status === 'severalFlows') {
    const flows = response.flows.map(({ flow, name, events }) => ({
      label: name,
      description: `${events} packets`,
      flow,
    }));
    const all = { label: 'All flows together', flow: undefined };
    const choice = await window.showQuickPick([...flows, all], { title: TITLE, placeHolder: 'The flow to fit' });
    return choice && { ...params, mergeFlows: true, options: { ...params.options, flow: choice.flow } };
  }
  if (response.status !== 'failed') return undefined;
  const readings = READINGS[response.needs ?? 'columns'];
  if (readings) {
    const choice = await window.showQuickPick(readings, {
      title: TITLE,
      placeHolder: response.message,
      ignoreFocusOut: true,
    });
    return choice && { ...params, options: { ...params.options, ...choice.options } };
  }
  const [option, question] = Object.entries(QUESTIONS).find(([name]) => name === response.needs) ?? [];
  if (!option || !question) throw new Error(response.message);
  const numberIn = (text: string): number => Number(text.replace(',', '.'));
  const answer = await window.showInputBox({
    title: TITLE,
    prompt: response.message,
    placeHolder: question.placeHolder,
    ignoreFocusOut: true,
    validateInput: (text) =>
      !question.isNumber || (numberIn(text) > 0 && numberIn(text) < 1e9) ? undefined : 'A positive number is needed.',
  });
  if (!answer) return undefined;
  return { ...params, options: { ...params.options, [option]: question.isNumber ? numberIn(answer) : answer } };
}

/** At the end of the file, which is never inside another declaration. */
async function insert(declaration: string, scenario?: TextDocument): Promise<void> {
  if (!scenario || scenario.isClosed) {
    await window.showTextDocument(await workspace.openTextDocument({ language: 'wlan', content: declaration }));
    return;
  }
  const last = scenario.lineAt(scenario.lineCount - 1);
  const separator = scenario.getText() === '' ? '' : last.isEmptyOrWhitespace ? '\n' : '\n\n';
  const edit = new WorkspaceEdit();
  edit.insert(scenario.uri, last.range.end, separator + declaration);
  if (!(await workspace.applyEdit(edit))) throw new Error(`Cannot add the traffic to ${fileName(scenario.uri)}.`);
  const start = new Position(last.lineNumber + separator.length, 0);
  const viewColumn = window.visibleTextEditors.find(({ document }) => document === scenario)?.viewColumn;
  await window.showTextDocument(scenario, { viewColumn, selection: new Range(start, start) });
}
