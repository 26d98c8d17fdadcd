import { phaseProbabilities, type Bmap } from '../../engine/traffic/bmap.js';
import { levelShares, type PictureSource } from '../../engine/traffic/pictures.js';
import type { Source, TraceSource } from '../../engine/traffic/source.js';
import type { Declarations } from './declarations.js';
import { block, list, struct } from './syntax.js';

/** Declares each distinct source, and each trace, once, however many points and flows use it. */
export class SourceTable {
  private readonly textNames = new Map<Float64Array, string>();

  constructor(private readonly declarations: Declarations) {}

  nameOf(source: Source): string {
    return this.declarations.nameOf('Source', 'SOURCE', this.define(source));
  }

  private define(source: Source): string {
    switch (source.kind) {
      case 'saturated':
        return struct({ kind: 'Source::SATURATED' });
      case 'pictures':
        return picturesCode(source);
      case 'cbr':
        return struct({ kind: 'Source::CBR', interval: source.interval, batches: list(source.batch ?? [1]) });
      case 'trace':
        return struct({ kind: 'Source::TRACE', ...this.traceFields(source), timeScale: source.timeScale });
      case 'bmap':
        return struct({
          kind: 'Source::BMAP',
          phaseProbabilities: list(phaseProbabilities(source.D)),
          exits: block(source.D[0].map((_, phase) => exitsOf(source.D, phase))),
        });
    }
  }

  private traceFields({ gaps, batches, sizes }: TraceSource): Record<string, string> {
    return {
      trace: this.textName(gaps, (gap, i) => `${Number(gap.toPrecision(10))} ${batches[i]}`),
      ...(sizes && { sizes: this.textName(sizes, (bits) => `${Math.max(1, Math.ceil(bits / 8))}`) }),
    };
  }

  private textName(values: Float64Array, line: (value: number, index: number) => string): string {
    const name = this.textNames.get(values) ?? this.declarations.nameOfText('TRACE', Array.from(values, line));
    this.textNames.set(values, name);
    return name;
  }
}

function picturesCode(source: PictureSource): string {
  const { interval, meanBits, spread, jitter, frameBits, cut, pattern, levels } = source;
  return struct({
    kind: 'Source::PICTURES',
    phaseProbabilities: list(levelShares(source)),
    exits: block(levels?.switching.map((_, level) => exitsOf([levels.switching], level)) ?? []),
    interval,
    pictures: struct({
      meanBytes: meanBits / 8,
      spread,
      jitter,
      frameBytes: frameBits / 8,
      keepsSizes: cut !== 'resized',
      pattern: list(pattern),
      scales: list(levels?.scales ?? [1]),
    }),
  });
}

function exitsOf(D: Bmap, from: number): string {
  const moves = D.flatMap((Dk, frames) => Dk[from].map((rate, phase) => ({ rate, phase, frames })));
  const column = (name: keyof (typeof moves)[0]): string =>
    list(moves.filter(({ rate }) => rate > 0).map((move) => move[name]));
  return struct({ rates: column('rate'), phases: column('phase'), frames: column('frames') });
}
