import { meanFrameRate, withFrameRate, type MarkovSource, type Source } from '../traffic/source.js';

/** The source as a BMAP: itself, or the one that stands in for its pictures, at their present rate. */
export function markovFormOf(source: Source): MarkovSource | undefined {
  if (source.kind === 'bmap') return source;
  if (source.kind !== 'pictures' || !source.standIn) return undefined;
  const standIn: MarkovSource = { kind: 'bmap', D: source.standIn, loadScales: 'time' };
  return withFrameRate(standIn, meanFrameRate(source)) as MarkovSource;
}
