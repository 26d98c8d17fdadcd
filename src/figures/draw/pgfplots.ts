import { distinct } from '../collections.js';
import type { Chart, ChartAxis, Graph, Marker, Plot, Point, Position, Series, Style } from '../model.js';
import { axisTitle, boxesOf, isDrawable, scalesOf, type Scale } from '../scales.js';
import type { CaptionedChart } from './svg/sheet.js';

const MARKS: Record<Marker, [solid: string, hollow: string]> = {
  circle: ['*', 'o'],
  square: ['square*', 'square'],
  triangle: ['triangle*', 'triangle'],
  diamond: ['diamond*', 'diamond'],
  cross: ['x', 'x'],
};

const SYMBOLS: Record<string, string | undefined> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '$<$',
  '>': '$>$',
  '|': '$|$',
  '"': "''",
  '−': '$-$',
  '–': '--',
  '±': '$\\pm$',
  '×': '$\\times$',
  '·': '$\\cdot$',
  '²': '$^2$',
  '³': '$^3$',
  '…': '\\ldots{}',
  µ: '$\\mu$',
  μ: '$\\mu$',
  π: '$\\pi$',
  θ: '$\\theta$',
  λ: '$\\lambda$',
  ρ: '$\\rho$',
};

/** TeX's arithmetic overflows on points very far outside the axes, so they are moved in to this many axis lengths. */
const OVERSHOOT = 10;

/** A complete document with a picture for each chart. Each `tikzpicture` also stands alone, to be copied into a paper. */
export function pgfplotsDocument(charts: CaptionedChart[], provenance: string): string {
  return [
    comment(provenance),
    '\\documentclass{article}',
    '\\usepackage{pgfplots}',
    '\\pgfplotsset{compat=1.16}',
    '\\pagestyle{empty}',
    '\\begin{document}',
    ...charts.flatMap(({ chart, caption }) => ['', comment(caption), ...picture(chart)]),
    '',
    '\\end{document}',
    '',
  ].join('\n');
}

function picture(chart: Chart): string[] {
  const graph = chart.kind === 'graph';
  const colours = graph ? [chart.colour] : [...chart.series, ...chart.legend].map(({ style }) => style.colour);
  const definitions = distinct(colours.map(({ light }) => light)).map(
    (hex) => `\\definecolor{${colourName(hex)}}{HTML}{${hex.slice(1).toUpperCase()}}`,
  );
  return [
    `\\begin{tikzpicture}${graph ? '[x=0.75pt, y=-0.75pt, font=\\scriptsize]' : ''}`,
    ...[...definitions, ...(graph ? graphLines(chart) : axisLines(chart))].map((line) => `  ${line}`),
    '\\end{tikzpicture}',
  ];
}

function graphLines({ nodes, edges, radius, colour }: Graph): string[] {
  const at = ([x, y]: Position): string => `(${x.toFixed(1)},${y.toFixed(1)})`;
  const name = colourName(colour.light);
  return [
    ...nodes.flatMap(({ at: centre, lines, shade }) => [
      `\\filldraw[draw=${name}, fill=${name}!${Math.round(100 * shade)}] ${at(centre)} circle[radius=${0.75 * radius}pt];`,
      `\\node[align=center] at ${at(centre)} {${lines.map((line) => `{${escapeTex(line)}}`).join('\\\\')}};`,
    ]),
    ...edges.flatMap(({ curve: [a, b, c, d], label, labelAt }) => [
      `\\draw[-stealth] ${at(a)} .. controls ${at(b)} and ${at(c)} .. ${at(d)};`,
      `\\node at ${at(labelAt)} {${escapeTex(label)}};`,
    ]),
  ];
}

function axisLines(plot: Plot): string[] {
  const widest = plot.x.categories?.reduce((most, name) => Math.max(most, name.length + 1), 4) ?? 8;
  const scales = scalesOf(plot, { x: Math.max(1, Math.floor(48 / widest)), y: 5 });
  const options = [
    'width=8.6cm, height=6.2cm, font=\\footnotesize, unbounded coords=jump',
    'grid style={black!15}, axis on top=false, scaled ticks=false',
    axisOptions('x', plot.x, scales.x),
    axisOptions('y', plot.y, scales.y),
    `legend columns=${plot.legend.some(({ label }) => label.length > 22) ? 1 : 2}, legend cell align=left`,
    // Slanted labels leave no room below.
    `legend style={${scales.x.crowded ? 'at={(0.5,1.03)}, anchor=south' : 'at={(0.5,-0.25)}, anchor=north'}, draw=none}`,
    'legend style={/tikz/every even column/.append style={column sep=1em}}',
  ];
  const lines = plot.kind === 'curves' || plot.kind === 'region';
  return [
    '\\begin{axis}[',
    ...options.map((option) => `  ${option},`),
    ']',
    ...plot.legend.map(
      ({ label, style }) => `  \\addlegendimage{${styleOptions(style)}} \\addlegendentry{${escapeTex(label)}}`,
    ),
    ...plot.series
      .flatMap((series, index) => [
        comment(series.label),
        ...(lines ? curveLines(plot, series, scales) : boxLines(plot, index, scales.y)),
      ])
      .map((line) => `  ${line}`),
    '\\end{axis}',
  ];
}

function axisOptions(name: 'x' | 'y', axis: ChartAxis, { domain, logarithmic, ticks, crowded }: Scale): string {
  const options = [
    `${name}label={${escapeTex(axisTitle(axis))}}`,
    `${name}min=${tidy(domain[0])}, ${name}max=${tidy(domain[1])}`,
  ];
  if (logarithmic) options.push(`${name}mode=log`);
  if (!axis.categories) options.push(`${name}majorgrids`);
  else if (name === 'y') options.push('y dir=reverse');
  if (crowded && name === 'x') options.push('xticklabel style={rotate=45, anchor=north east}');
  if (!logarithmic) {
    options.push(`${name}tick={${ticks.map(({ at }) => at).join(',')}}`);
    options.push(`${name}ticklabels={${ticks.map(({ label }) => `{${escapeTex(label)}}`).join(',')}}`);
  }
  return options.join(', ');
}

function styleOptions({ colour, dash, marker, hollow, faded }: Style): string {
  const name = colourName(colour.light);
  const options = [name];
  if (faded) options.push('opacity=0.4');
  if (dash?.length) {
    const lengths = dash.map((length, index) => `${index % 2 ? 'off' : 'on'} ${length * 0.6}pt`);
    options.push(`dash pattern=${lengths.map((text) => text.replace(/(\.\d)\d+/, '$1')).join(' ')}`);
  }
  if (dash) options.push('thick');
  if (marker) options.push(`mark=${MARKS[marker][hollow ? 1 : 0]}, mark size=1.7pt, mark options={solid}`);
  if (!dash) options.push(marker ? 'only marks' : `fill=${name}, area legend`);
  return options.join(', ');
}

function curveLines(plot: Plot, { points, style }: Series, scales: { x: Scale; y: Scale }): string[] {
  const drawable = points.filter((point) => isDrawable(plot, point));
  if (drawable.length === 0) return [];
  const intervals = style.marker !== undefined && drawable.some(({ ci }) => ci);
  const rowOf = (point: Point): string => {
    if (!isDrawable(plot, point)) return `${within(scales.x, point.x)} nan${intervals ? ' 0 0' : ''}`;
    const [y, above, below] = [0, 1, -1].map((side) => within(scales.y, point.y + side * (point.ci ?? 0)));
    return `${within(scales.x, point.x)} ${y}${intervals ? ` ${tidy(above - y)} ${tidy(y - below)}` : ''}`;
  };
  const table = (options: string, shown: Point[], ending: string): string[] => [
    `\\addplot[${options}, forget plot${intervals ? ', error bars/y dir=both, error bars/y explicit' : ''}]`,
    `table[row sep=\\\\${intervals ? ', y error plus=plus, y error minus=minus' : ''}] {`,
    `  x y${intervals ? ' plus minus' : ''}\\\\`,
    ...shown.map((point) => `  ${rowOf(point)}\\\\`),
    `}${ending};`,
  ];
  const shaded = plot.kind === 'region' && style.dash && !style.faded;
  const fill = `draw=none, fill=${colourName(style.colour.light)}, fill opacity=0.12`;
  return [...(shaded ? table(fill, drawable, ' \\closedcycle') : []), ...table(styleOptions(style), points, '')];
}

function boxLines(plot: Plot, index: number, scale: Scale): string[] {
  const { colour, faded } = plot.series[index].style;
  const at = (x: number, y: number): string => `(axis cs:${tidy(x)},${within(scale, y)})`;
  return boxesOf(plot, index, scale.logarithmic ? scale.domain[0] : 0).flatMap(({ x, y, point: { ci } }) => {
    const middle = (x[0] + x[1]) / 2;
    return [
      `\\fill[${colourName(colour.light)}${faded ? ', opacity=0.4' : ''}] ${at(x[0], y[0])} rectangle ${at(x[1], y[1])};`,
      ...(ci ? [`\\draw[|-|] ${at(middle, y[1] - ci)} -- ${at(middle, y[1] + ci)};`] : []),
    ];
  });
}

function within({ domain: [low, high], logarithmic }: Scale, value: number): number {
  // On a logarithmic axis, an interval that reaches zero runs off the bottom.
  if (logarithmic && value <= 0) return tidy(low / 10);
  const reach = logarithmic ? (high / low) ** OVERSHOOT : OVERSHOOT * (high - low);
  const [least, most] = logarithmic ? [low / reach, high * reach] : [low - reach, high + reach];
  return tidy(Math.min(Math.max(value, least), most));
}

function tidy(value: number): number {
  return Number(value.toPrecision(10));
}

function colourName(hex: string): string {
  return `wlan${hex.slice(1)}`;
}

function comment(text: string): string {
  return `% ${text.replace(/[^ -~]|\^/g, '?')}`;
}

/** Latin letters with accents stay; other characters that pdfLaTeX cannot set become question marks. */
function escapeTex(text: string): string {
  return text.replace(/[^\w .,:;!?'()[\]=+*/@-]|_/gu, (character) => {
    if ('#$%&_{}'.includes(character)) return `\\${character}`;
    return SYMBOLS[character] ?? (/[À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]/.test(character) ? character : '?');
  });
}
