import type { McsChoice, McsFormat } from './phy.js';

// Clauses 19 (802.11n) and 21 (802.11ac) are those of IEEE 802.11-2016; clause 27 is that of IEEE 802.11ax-2021, and
// clause 36 that of IEEE 802.11be-2024.

const MEGA = 1e6;

/** By MCS: coded bits a subcarrier, the code rate, and the non-HT reference rate of Table 10-7 in Mb/s. */
const SCHEMES = [
  [1, 1 / 2, 6],
  [2, 1 / 2, 12],
  [2, 3 / 4, 18],
  [4, 1 / 2, 24],
  [4, 3 / 4, 36],
  [6, 2 / 3, 48],
  [6, 3 / 4, 54],
  [6, 5 / 6, 54],
  [8, 3 / 4, 54],
  [8, 5 / 6, 54],
  [10, 3 / 4, 54],
  [10, 5 / 6, 54],
  [12, 3 / 4, 54],
  [12, 5 / 6, 54],
];

interface McsStandard {
  maxMcs: number;
  maxStreams: number;
  /** By width in MHz. */
  dataSubcarriers: Record<number, number>;
  /** In ns. */
  guardIntervals: number[];
  /** In ns, without the guard interval. */
  symbol: number;
}

/** Tables 19-6, 21-5 and 27-12, and clause 36.3.10. */
export const MCS_STANDARDS: Record<McsChoice['standard'], McsStandard> = {
  n: { maxMcs: 7, maxStreams: 4, dataSubcarriers: { 20: 52, 40: 108 }, guardIntervals: [400, 800], symbol: 3200 },
  ac: {
    maxMcs: 9,
    maxStreams: 8,
    dataSubcarriers: { 20: 52, 40: 108, 80: 234, 160: 468 },
    guardIntervals: [400, 800],
    symbol: 3200,
  },
  ax: {
    maxMcs: 11,
    maxStreams: 8,
    dataSubcarriers: { 20: 234, 40: 468, 80: 980, 160: 1960 },
    guardIntervals: [800, 1600, 3200],
    symbol: 12800,
  },
  be: {
    maxMcs: 13,
    maxStreams: 8,
    dataSubcarriers: { 20: 234, 40: 468, 80: 980, 160: 1960, 320: 3920 },
    guardIntervals: [800, 1600, 3200],
    symbol: 12800,
  },
};

/** Clause 21.5 marks these "not valid": the streams, by `MHz/MCS`. Their bits do not divide among the encoders. */
const VHT_INVALID_STREAMS: Record<string, number[] | undefined> = {
  '20/9': [1, 2, 4, 5, 7, 8],
  '80/6': [3, 7],
  '80/9': [6],
  '160/9': [3],
};

/** Tables 19-13, 21-13 and clause 27.3.11.10: long training fields, for 1 … 8 streams. */
const TRAINING_FIELDS = [1, 2, 4, 4, 6, 6, 8, 8];

const megahertz = ({ width }: McsChoice): number => width / MEGA;
const guardNanoseconds = ({ guardInterval }: McsChoice): number => Number((guardInterval * 1e9).toPrecision(12));
const alternatives = (values: unknown[]): string => `${values.slice(0, -1).join(', ')} or ${values.at(-1)}`;

/** Why the standard has no such transmission, with the setting to blame. */
export function mcsProblem(choice: McsChoice): { setting: keyof McsChoice; message: string } | undefined {
  const { standard, mcs, streams } = choice;
  const { maxMcs, maxStreams, dataSubcarriers, guardIntervals } = MCS_STANDARDS[standard];
  const name = `802.11${standard}`;
  if (!Number.isInteger(mcs) || mcs < 0 || mcs > maxMcs) {
    return { setting: 'mcs', message: `${name} has MCS 0 to ${maxMcs}.` };
  }
  if (!Number.isInteger(streams) || streams < 1 || streams > maxStreams) {
    return { setting: 'streams', message: `${name} has 1 to ${maxStreams} streams.` };
  }
  if (!(megahertz(choice) in dataSubcarriers)) {
    return { setting: 'width', message: `${name} has channels of ${alternatives(Object.keys(dataSubcarriers))} MHz.` };
  }
  if (!guardIntervals.includes(guardNanoseconds(choice))) {
    return { setting: 'guardInterval', message: `${name} has guard intervals of ${alternatives(guardIntervals)} ns.` };
  }
  if (standard === 'ac' && VHT_INVALID_STREAMS[`${megahertz(choice)}/${mcs}`]?.includes(streams)) {
    const combination = `MCS ${mcs} at ${megahertz(choice)} MHz with ${streams} stream${streams === 1 ? '' : 's'}`;
    return { setting: 'mcs', message: `${name} has no ${combination}. MCS ${mcs - 1} is the next one down.` };
  }
  return undefined;
}

/** Clause 10.7.10: the clause 17 rate that stands for an MCS when the rate of a response is chosen. */
export function referenceRate(mcs: number): number {
  return SCHEMES[mcs][2] * MEGA;
}

/** Whether it has the long symbols, resource units and BSS colours that came with 802.11ax. */
export function isHighEfficiency(choice: McsChoice | undefined): boolean {
  return choice?.standard === 'ax' || choice?.standard === 'be';
}

/** On the whole channel, or on a resource unit that has fewer `subcarriers` for data. */
export function mcsFormatOf(
  choice: McsChoice,
  subcarriers?: number,
  preambleTime = preambleOf(choice) / MEGA,
): McsFormat {
  const { dataSubcarriers, symbol } = MCS_STANDARDS[choice.standard];
  const [bitsPerSubcarrier, codeRate] = SCHEMES[choice.mcs];
  const codedBits = (subcarriers ?? dataSubcarriers[megahertz(choice)]) * bitsPerSubcarrier * choice.streams;
  // Every code rate is a whole number of twelfths, so this product is exact wherever it is whole.
  const bitsPerSymbol = (codedBits * Math.round(codeRate * 12)) / 12;
  // With a spread, each format could get a layout of its own, which slows the simulators.
  const { standard, mcs, width, streams, guardInterval, preamble } = choice;
  return {
    standard,
    mcs,
    width,
    streams,
    guardInterval,
    preamble,
    preambleTime,
    symbolTime: (symbol + guardNanoseconds(choice)) / 1e9,
    bitsPerSymbol,
    serviceAndTailBits: 16 + 6 * encodersOf(choice, codedBits, bitsPerSymbol),
  };
}

/**
 * In µs. Clause 27.3.11.8: HE-SIG-B has a common field, and 21 bits a user with a CRC and a tail after every two. From
 * 40 MHz on two content channels share the users. It goes on 52 subcarriers, at the slowest user's MCS and at most at
 * MCS 5. EHT-SIG is timed alike, as in ns-3.
 */
export function userSignalTime(width: number, users: number, slowestMcs: number): number {
  const common = 10 + (width <= 40e6 ? 8 : (8 * width) / 40e6 + 1);
  const listed = width > 20e6 ? Math.ceil(users / 2) : users;
  const scheme = SCHEMES[Math.min(slowestMcs, 5)];
  return 4 * Math.ceil((common + 21 * listed + 10 * Math.ceil(listed / 2)) / Math.round(52 * scheme[0] * scheme[1]));
}

/**
 * In µs: equations (19-90), (21-109) and (27-136), for the HT-mixed, VHT and HE SU formats. ns-3.37 leaves out
 * VHT-SIG-B, and takes an HE-LTF to last 8 µs, which it does only with a guard interval of 1.6 µs.
 */
function preambleOf(choice: McsChoice): number {
  const legacy = 20;
  const signalAndShortTraining = 8 + 4;
  const trainingFields = TRAINING_FIELDS[choice.streams - 1];
  const exact = choice.preamble === 'standard';
  if (isHighEfficiency(choice)) {
    const repeatedSignal = 4;
    const guard = guardNanoseconds(choice) / 1000;
    const trainingField = exact ? (guard === 3.2 ? 12.8 : 6.4) + guard : 8;
    const ehtSignal = choice.standard === 'be' ? userSignalTime(choice.width, 1, choice.mcs) : 0;
    return legacy + repeatedSignal + signalAndShortTraining + ehtSignal + trainingFields * trainingField;
  }
  const signalB = exact && choice.standard === 'ac' ? 4 : 0;
  return legacy + signalAndShortTraining + trainingFields * 4 + signalB;
}

/**
 * The convolutional encoders of the rate tables in clauses 19.5 and 21.5. With the short guard interval one carries
 * up to 300 Mb/s in 802.11n and 600 Mb/s in 802.11ac, and each must get a whole number of data and coded bits.
 */
function encodersOf({ standard }: McsChoice, codedBits: number, dataBits: number): number {
  if (standard === 'ax' || standard === 'be') return 1;
  if (standard === 'n') return dataBits > 1080 ? 2 : 1;
  let encoders = Math.ceil(dataBits / 2160);
  while (dataBits % encoders !== 0 || codedBits % encoders !== 0) encoders++;
  return encoders;
}
