import type { Timeline, TimelineActivity } from '../study/results.js';
import { categoryAxis, numericAxis } from './axes.js';
import type { Plot, Series, Style } from './model.js';
import { COLOURS } from './styles.js';

const ACTIVITIES: Record<TimelineActivity, { label: string; style: Style }> = {
  backoff: { label: 'backoff', style: { colour: COLOURS.grey, faded: true } },
  rts: { label: 'RTS', style: { colour: COLOURS.purple } },
  cts: { label: 'CTS', style: { colour: COLOURS.indigo } },
  data: { label: 'data', style: { colour: COLOURS.blue } },
  ack: { label: 'ACK', style: { colour: COLOURS.green } },
  collision: { label: 'collision', style: { colour: COLOURS.vermilion } },
  error: { label: 'channel error', style: { colour: COLOURS.amber } },
};

/** One lane a station, with time counted from the first span. */
export function timelinePlot({ lanes, spans }: Timeline, variant: string): Plot {
  const origin = spans.reduce((first, span) => Math.min(first, span.start), Infinity);
  const times = spans.map((span) => span.end - origin);
  const { axis, scale } = numericAxis({ name: 'time', unit: 's' }, times);
  const series = Object.entries(ACTIVITIES)
    .map(([activity, { label, style }]): Series => {
      const points = spans
        .filter((span) => span.activity === activity)
        .map((span) => ({ x: scale(span.start - origin), end: scale(span.end - origin), y: span.lane }));
      return { label, keys: [label], style, points };
    })
    .filter(({ points }) => points.length > 0);
  return {
    kind: 'spans',
    title: 'timeline',
    variant,
    x: { ...axis, logRange: undefined },
    y: categoryAxis('', lanes),
    series,
    legend: series.map(({ label, style }) => ({ label, style })),
  };
}
