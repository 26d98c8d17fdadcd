import { distinct } from '../collections.js';
import { isPlot, type Chart, type Plot } from '../model.js';
import { axisTitle, barAt, barLabels, hasLines } from '../scales.js';
import type { Frame } from '../scene/frame.js';
import { paperLook, paperScene, type CaptionedChart } from '../scene/index.js';
import { LEGEND_SIZE } from '../scene/legend.js';
import { plotLayout, type PlotLayout } from '../scene/plot.js';
import { FONT_SIZE, rounded } from '../scene/shapes.js';
import { boxLines, curveLines, legendImage, tidy } from './pgfplots-series.js';
import { comment, NAME_MACRO, TexSetter } from './tex-text.js';
import { thinned } from './thinning.js';
import { fontOf, SCENE_OPTIONS, tikzLines } from './tikz.js';

/** A complete document with a picture for each chart. Each `tikzpicture` also stands alone, to be copied into a paper. */
export function pgfplotsDocument(charts: CaptionedChart[], provenance: string): { source: string; warnings: string[] } {
  const setter = new TexSetter();
  const warnings: string[] = [];
  const pictures = charts.flatMap(({ chart: whole, caption }) => {
    const { chart, from, to } = thinned(whole);
    const warning = `${caption} is too large for TeX, and was thinned from ${from} points to ${to}. A PDF or an SVG keeps them all.`;
    if (to < from) warnings.push(warning);
    return ['', comment(caption), ...(to < from ? [comment(warning)] : []), '\\noindent', ...picture(chart, setter)];
  });
  if (setter.respelled.size > 0) {
    const [names, spellings] = [setter.respelled.keys(), setter.respelled.values()].map((all) =>
      [...all].map((name) => `\`${name}\``).join(', '),
    );
    warnings.push(
      `pdfLaTeX's standard fonts cannot set ${names}, so the figure reads ${spellings}. The source keeps both, in ` +
        '\\wlanName{…}{…}: a document with the fonts can define that to take the first. Or export a PDF.',
    );
  }
  const source = [
    comment(provenance),
    ...warnings.slice(setter.respelled.size > 0 ? -1 : warnings.length).map(comment),
    '\\documentclass{article}',
    '\\usepackage{pgfplots}',
    '\\pgfplotsset{compat=1.16}',
    '\\pagestyle{empty}',
    '\\setlength{\\textwidth}{7.2in}\\setlength{\\oddsidemargin}{-0.4in}',
    '\\begin{document}',
    ...pictures,
    '',
    '\\end{document}',
    '',
  ];
  return { source: source.join('\n'), warnings };
}

function picture(chart: Chart, setter: TexSetter): string[] {
  const body = isPlot(chart) ? axisLines(chart, setter) : tikzLines(paperScene(chart), setter);
  const colours = distinct(body.flatMap((line) => line.match(/(?<=\bwlan)[\da-f]{6}\b/g) ?? []));
  const definitions = [
    ...(body.some((line) => line.includes('\\wlanName')) ? [NAME_MACRO] : []),
    ...colours.map((hex) => `\\definecolor{wlan${hex}}{HTML}{${hex.toUpperCase()}}`),
  ];
  return [
    `\\begin{tikzpicture}${isPlot(chart) ? '' : `[${SCENE_OPTIONS}]`}`,
    ...[...definitions, ...body].map((line) => `  ${line}`),
    '\\end{tikzpicture}',
  ];
}

function axisLines(plot: Plot, setter: TexSetter): string[] {
  const layout = plotLayout(plot, paperLook(plot));
  const { frame, legend } = layout;
  const options = [
    // TeX's labels need a little more room than ours.
    `scale only axis, width=${rounded(frame.right - frame.left - 8)}bp, height=${rounded(frame.bottom - frame.top)}bp`,
    `${fontOf(FONT_SIZE)}, unbounded coords=jump, scaled ticks=false`,
    'grid style={black!15, very thin}, tick style={black, thin}, major tick length=3pt, minor tick length=1.6pt',
    ...(plot.heading ? [`title={${setter.set(plot.heading)}}, title style={yshift=-5pt}`] : []),
    axisOptions('x', frame, setter),
    axisOptions('y', frame, setter),
    ...legendOptions(layout),
  ];
  return [
    '\\begin{axis}[',
    ...options.map((option) => `  ${option},`),
    ']',
    ...(legend?.items ?? []).map(
      ({ label, style }) =>
        `  \\addlegendimage{${style ? legendImage(style) : 'empty legend'}} \\addlegendentry{${setter.set(label)}}`,
    ),
    ...plot.series
      .flatMap((series, index) => [
        comment(series.label),
        ...(hasLines(plot) ? curveLines(plot, series, frame) : boxLines(plot, index, frame)),
      ])
      .map((line) => `  ${line}`),
    ...barLabels(plot).map(
      ({ series, point, top, text }) =>
        `  \\node[above, inner sep=2pt, ${fontOf(LEGEND_SIZE)}] at (axis cs:${tidy(barAt(plot, series, point.x).middle)},${tidy(top)}) {${setter.set(text)}};`,
    ),
    '\\end{axis}',
  ];
}

function legendOptions({ frame, legend }: PlotLayout): string[] {
  if (!legend) return [];
  const below = `at={(0.46,0)}, anchor=north, yshift=${rounded(frame.bottom - frame.height - 5)}bp, fill=none`;
  return [
    `legend columns=${legend.widths.length}, legend cell align=left${legend.corner ? `, legend pos=${legend.corner}` : ''}`,
    `legend style={${fontOf(LEGEND_SIZE)}, draw=none, inner sep=1pt, row sep=-1.5pt${legend.corner ? '' : `, ${below}`}}`,
    'legend style={/tikz/every even column/.append style={column sep=3pt}}',
  ];
}

function axisOptions(name: 'x' | 'y', { axes, scales }: Frame, setter: TexSetter): string {
  const { domain, logarithmic, ticks, minorTicks, crowded } = scales[name];
  const labels = ticks.map(
    ({ label, exponent }) => `{${setter.set(label)}${exponent === undefined ? '' : `$^{${exponent}}$`}}`,
  );
  const options = [
    `${name}label={${setter.set(axisTitle(axes[name]))}}`,
    `${name}min=${tidy(domain[0])}, ${name}max=${tidy(domain[1])}`,
    `${name}tick={${ticks.map(({ at }) => at).join(',')}}, ${name}ticklabels={${labels.join(',')}}`,
  ];
  if (logarithmic) options.push(`${name}mode=log, minor ${name}tick={${minorTicks.join(',')}}`);
  if (!axes[name].categories) options.push(`${name}majorgrids`);
  else options.push(`${name}tick style={draw=none}${name === 'y' ? ', y dir=reverse' : ''}`);
  if (crowded && name === 'x') options.push('xticklabel style={rotate=35, anchor=north east}');
  return options.join(', ');
}
