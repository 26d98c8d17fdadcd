import { distinct } from '../collections.js';
import { joined } from '../format.js';
import { isPlot, type Chart, type ResultsView } from '../model.js';
import type { Results } from '../../study/results.js';
import { paperScene, sheetOf, type CaptionedChart } from '../scene/index.js';
import { textsOf, type Scene } from '../scene/shapes.js';
import { svgDocument } from '../scene/svg.js';
import { FONT_FILE, loadBundle, readAsset } from './assets.js';
import type * as Pdf from './pdf.js';
import { pgfplotsDocument } from './pgfplots.js';
import { pngFromSvg } from './png.js';

export const FIGURE_EXTENSIONS = { pdf: 'pdf', svg: 'svg', png: 'png', pgfplots: 'tex' };

export type FigureFormat = keyof typeof FIGURE_EXTENSIONS;

export interface NamedChart extends CaptionedChart {
  study: string;
  figure: string;
  /** It is the first chart of its figure. */
  first: boolean;
  /** It is the first chart of a figure that its study plots, and has something to show. */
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
        plotted: !extra && index === 0 && hasValues(chart),
      })),
    ),
  );
}

function hasValues(chart: Chart): boolean {
  return !isPlot(chart) || chart.series.some(({ points }) => points.some(({ y }) => y !== null));
}

export function captionOf({ title, variant }: Chart): string {
  return variant ? `${title} (${variant})` : title;
}

export interface FigureFile {
  content: string | Uint8Array;
  /** What the file could not hold as it is. */
  warnings: string[];
}

/** A PDF has a page for each chart, and an image has them all on one sheet. */
export async function figureFile(
  charts: CaptionedChart[],
  format: FigureFormat,
  results: Results,
  dpi?: number,
): Promise<FigureFile> {
  const provenance = provenanceOf(results);
  if (format === 'pgfplots') {
    const { source, warnings } = pgfplotsDocument(charts, provenance);
    return { content: source, warnings };
  }
  if (format === 'pdf') {
    const pages = charts.map(({ chart, caption }) =>
      paperScene(chart, chart.heading ?? (charts.length > 1 ? caption : undefined)),
    );
    return {
      content: await pdfWriter().pdfDocument(pages, readAsset(FONT_FILE), provenance),
      warnings: lackingGlyphs(pages),
    };
  }
  const sheet = sheetOf(charts);
  const svg = svgDocument(sheet, '#000000', '#ffffff', provenance);
  return format === 'svg'
    ? { content: svg, warnings: [] }
    : { content: await pngFromSvg(svg, sheet, dpi), warnings: lackingGlyphs([sheet]) };
}

function pdfWriter(): typeof Pdf {
  return loadBundle('pdf.cjs') as typeof Pdf;
}

function lackingGlyphs(scenes: Scene[]): string[] {
  const texts = distinct(scenes.flatMap(({ shapes }) => textsOf(shapes)).map(({ text }) => text));
  const unusual = texts.filter((text) => /[^ -~µ−×]/.test(text));
  const lacking = unusual.length > 0 ? pdfWriter().unsettable(unusual, readAsset(FONT_FILE)) : [];
  const names = lacking.map((text) => `\`${text}\``).join(', ');
  return names
    ? [`The figure's font cannot set ${names}. Export an SVG, or give other words in \`plot … { … }\`.`]
    : [];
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
