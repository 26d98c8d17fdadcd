import type { Trace } from '../../engine/traces/trace.js';
import { isBlank, isComment, RowSplitter, type Line } from '../table/rows.js';
import type { EventLog } from './event-log.js';
import { layoutOf } from './table-layout.js';
import { RowReader } from './table-rows.js';
import { shapeOf } from './table-shape.js';
import { refuseLine, type TextSink } from './text-sink.js';

/** The layout is found from this many rows, or characters, at the start. */
const SAMPLE_ROWS = 1000;
const SAMPLE_CHARACTERS = 500_000;
const LONGEST_HEADER = 10_000;

/** Reads delimited text: it holds the first lines back until they show the layout, and streams the rest. */
export class TableReader implements TextSink {
  private readonly lines = new RowSplitter((text, line) => this.takeLine(text, line), refuseLine);
  private readonly sample: Line[] = [];
  private sampleRows = 0;
  private sampleCharacters = 0;
  private rows?: RowReader;

  constructor(private readonly log: EventLog) {}

  write(text: string): void {
    this.lines.write(text);
  }

  finish(isCut: boolean): Trace {
    this.lines.finish(isCut);
    return (this.rows ?? this.start()).finish();
  }

  private takeLine(text: string, line: number): void {
    if (this.rows) this.rows.read(text, line);
    else if (!isBlank(text)) this.hold({ text, line });
  }

  private hold(line: Line): void {
    if (isComment(line.text)) {
      if (this.sample.length < 2 * SAMPLE_ROWS && line.text.length < LONGEST_HEADER) this.sample.push(line);
      return;
    }
    this.sample.push(line);
    this.sampleCharacters += line.text.length;
    if (++this.sampleRows >= SAMPLE_ROWS || this.sampleCharacters >= SAMPLE_CHARACTERS) this.start();
  }

  private start(): RowReader {
    const shape = shapeOf(this.sample, this.log.options.columns);
    const rows = (this.rows = new RowReader(shape, layoutOf(shape, this.log), this.log));
    for (const { text, line } of this.sample) if (line >= shape.firstDataLine) rows.read(text, line);
    return rows;
  }
}
