// The chart of docs/accuracy.md: the share of the cells whose mean delay lies within each error.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { ChartAxis, Plot, Series } from '../../src/figures/model.js';
import { paperScene } from '../../src/figures/scene/index.js';
import { svgDocument } from '../../src/figures/scene/svg.js';
import { COLOURS, dashOf } from '../../src/figures/styles.js';
import type { Errors } from './errors.js';

const FILE = 'docs/pictures/accuracy.svg';
const LARGEST_ERROR = 50;

const percent = (label: string, most: number): ChartAxis => ({
  name: label,
  label,
  unit: '%',
  size: 0.01,
  logarithmic: false,
  range: [0, most],
});

function seriesOf(label: string, errors: readonly Errors[], set: number, line: number): Series {
  const sizes = errors.flatMap(({ delay }) => (delay === undefined ? [] : 100 * Math.abs(delay))).sort((a, b) => a - b);
  const within = sizes.filter((size) => size < LARGEST_ERROR);
  const points = [0, ...within, LARGEST_ERROR].map((x, i) => ({
    x,
    y: (100 * Math.min(i, within.length)) / sizes.length,
  }));
  return {
    label,
    keys: [label],
    points,
    style: { colour: Object.values(COLOURS)[set], dash: dashOf(line), step: 'hold' },
  };
}

export function drawErrors(sets: Record<string, Errors[]>): void {
  const series = Object.entries(sets).flatMap(([name, errors], set) => [
    seriesOf(name, errors, set, 0),
    seriesOf(
      `${name} without a note`,
      errors.filter(({ noted }) => noted === 0),
      set,
      1,
    ),
  ]);
  const chart: Plot = {
    kind: 'curves',
    title: 'accuracy',
    variant: '',
    x: percent("Error of the worst flow's mean delay", LARGEST_ERROR),
    y: percent('Cells within it', 100),
    series,
    legend: series.map(({ label, style }) => ({ label, style })),
  };
  mkdirSync(dirname(FILE), { recursive: true });
  writeFileSync(FILE, svgDocument(paperScene(chart), '#000000', '#ffffff'));
}
