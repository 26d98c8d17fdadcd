import { plainNumber, type DecimalMark } from '../numbers.js';

const DAY = 86_400;
const TIME_OF_DAY = /^(?:(.{6,30}?)[T ,]+)?(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([AP]M)? ?(.{0,40})$/i;
/** Wireshark's seconds "with hours and minutes", as in `1h 2m 3.5s`. */
const SPAN = /^(?:(\d{1,6})h )?(?:(\d{1,2})m )?(\d{1,2}[.,]\d{1,9})s$/;
const ZONE = /^(?:UTC|GMT)?([+-])(\d\d):?(\d\d)?$/;

export function isClockTime(cell: string): boolean {
  if (SPAN.test(cell)) return true;
  const parts = cell.length < 100 && TIME_OF_DAY.exec(cell);
  return !!parts && (ZONE.test(parts[7]) || /^[a-z .]*$/i.test(parts[7])) && daysOf(parts[1]).length > 0;
}

/** The days since 1970 that a date may mean. One like 01/02/2024 has two. */
function daysOf(date: string | undefined): number[] {
  if (date === undefined) return [0];
  const [, ordinalYear, ordinal] = /^(\d{4})\/(\d{3})$/.exec(date) ?? [];
  if (ordinal) return [Date.UTC(+ordinalYear, 0, +ordinal) / 1000 / DAY];
  const numbers = /^(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})$/.exec(date)?.slice(1).map(Number);
  if (!numbers) return [Date.parse(`${date} UTC`) / 1000 / DAY].filter((day) => /[a-z]{3}/i.test(date) && day >= 0);
  const [a, b, c] = numbers;
  const year = c < 100 ? 2000 + c : c;
  const readings =
    a > 31
      ? [numbers]
      : [
          [year, b, a],
          [year, a, b],
        ];
  return readings.filter(([, month]) => month <= 12).map(([y, month, day]) => Date.UTC(y, month - 1, day) / 1000 / DAY);
}

/**
 * Reads a column of instants, as numbers or as dates and times of day. They are counted from the whole part of the
 * first, since a double has no room for the nanoseconds of a time since 1970.
 */
export class Clock {
  private origin?: number;
  private date?: string;
  private day = 0;
  private latest = 0;

  constructor(private readonly mark: DecimalMark) {}

  /** NaN if the cell is not a time. */
  read(cell: string): number {
    const text = plainNumber(cell, this.mark);
    if (text === '') return isClockTime(cell) ? this.readTimeOfDay(cell) : NaN;
    const value = parseFloat(text);
    this.origin ??= Math.abs(value) < 1e6 || !Number.isFinite(value) ? 0 : Math.trunc(value);
    const parts = this.origin !== 0 && /^(\d+)(\.\d*)?$/.exec(text);
    if (!parts) return value - this.origin;
    const whole = value < 2 ** 53 ? Number(parts[1]) - this.origin : Number(BigInt(parts[1]) - BigInt(this.origin));
    return whole + Number(`0${parts[2] ?? ''}`);
  }

  private readTimeOfDay(cell: string): number {
    const span = SPAN.exec(cell);
    if (span) return 3600 * Number(span[1] ?? 0) + 60 * Number(span[2] ?? 0) + Number(span[3].replace(',', '.'));
    const [, date, hours, minutes, seconds = '0', fraction = '0', half, zone] = TIME_OF_DAY.exec(cell) ?? [];
    const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
    const [, sign = '+', zoneHours = 0, zoneMinutes = 0] = ZONE.exec(zone) ?? [];
    const offset = Number(`${sign}1`) * (3600 * Number(zoneHours) + 60 * Number(zoneMinutes));
    const second = 3600 * hour + 60 * Number(minutes) + Number(seconds) - offset;
    if (date !== this.date) this.changeDate(date);
    else if (date === undefined && second < this.latest - DAY / 2) this.day++;
    this.latest = second;
    this.origin ??= this.day * DAY + second;
    return this.day * DAY + second - this.origin + Number(`0.${fraction}`);
  }

  /** Only the days between two dates matter. Of the ways to read them, the one with the fewest is taken. */
  private changeDate(date: string | undefined): void {
    const before = this.date === undefined ? [this.day] : daysOf(this.date);
    const steps = daysOf(date).flatMap((day) => before.map((earlier) => day - earlier));
    this.day += steps.reduce((least, step) => (Math.abs(step) < Math.abs(least) ? step : least));
    this.date = date;
  }
}
