import type { FigureSettings } from '../../src/study/results.js';
import { fail } from '../compile/problem.js';
import { isReference } from '../generated/ast.js';
import type { Dimension } from './dimensions.js';
import { defineKind, optional, type Category, type Kind, type PropertyType } from './kind.js';
import { choice, list, mapped, quantity, text } from './property-types.js';

const FIGURE: Category<FigureSettings> = { name: 'figure setting' };

function range(dimension: Dimension | undefined): PropertyType<[number, number]> {
  const end: PropertyType<number> = {
    label: 'a number',
    dimension,
    read: (value, reader) =>
      value.type === 'number'
        ? quantity(dimension ?? value.dimension, {}).read(value, reader)
        : reader.reject(value, end),
  };
  return mapped(list(end, { min: 2, max: 2, label: '`[low, high]`, in the unit of the axis' }), ([low, high], value) =>
    low < high ? [low, high] : fail(value.node, 'range', 'The upper end must exceed the lower one.'),
  );
}

/** A name as it is written, whatever it may be declared as. */
function writtenName(label: string): PropertyType<string> {
  const type: PropertyType<string> = {
    label,
    read(value, reader) {
      if (isReference(value.node)) return value.node.target.$refText;
      return value.type === 'text' ? value.text : reader.reject(value, type);
    },
  };
  return type;
}

const series = mapped(
  list(list(writtenName('a name or a text'), { min: 2, max: 2 }), {
    label: 'a list of pairs, as in `[[refined, "Our model"]]`',
  }),
  (pairs) => Object.fromEntries(pairs) as Record<string, string>,
);
const scale = choice('linear', 'log');

/** The block after `plot`, for axes of these dimensions. */
export function figureKind(x?: Dimension, y?: Dimension): Kind {
  return defineKind({
    name: 'plot',
    category: FIGURE,
    meaning: 'How a figure is drawn, in the panel and in every export',
    properties: {
      title: optional(text, 'The title', 'what is plotted'),
      xLabel: optional(text, 'The label of the x axis; its unit is added', 'what is swept, in words'),
      yLabel: optional(text, 'The label of the y axis; its unit is added', 'the metric, in words'),
      xScale: optional(scale, 'The scale of the x axis', 'as suits the values'),
      yScale: optional(scale, 'The scale of the y axis', 'as suits the values'),
      xRange: optional(range(x), 'The ends of the x axis', 'those of the values'),
      yRange: optional(range(y), 'The ends of the y axis', 'those of the values'),
      series: optional(series, 'What the legend calls a method, a subject, a variant or a swept value', 'their names'),
      style: optional(
        choice('lines', 'bars', 'steps', 'heatMap'),
        'How values are drawn; `heatMap` needs two sweeps',
        'as suits the x axis',
      ),
      legend: optional(choice('auto', 'below', 'none'), 'Where the legend stands', '`auto`'),
      width: optional(choice('column', 'page'), 'The width of an exported figure', '`column`'),
      name: optional(text, "The figure's name, for `--chart` and for its file", 'what is plotted'),
      colour: optional(writtenName("a metric's name"), 'The metric that colours the stations of a `map`'),
    },
    build(values, context): FigureSettings {
      for (const axis of ['x', 'y'] as const) {
        if (values[`${axis}Scale`] === 'log' && (values[`${axis}Range`]?.[0] ?? 1) <= 0)
          context.fail(`${axis}Range`, 'A logarithmic axis must start above 0.', { code: 'range' });
      }
      return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
    },
  });
}
