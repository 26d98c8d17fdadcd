// ffprobe's CSV names no field, but always prints those that it was asked for in one order:
//   packet: type, stream, pts, pts_time, dts, dts_time, duration, duration_time, size, pos, flags
//   frame:  type, stream, key_frame, pts, pts_time, pkt_dts, pkt_dts_time, best_effort_timestamp and its time,
//           durations, pkt_pos, pkt_size, and then width, height, pix_fmt, … or sample_fmt, …
import { sum } from '../../../engine/numerics/matrices.js';
import { TraceError } from '../../../engine/traces/trace.js';
import { decimalMarkOf, plainNumber, type DecimalMark } from '../../numbers.js';
import { splitCells, type Delimiter } from '../../table/cells.js';
import { isBlank, isComment } from '../../table/rows.js';
import { roleNamedBy } from '../headers.js';
import { lineSink, mostFit, StrayLines, type TextFormat } from '../text-sink.js';
import { rises } from '../time-order.js';
import { PacketList, secondsIn, type Fields } from './ffprobe-packets.js';

const NEXT = String.raw`"?[,;|\t] *"?`;
const ROW = new RegExp(
  String.raw`^"?(?:packet|frame|video|audio)${NEXT}(?:-?\d|N/A|video|audio|subtitle|data)|\d(?:${NEXT}N/A)*${NEXT}[K_][D_][C_]?"?(?:[,;|\t]|\s*$)`,
);
const OTHER_SECTION = /^"?(side_data|stream|format|program|chapter|subtitle)\b/;
const TYPE = /^(video|audio|subtitle|data|attachment|unknown)$/;
const FLAGS = /^[K_][D_]?[C_]?$/;
/** As ffprobe prints it, or as a spreadsheet saves it again. */
const TIME = /\.(\d{6}|\d*[1-9])|e-/i;
const MARK_LINES = 100;
const MOST_STREAMS = 64;

interface Row {
  section?: string;
  type?: string;
  /** Without the section and the type. */
  cells: string[];
}

/** The places of the fields in a row's cells. */
type Layout = Partial<Record<'stream_index' | 'pts_time' | 'dts_time' | 'size', number>>;

function rowIn(text: string, delimiter: Delimiter, mark: DecimalMark): Row | undefined {
  if (OTHER_SECTION.test(text) || isComment(text) || isBlank(text)) return undefined;
  const cells = splitCells(text, delimiter).map((cell) => plainNumber(cell, mark) || cell);
  const section = /^(packet|frame)$/.test(cells[0]) ? cells.shift() : undefined;
  const type = TYPE.test(cells[0] ?? '') ? cells.shift() : undefined;
  return /^(-?\d|N\/A)/.test(cells[0] ?? '') ? { section, type, cells } : undefined;
}

/** Of a row with all its fields, which the first word behind the numbers shows. */
function fullLayoutOf({ type, cells }: Row): Layout | undefined {
  const word = cells.findIndex((cell) => /^[a-z_]/i.test(cell) && cell !== 'N/A');
  if (!type) return undefined;
  if (FLAGS.test(cells[word] ?? ''))
    return word >= 9 ? { stream_index: 0, pts_time: 2, dts_time: 4, size: word - 2 } : undefined;
  const size = word - (type === 'video' ? 3 : 1);
  return size >= 11 ? { stream_index: 0, pts_time: 3, dts_time: 7, size } : undefined;
}

interface Column {
  index: number;
  values: number[];
  distinct: number;
}

/** Of the whole numbers behind the times: neither a position in the file, nor a duration or width, which hardly vary. */
function sizeCandidates(whole: Column[]): Column[] {
  const rising = whole.filter(({ values }) => values.length >= 6 && rises(values));
  // In few rows, or out of order, a position shows by growing to the sum of the sizes.
  const outgrows = ({ values }: Column, other: Column): boolean =>
    other.distinct > 1 && sum(values) > 2 * sum(other.values) && Math.max(...values) > sum(other.values) / 2;
  const positions =
    rising.length > 0 ? rising : whole.filter((column) => whole.some((other) => outgrows(column, other)));
  const rest = whole.filter((column) => !positions.includes(column));
  const most = Math.max(...rest.map(({ distinct }) => distinct));
  return rest.filter(({ distinct }) => 2 * distinct > most);
}

/** Of rows with some of the fields, from their order and the way that they run. */
function layoutOf(rows: Row[], skipped: number): Layout {
  const ends = rows.map(({ cells }) => cells.findIndex((cell) => !/^(-?\d|N\/A)/.test(cell)));
  const width = Math.min(...ends.map((end, i) => (end < 0 ? rows[i].cells.length : end)));
  const columns = Array.from({ length: width }, (_, index) => {
    const cells = rows.map((row) => row.cells[index]).filter((cell) => cell !== 'N/A');
    const isTime = cells.some((cell) => TIME.test(cell));
    const values = cells.map(secondsIn);
    return {
      index,
      values,
      isTime,
      isWhole: cells.length > 0 && !isTime,
      distinct: new Set(values).size,
    };
  });
  // A duration hardly varies.
  const times = columns.filter(
    ({ isTime, distinct, values }) => isTime && distinct >= Math.min(values.length, 4, values.length / 3 + 1),
  );
  const after = columns.findLast(({ isTime }) => isTime)?.index ?? -1;
  const whole = columns.filter(({ isWhole, index }) => isWhole && index > after);
  const sizes = sizeCandidates(whole);
  if (sizes.length > 1) {
    const places = sizes.map(({ index }) => index + skipped + 1);
    const time = times.length > 0 ? `time=${times[0].index + skipped + 1},` : '';
    throw new TraceError(
      `Several columns could be the size: ${places.join(', ')}. Say which, as in \`--columns ${time}size=${places[0]}\`, or let ffprobe write JSON.`,
      { needs: 'columns' },
    );
  }
  const small = columns.filter(
    ({ index, isWhole, values }) =>
      index < (times[0]?.index ?? sizes[0]?.index) &&
      isWhole &&
      values.every((value) => value >= 0 && value < MOST_STREAMS) &&
      !rises(values),
  );
  // In frames, a single such column may be key_frame.
  const hasStream =
    small[0]?.index === 0 &&
    (small.length > 1 ||
      rows[0].section === 'packet' ||
      rows.some(({ cells }) => cells.some((cell) => FLAGS.test(cell))));
  return {
    stream_index: hasStream ? 0 : undefined,
    pts_time: times[0]?.index,
    dts_time: times[1]?.index,
    size: sizes[0]?.index,
  };
}

function delimiterIn(sample: string[]): Delimiter {
  const row = sample.find((line) => ROW.test(line)) ?? '';
  return ([';', '\t', '|'] as const).find((each) => row.includes(each)) ?? ',';
}

export const ffprobeCsv: TextFormat = {
  names: ['ffprobe'],
  recognises(sample) {
    const delimiter = delimiterIn(sample);
    const above = sample.slice(
      0,
      Math.max(
        0,
        sample.findIndex((line) => ROW.test(line)),
      ),
    );
    // With a header it is a table.
    return (
      mostFit(sample, ROW, OTHER_SECTION) &&
      !above.some((line) => splitCells(line, delimiter).filter(roleNamedBy).length > 1)
    );
  },
  open(log, sample) {
    const delimiter = delimiterIn(sample);
    const mark = decimalMarkOf(sample.slice(0, MARK_LINES).flatMap((text) => splitCells(text, delimiter))) ?? '.';
    const rows = sample.flatMap((text) => rowIn(text, delimiter, mark) ?? []);
    const [packets, strays] = [new PacketList(log, 'ffprobe CSV'), new StrayLines()];
    const layouts = new Map<string, Layout>();
    const layoutFor = (row: Row): Layout => {
      const { section, type } = row;
      const alike = (): Row[] =>
        rows.filter((each) => each.section === section && (each.type === type || section !== 'frame'));
      const known =
        layouts.get(`${section} ${type}`) ??
        fullLayoutOf(row) ??
        layoutOf(alike().length > 0 ? alike() : [row], +!!section + +!!type);
      layouts.set(`${section} ${type}`, known);
      return known;
    };
    return lineSink({
      read(text, line) {
        const row = rowIn(text, delimiter, mark);
        if (!row) return OTHER_SECTION.test(text) ? undefined : strays.add(text, line);
        const fields: Fields = { codec_type: row.type };
        for (const [name, index] of Object.entries(layoutFor(row))) fields[name] = row.cells[index];
        packets.add(fields, line, row.section);
      },
      finish() {
        strays.report(log, 'ffprobe');
        return packets.finish();
      },
    });
  },
};
