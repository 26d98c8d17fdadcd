import { distinct } from '../collections.js';
import { joined } from '../format.js';
import type { Chart, ResultsView } from '../model.js';
import type { Results } from '../../study/results.js';
import { pgfplotsDocument } from './pgfplots.js';
import { pngFromSvg } from './png.js';
import { svgSheet, type CaptionedChart } from './svg/sheet.js';

export const FIGURE_EXTENSIONS = { svg: 'svg', png: 'png', pgfplots: 'tex' };

export type FigureFormat = keyof typeof FIGURE_EXTENSIONS;

export interface NamedChart extends CaptionedChart {
  study: string;
  figure: string;
  /** It is the first chart of its figure. */
  first: boolean;
  /** It is the first chart of a figure that its study plots. */
  plotted: boolean;
}

export function chartsOf({ studies }: ResultsView): NamedChart[] {
  return studies.flatMap(({ name: study, figures }) =>
    figures.flatMap(({ name: figure, extra, charts }) =>
      charts.map((chart, index) => ({
        chart,
        caption: `${studies.length > 1 ? `${study}: ` : ''}${captionOf(chart)}`,
        study,
        figure,
        first: index === 0,
        plotted: !extra && index === 0,
      })),
    ),
  );
}

export function captionOf({ title, variant }: Chart): string {
  return variant ? `${title} (${variant})` : title;
}

export async function figureFile(
  charts: CaptionedChart[],
  format: FigureFormat,
  results: Results,
): Promise<string | Uint8Array> {
  if (format === 'pgfplots') return pgfplotsDocument(charts, provenanceOf(results));
  const svg = svgSheet(charts, provenanceOf(results));
  return format === 'png' ? pngFromSvg(svg) : svg;
}

/** What it takes to make a figure again. */
function provenanceOf({ version, scenario, studies }: Results): string {
  return joined(
    `WLAN Lab ${version}`,
    scenario?.file ?? '',
    ...Object.entries(scenario?.overrides ?? {}).map(([name, text]) => `${name} = ${text}`),
    ...distinct(studies.flatMap(({ simulation }) => (simulation ? `seed ${simulation.seed}` : []))),
  );
}
