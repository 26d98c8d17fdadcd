import path from 'node:path';
import { sum, type Rows } from '../../engine/numerics/matrices.js';
import { arrivalRates, hasSizeWeights, sizeShares } from '../../engine/traces/fit/family.js';
import { counted } from '../../engine/traces/trace.js';
import { frameRate } from '../../engine/traffic/bmap.js';
import type { PictureSource } from '../../engine/traffic/pictures.js';
import { formatNumber, formatQuantity } from '../units.js';
import type { Fit } from './fit-result.js';
import type { Recording } from './recording.js';

const WIDTH = 110;
/** The words of the grammar, and `infinite`. */
const RESERVED =
  /^(import|param|phy|traffic|network|system|[cd]tmc|study|of|sweep|from|to|step|in|plot|expect|within|maximize|while|state|when|measure|simulate|infinite)$/;

export function isUsableName(name: string): boolean {
  return /^[A-Za-z]\w*$/.test(name) && !RESERVED.test(name);
}

/** `bc-pAug89.iat.gz` gives `bcPAug89Fit`. The ending keeps it apart from keywords and kinds. */
export function nameFor(file: string): string {
  const words =
    path
      .basename(file)
      .split('.')[0]
      .match(/[A-Za-z\d]+/g) ?? [];
  const joined = words.map((word, i) => (i === 0 ? word : word[0].toUpperCase() + word.slice(1))).join('');
  return `${joined.replace(/^\d+/, '').slice(0, 40) || 'trace'}Fit`;
}

/** The fit as a `traffic` declaration, under a comment on where it came from and what it may be used for. */
export function declarationOf(fit: Fit, name: string, file: string, { arrivals, warnings }: Recording): string {
  const { samples, interval, logLikelihood, D, pictures } = fit;
  const what = interval ? `${counted(samples, 'count')} per ${formatQuantity(interval, 's')}` : counted(samples, 'gap');
  const remarks = [
    `Fitted to ${what} of ${path.basename(file).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '?')}: ` +
      `${formatNumber(frameRate(D))} frames/s, ${fit.compared ? 'chosen by queueing' : `log-likelihood ${logLikelihood.toFixed(2)}`}.`,
    ...(arrivals.byteRate && !pictures
      ? [sizeRemark(arrivals.byteRate, sum(arrivals.batches) / sum(arrivals.gaps), arrivals.payload)]
      : []),
    ...warnings,
    ...fit.notes,
    ...fit.warnings,
  ];
  const comment = remarks.flatMap((remark) => wrapped(remark.split(' '), '// '));
  const markovBody = fit.model === 'mmpp' ? mmppBody(fit) : bmapBody(fit);
  const [kind, body] = pictures
    ? ['pictures', [...picturesBody(pictures), 'standIn = bmap {', ...indented(markovBody), '}']]
    : [fit.model === 'mmpp' ? 'mmpp' : 'bmap', markovBody];
  return [...comment, `traffic ${name} = ${kind} {`, ...indented(body), '}\n'].join('\n');
}

interface PictureProperties extends Pick<PictureSource, 'spread' | 'jitter' | 'pattern'> {
  rate: number;
  bitRate: number;
  payload: number;
  levels?: number[];
  switching?: Rows;
}

/** By the names that `pictures` gives them, in SI units but for `payload`, which is in bytes. */
export function propertiesOf(pictures: PictureSource): PictureProperties {
  const { interval, meanBits, spread, jitter, pattern, levels, frameBits } = pictures;
  const [rate, bitRate] = [1 / interval, meanBits / interval];
  return {
    rate,
    bitRate,
    payload: frameBits / 8,
    spread,
    jitter,
    pattern,
    levels: levels?.scales,
    switching: levels?.switching,
  };
}

function picturesBody(pictures: PictureSource): string[] {
  const { rate, bitRate, payload, spread, jitter, pattern, levels, switching } = propertiesOf(pictures);
  const named = (name: string, [first, ...rest]: string[]): string[] => [`${name} = ${first}`, ...rest];
  return [
    `rate = ${written(rate)} /s`,
    `bitRate = ${written(bitRate / 1000)} kbps`,
    `payload = ${written(payload)} B`,
    ...(spread > 0 ? [`spread = ${written(spread)}`] : []),
    ...(jitter > 0 ? [`jitter = ${written(1000 * jitter)} ms`] : []),
    ...(pattern.length > 1 ? named('pattern', listLines(pattern)) : []),
    ...(levels && switching
      ? [...named('levels', listLines(levels)), ...named('switching', matrixLines(switching, true))]
      : []),
  ];
}

function listLines(values: number[]): string[] {
  const lines = wrapped(values.map(written).join(', ').split(' '), '');
  return lines.length === 1 ? [`[${lines[0]}]`] : ['[', ...indented(lines), ']'];
}

function sizeRemark(byteRate: number, rate: number, payload?: number): string {
  const frames = payload ? `Frames of up to ${payload} B` : 'Frames';
  return `${frames} average ${Math.round(byteRate / rate)} B: as \`payload\`, that gives the trace's ${formatQuantity(8 * byteRate, 'bit/s')}.`;
}

function bmapBody(fit: Fit): string[] {
  const { candidate, D } = fit;
  const isByPhase = hasSizeWeights(candidate);
  const matrices = isByPhase ? [D[0], arrivalRates(candidate)] : D;
  const lines = matrices.map((rows, k) => matrixLines(rows, k === 0));
  return ['D = [', ...indented(separated(lines)), ']', ...(isByPhase ? batchLines(fit) : [])];
}

function mmppBody(fit: Fit): string[] {
  const { candidate, D } = fit;
  const [first, ...rest] = matrixLines(D[0], true);
  const rates = arrivalRates(candidate).map((row, i) => row[i]);
  return [
    `switching = ${first}`,
    ...rest,
    `rates = [${rates.map(written).join(', ')}]`,
    ...(D.length > 2 ? batchLines(fit) : []),
  ];
}

/** For each phase, the probabilities of 1, 2, … frames. */
function batchLines({ candidate }: Fit): string[] {
  const lists = sizeShares(candidate).map((shares) => {
    const bySize = new Array<number>(
      candidate.sizes[
        Math.max(
          0,
          shares.findLastIndex((share) => share > 0),
        )
      ],
    ).fill(0);
    shares.forEach((share, s) => share > 0 && (bySize[candidate.sizes[s] - 1] = share));
    // A phase with no arrivals needs a distribution all the same.
    return listLines(sum(bySize) > 0 ? bySize : [1]);
  });
  return ['batch = [', ...indented(separated(lists)), ']'];
}

function matrixLines(rows: Rows, balancesRows: boolean): string[] {
  const texts = rows.map(
    (row, i) => `[${row.map((rate, j) => (balancesRows && i === j ? '_' : written(rate))).join(', ')}]`,
  );
  return rows.length <= 2 ? [`[${texts.join(', ')}]`] : ['[', ...indented(separated(texts.map((text) => [text]))), ']'];
}

/** The rates were rounded when they were fitted; this only drops the noise of adding them up. */
function written(value: number): string {
  return String(Number(value.toPrecision(9)));
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** With a comma after each item but the last. */
function separated(items: string[][]): string[] {
  return items.flatMap((lines, i) => (i < items.length - 1 ? lines.with(-1, `${lines.at(-1)},`) : lines));
}

function wrapped(words: string[], prefix: string): string[] {
  const lines: string[] = [];
  for (const word of words) {
    if (lines.length > 0 && lines[lines.length - 1].length + word.length < WIDTH) lines[lines.length - 1] += ` ${word}`;
    else lines.push(prefix + word);
  }
  return lines;
}
