import type { Timeline } from '../engine/wifi/drawings.js';
import type { ChartSpec } from '../study/results.js';
import { axisSettings, categoryAxis, numericAxis } from './axes.js';
import { distinct } from './collections.js';
import { renamer, wordsOf } from './labels.js';
import type { Plot, Point, Series, Style } from './model.js';
import { FILLS } from './styles.js';

/** In the order of drawing, so a frame lies over the wait around it. */
const ACTIVITIES = new Map<string, { label: string; style: Style }>([
  ['backoff', { label: 'backoff', style: { colour: FILLS.backoff, faded: true } }],
  ['rts', { label: 'RTS', style: { colour: FILLS.rts } }],
  ['cts', { label: 'CTS', style: { colour: FILLS.cts } }],
  ['trigger', { label: 'trigger', style: { colour: FILLS.trigger } }],
  ['report', { label: 'buffer report', style: { colour: FILLS.other } }],
  ['data', { label: 'data', style: { colour: FILLS.data } }],
  ['ack', { label: 'ACK', style: { colour: FILLS.ack } }],
  ['blockAck', { label: 'block ACK', style: { colour: FILLS.blockAck } }],
  ['collision', { label: 'collision', style: { colour: FILLS.collision } }],
  ['error', { label: 'channel error', style: { colour: FILLS.error } }],
]);

type Span = Timeline['spans'][number];

/** A lane for each station or link, with time counted from the first span. A resource unit fills a part of its lane. */
export function timelinePlot({ lanes, spans }: Timeline, variant: string, spec: ChartSpec): Plot {
  const origin = spans.reduce((first, span) => Math.min(first, span.start), Infinity);
  const times = spans.map((span) => span.end - origin);
  const settings = { ...axisSettings(spec.settings, 'x'), scale: undefined };
  const { axis, scale } = numericAxis({ name: 'time', label: 'Time', unit: 's' }, times, settings);
  const pointOf = ({ start, end, lane, band, label }: Span): Point => ({
    x: scale(start - origin),
    end: scale(end - origin),
    y: lane,
    ...(band && { band }),
    ...(label && { note: label }),
  });
  const renamed = renamer(spec);
  const series = distinct([...ACTIVITIES.keys(), ...spans.map(({ activity }) => activity)])
    .map((activity): Series => {
      const { label: words, style } = ACTIVITIES.get(activity) ?? {
        label: wordsOf(activity),
        style: { colour: FILLS.other },
      };
      const label = renamed(words) ?? words;
      return { label, keys: [label], style, points: spans.filter((span) => span.activity === activity).map(pointOf) };
    })
    .filter(({ points }) => points.length > 0);
  return {
    kind: 'spans',
    title: 'timeline',
    variant,
    wide: true,
    x: { ...axis, logRange: undefined },
    y: categoryAxis(
      '',
      spec.settings?.yLabel ?? '',
      lanes.map((lane) => renamed(lane) ?? lane),
    ),
    series,
    legend: series.map(({ label, style }) => ({ label, style })),
  };
}
