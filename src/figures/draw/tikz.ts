import { FONT_SIZE, rounded, type Paint, type Scene, type Shape, type Text } from '../scene/shapes.js';
import { colourName, type TexSetter } from './tex-text.js';

/** The options of a `tikzpicture` whose coordinates are a scene's. */
export const SCENE_OPTIONS = 'x=1bp, y=-1bp, line join=round, inner sep=0pt';

export function fontOf(size: number): string {
  return `font=\\fontsize{${size}}{${rounded(1.2 * size)}}\\selectfont`;
}

export function dashPattern(dash: number[]): string {
  return `dash pattern=${dash.map((length, index) => `${index % 2 ? 'off' : 'on'} ${length}pt`).join(' ')}`;
}

function at([x, y]: number[]): string {
  return `(${rounded(x)},${rounded(y)})`;
}

function paintOptions({ fill, fillOpacity, stroke, width, dash }: Paint): string {
  const options = [
    fill && `fill=${colourName(fill)}`,
    fillOpacity !== undefined && `fill opacity=${rounded(fillOpacity)}`,
    stroke && `draw=${colourName(stroke)}, line width=${width}pt`,
    dash && dashPattern(dash),
  ];
  return options.filter(Boolean).join(', ');
}

function outline(d: string): string {
  const segments = [...d.matchAll(/([MLCZ])([^MLCZ]*)/g)].map(([, command, written]) => {
    const numbers = written.split(' ').map(Number);
    if (command === 'C') return `.. controls ${at(numbers)} and ${at(numbers.slice(2))} .. ${at(numbers.slice(4))}`;
    return command === 'Z' ? '-- cycle' : `${command === 'L' ? '-- ' : ''}${at(numbers)}`;
  });
  return segments.join(' ');
}

function node({ at: place, text, exponent, anchor, size = FONT_SIZE, angle, fill }: Text, setter: TexSetter): string {
  const side = { start: 'mid west', middle: 'mid', end: 'mid east' }[anchor];
  const options = [`anchor=${side}`, fontOf(size), angle && `rotate=${angle}`, fill && `text=${colourName(fill)}`];
  const power = exponent ? `\\textsuperscript{${setter.set(exponent)}}` : '';
  return `\\node[${options.filter(Boolean).join(', ')}] at ${at(place)} {${setter.set(text)}${power}};`;
}

/** For the charts that have no axes of pgfplots' kind. */
export function tikzLines({ shapes }: Pick<Scene, 'shapes'>, setter: TexSetter): string[] {
  return shapes.flatMap((shape: Shape): string[] => {
    if (shape.type === 'text') return [node(shape, setter)];
    if (shape.type === 'path') return shape.d ? [`\\path[${paintOptions(shape)}] ${outline(shape.d)};`] : [];
    if (shape.type === 'circle')
      return [`\\path[${paintOptions(shape)}] ${at(shape.at)} circle[radius=${rounded(shape.radius)}bp];`];
    const options = [
      shape.shift && `shift={${at(shape.shift)}}`,
      shape.opacity !== undefined && `opacity=${rounded(shape.opacity)}`,
    ].filter(Boolean);
    const inner = tikzLines(shape, setter);
    return options.length > 0 ? [`\\begin{scope}[${options.join(', ')}]`, ...inner, '\\end{scope}'] : inner;
  });
}
