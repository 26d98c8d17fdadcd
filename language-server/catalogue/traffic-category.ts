import { BmapStatistics } from '../../src/engine/traffic/bmap-statistics.js';
import { phaseProbabilities, type Bmap } from '../../src/engine/traffic/bmap.js';
import { largestPictureBits } from '../../src/engine/traffic/pictures.js';
import { meanFrameRate, type Source } from '../../src/engine/traffic/source.js';
import { formatNumber, formatQuantity } from '../../src/study/units.js';
import type { Category, Facts } from './kind.js';

const MOST_LISTED_PHASES = 12;

function markovFacts(D: Bmap): Facts {
  const statistics = new BmapStatistics(D);
  const { rate, batchRate, scv } = statistics;
  const shares = phaseProbabilities(D).map((share) => formatNumber(share, 3));
  const batches: Facts = [['Batches', `${formatNumber(rate / batchRate)} frames on average, ${D.length - 1} at most`]];
  return [
    ['Batch rate', `${formatNumber(batchRate)} /s`],
    ...(D.length > 2 ? batches : []),
    shares.length > MOST_LISTED_PHASES ? ['Phases', String(shares.length)] : ['Phase probabilities', shares.join(', ')],
    ['Mean gap', formatQuantity(1 / batchRate, 's')],
    ['SCV of the gaps', formatNumber(scv)],
    ['Lag-1 correlation', formatNumber(Number(statistics.autocorrelation(1).toFixed(12)))],
    ['IDC limit', formatNumber(statistics.idcLimit())],
  ];
}

function describe(source: Source): Facts {
  if (source.kind === 'saturated') return [['Rate', 'always has a frame to send']];
  if (source.kind === 'pictures') {
    return [
      ['Mean picture', formatQuantity(source.meanBits, 'bit')],
      ['Largest picture', formatQuantity(largestPictureBits(source), 'bit')],
      ['Interval', formatQuantity(source.interval, 's')],
    ];
  }
  return [
    ['Rate', `${formatNumber(meanFrameRate(source))} frames/s`],
    ...(source.kind === 'bmap' ? markovFacts(source.D) : []),
  ];
}

export const TRAFFIC: Category<Source> = { name: 'traffic', describe };
