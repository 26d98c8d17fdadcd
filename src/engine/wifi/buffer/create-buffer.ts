import { AggregatingBuffer } from './aggregating-buffer.js';
import { PlainBuffer } from './plain-buffer.js';
import type { BufferParts, TransmitBuffer } from './transmit-buffer.js';

export function createBuffer(parts: BufferParts): TransmitBuffer {
  const { aggregation } = parts.plan.group;
  return aggregation ? new AggregatingBuffer(parts, aggregation) : new PlainBuffer(parts);
}
