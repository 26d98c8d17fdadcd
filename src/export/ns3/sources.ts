import { ModelError } from '../../engine/model-error.js';
import { phaseProbabilities, type Bmap } from '../../engine/traffic/bmap.js';
import type { Source, TraceSource } from '../../engine/traffic/source.js';
import { block, list, struct } from './syntax.js';

/** Declares each distinct source, and each trace, once, however many points and flows use it. */
export class SourceTable {
  readonly declarations: string[] = [];
  private readonly sourceNames = new Map<string, string>();
  private readonly traceNames = new Map<Float64Array, string>();

  nameOf(source: Source): string {
    const definition = this.define(source);
    let name = this.sourceNames.get(definition);
    if (name === undefined) {
      name = `SOURCE_${this.sourceNames.size + 1}`;
      this.sourceNames.set(definition, name);
      this.declarations.push(`const Source ${name} = ${definition};`);
    }
    return name;
  }

  private define(source: Source): string {
    switch (source.kind) {
      case 'saturated':
        return struct({ kind: 'Source::SATURATED' });
      case 'pictures':
        throw new ModelError('`pictures` cannot be exported to ns-3.');
      case 'cbr':
        if (source.batch) throw new ModelError('A `cbr` with `batch` cannot be exported to ns-3.');
        return struct({ kind: 'Source::CBR', interval: source.interval });
      case 'trace':
        return struct({ kind: 'Source::TRACE', trace: this.traceName(source), timeScale: source.timeScale });
      case 'bmap':
        return struct({
          kind: 'Source::BMAP',
          phaseProbabilities: list(phaseProbabilities(source.D)),
          exits: block(source.D[0].map((_, phase) => exitsOf(source.D, phase))),
        });
    }
  }

  private traceName({ gaps, batches }: TraceSource): string {
    let name = this.traceNames.get(gaps);
    if (name === undefined) {
      name = `TRACE_${this.traceNames.size + 1}`;
      this.traceNames.set(gaps, name);
      const events = Array.from(gaps, (gap, i) => `${Number(gap.toPrecision(10))} ${batches[i]}\n`).join('');
      this.declarations.push(`const char* const ${name} = R"(\n${events})";`);
    }
    return name;
  }
}

function exitsOf(D: Bmap, from: number): string {
  const moves = D.flatMap((Dk, frames) => Dk[from].map((rate, phase) => ({ rate, phase, frames })));
  const column = (name: keyof (typeof moves)[0]): string =>
    list(moves.filter(({ rate }) => rate > 0).map((move) => move[name]));
  return struct({ rates: column('rate'), phases: column('phase'), frames: column('frames') });
}
