import { BmapStatistics } from './bmap-statistics.js';
import { MeasuredStatistics } from './measured-statistics.js';
import { memoryTime } from './memory-time.js';
import { framesPerPicture, meanBatch } from './pictures.js';
import { meanFrameRate, type Source } from './source.js';
import { batchDispersion } from './statistics.js';
import { longestWindow } from './time-scales.js';

/**
 * How many frames come in one clump: the index of dispersion for long windows. A periodic source has none of its own,
 * and takes the size of the batch that a frame finds itself in.
 */
export function clumpSize(source: Source): number {
  if (source.kind === 'saturated' || meanFrameRate(source) === 0) return 1;
  if (source.kind === 'bmap') return new BmapStatistics(source.D).idcLimit();
  if (source.kind === 'trace') return new MeasuredStatistics(source).idc(longestWindow(source)) ?? source.gaps.length;
  const batch = source.kind === 'cbr' ? (source.batch ?? [1]) : framesPerPicture(source);
  return meanBatch(batch) + batchDispersion(batch) * (1 + (2 * memoryTime(source)) / source.interval);
}
