import { sum } from '../../../numerics/matrices.js';
import type { Network } from '../../network.js';

/** Under this contention window, rivals' attempts are far from independent, which every model assumes them to be. */
export const LEAST_WINDOW = 3;

export function hasTinyWindows({ groups }: Network): boolean {
  const tiny = groups.some(({ count, queues }) => count > 0 && queues.some(({ cwMin }) => cwMin < LEAST_WINDOW));
  return tiny && sum(groups.map(({ count, queues }) => count * queues.length)) > 1;
}
