import type { Network } from '../../../engine/wifi/network.js';
import type { Method } from '../../subject.js';

export const refinedModels: Method<Network>[] = [];
