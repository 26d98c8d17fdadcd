// OMNeT++ output vectors: a line declares each vector, and each value has a line that starts with its vector's number.
import { BYTES_IN, quoted, TraceError, type SizeUnit, type Trace } from '../../../engine/traces/trace.js';
import { splitCells } from '../../table/cells.js';
import type { EventLog } from '../event-log.js';
import { sizeUnitNamedBy, wordsOf } from '../headers.js';
import { lineSink, type LineReader, type TextFormat } from '../text-sink.js';

const DECLARATION = /^vector\s+\d+\s+\S+\s+\S/;
const SIZE = /\b(bytes|bits|length|size)\b/;
const NOT_A_PACKET = /\b(queue|buffer|window|cwnd|rate|per|sum|total|count|throughput)\b/;
const MOST_LISTED = 8;

interface Vector {
  name: string;
  /** The order of event, time and value, as in ETV. */
  columns: string;
  holdsSizes: boolean;
  unit?: SizeUnit;
  /** Its place in the list of flows, once it has a value. */
  flow?: number;
}

export const omnet: TextFormat = {
  names: ['omnet'],
  recognises: (sample) =>
    sample.some((line) => DECLARATION.test(line)) ||
    (sample.some((line) => /^version \d\s*$/.test(line)) && sample.some((line) => /^run \S/.test(line))),
  open: (log) => lineSink(new VectorReader(log)),
};

/** Each vector is a flow. They record the same packets in different places, so they are never merged. */
class VectorReader implements LineReader {
  private readonly vectors = new Map<string, Vector>();
  private readonly filled: Vector[] = [];
  private declared?: Vector;
  private chosen?: Vector;

  constructor(private readonly log: EventLog) {
    log.flows.merges = false;
  }

  read(text: string, line: number): void {
    const cells = splitCells(text, ' ');
    if (/^\d+$/.test(cells[0])) this.readValue(cells, line);
    else if (cells[0] === 'vector') this.declare(cells);
    else if (cells[0] === 'attr' && cells[1] === 'unit' && this.declared) {
      this.declared.unit ??= ({ b: 'bit', B: 'B' } as const)[cells[2]];
    }
  }

  finish(): Trace {
    const { log, chosen, filled } = this;
    const sized = filled.filter(({ holdsSizes }) => holdsSizes);
    const candidates = sized.length > 0 ? sized : filled;
    if (log.options.flow === undefined && candidates.length > 1) {
      const listed = candidates.slice(0, MOST_LISTED).map(({ flow, name }) => `${flow} is ${quoted(name.slice(-60))}`);
      throw new TraceError(
        `Several vectors could be the packets: ${listed.join('; ')}${candidates.length > MOST_LISTED ? '; …' : ''}. ` +
          `Say which, as in \`--flow ${candidates[0].flow}\`.`,
        { needs: 'flow' },
      );
    }
    const hasSizes = !!chosen && this.unitOf(chosen) !== undefined;
    if (chosen) {
      const name = `The vector ${quoted(chosen.name.slice(-60))}`;
      const isStated = (log.options.sizeUnit ?? chosen.unit) !== undefined;
      const unit = isStated ? `in ${this.unitOf(chosen)}` : 'taken to be in bytes; `--size-unit bit` would change that';
      if (hasSizes) log.assumptions.push(`${name} holds the sizes, ${unit}.`);
      else log.warnings.push(`${name} gives only the times. If its values are sizes, give \`--size-unit B\`.`);
    }
    return log.finish({
      format: 'OMNeT++ vectors',
      needsCutting: false,
      amounts: hasSizes ? 'sizes' : undefined,
      timing: 'time',
    });
  }

  private declare([, id, module = '', name = '', columns = 'TV']: string[]): void {
    const words = wordsOf(name);
    const holdsSizes = SIZE.test(words) && !NOT_A_PACKET.test(words);
    this.declared = {
      name: `${module} ${name}`,
      columns,
      holdsSizes,
      unit: holdsSizes ? sizeUnitNamedBy(name) : undefined,
    };
    this.vectors.set(id, this.declared);
  }

  private unitOf({ holdsSizes, unit = 'B' }: Vector): SizeUnit | undefined {
    return this.log.options.sizeUnit ?? (holdsSizes ? unit : undefined);
  }

  private readValue(cells: string[], line: number): void {
    const vector = this.vectors.get(cells[0]);
    if (!vector) throw new TraceError(`Vector ${cells[0]} is not declared.`, { line });
    const [time, value] = ['T', 'V'].map((column) => Number(cells[1 + vector.columns.indexOf(column)]));
    const unit = this.unitOf(vector);
    const bytes = unit && value >= 0 && value < Infinity ? value * BYTES_IN[unit] : 0;
    vector.flow ??= this.filled.push(vector);
    if (!this.log.flows.admits(String(vector.flow), bytes, () => ({ protocol: vector.name }))) return;
    if (!this.chosen || (vector.holdsSizes && !this.chosen.holdsSizes)) {
      this.chosen = vector;
      this.log.dropEvents();
    }
    if (vector !== this.chosen) return;
    if (!Number.isFinite(time) || (unit && !(value >= 0 && value < Infinity))) {
      throw new TraceError(`${quoted(cells.join(' '))} has no valid time and size.`, { line });
    }
    this.log.add(time, bytes);
  }
}
