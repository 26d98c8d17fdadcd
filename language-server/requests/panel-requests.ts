import { LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import { ModelError } from '../../src/engine/model-error.js';
import { markovFormOf } from '../../src/engine/traces/stand-in.js';
import type { Bmap } from '../../src/engine/traffic/bmap.js';
import type { Source } from '../../src/engine/traffic/source.js';
import { readOverlay, readResults } from '../../src/figures/input-files.js';
import { viewOf } from '../../src/figures/view.js';
import { captionOf, chartsOf, figureFile } from '../../src/figures/draw/figure-file.js';
import { matricesScript } from '../../src/export/matrices.js';
import { reportPage } from '../../src/figures/draw/report-page.js';
import { writeAtomically, type Content } from '../../src/study/output/write.js';
import { csvFormat } from '../../src/study/output/csv.js';
import { jsonFormat } from '../../src/study/output/json.js';
import { formatResults } from '../../src/study/output/result-stream.js';
import { attempt } from '../features/meaning.js';
import type { RequestHost } from './host.js';
import type { ExportParams, PanelRequests } from './panel-protocol.js';

type Handlers = {
  [M in keyof PanelRequests]: (params: PanelRequests[M]['params']) => Promise<PanelRequests[M]['response']>;
};

export function registerPanelRequests(server: RequestHost): void {
  const handlers: Handlers = {
    'wlan/view': async ({ results, options }) => viewOf(results, options),
    'wlan/readOverlay': ({ path }) => readOverlay(path),
    'wlan/readResults': ({ path }) => readResults(path),
    'wlan/export': async (params) => {
      const { content, warnings = [] } = await exported(params);
      await write(params.path, content);
      return { warnings };
    },
    'wlan/traffics': async ({ uri }) => [...(await matricesIn(server, uri)).keys()],
    'wlan/exportTraffic': async ({ uri, traffic, format, path }) => {
      const D = (await matricesIn(server, uri)).get(traffic);
      if (!D) throw new ModelError(`\`${traffic}\` is no longer a valid Markovian traffic.`);
      return write(path, matricesScript(traffic, D, format));
    },
  };
  for (const [method, handler] of Object.entries<(params: never) => Promise<unknown>>(handlers)) {
    server.connection.onRequest(method, (params: unknown) => handler(params as never).catch(refuse));
  }
}

/** Only a ResponseError reaches the client with its message unchanged. */
function refuse(error: unknown): never {
  throw error instanceof ModelError ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
}

async function write(path: string, content: Content): Promise<null> {
  await writeAtomically(path, content);
  return null;
}

async function exported({
  format,
  results,
  options,
  chart,
}: ExportParams): Promise<{ content: Content; warnings?: string[] }> {
  if (format === 'csv') return { content: await formatResults(results, csvFormat) };
  if (format === 'json') return { content: await formatResults(results, jsonFormat) };
  if (format === 'html') return { content: reportPage(results, options) };
  const charts = chart
    ? [{ chart, caption: captionOf(chart) }]
    : chartsOf(viewOf(results, options)).filter(({ plotted }) => plotted);
  if (charts.length === 0) throw new ModelError('These results have nothing to draw.');
  return figureFile(charts, format, results);
}

async function matricesIn(server: RequestHost, uri: string): Promise<Map<string, Bmap>> {
  const { evaluator } = await server.prepare(uri);
  const { environment, scenario } = evaluator.context;
  const matrices = new Map<string, Bmap>();
  for (const declaration of environment.visible(scenario)) {
    const value = attempt(() => evaluator.valueOf(declaration));
    const source = value?.type === 'built' && value.category === 'traffic' ? (value.data as Source) : undefined;
    const markov = source && markovFormOf(source);
    if (markov) matrices.set(declaration.name, markov.D);
  }
  return matrices;
}
