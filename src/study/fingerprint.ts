import { createHash } from 'node:crypto';

/** Traces are large and never change, so each is hashed once. */
const arrayFingerprints = new WeakMap<ArrayBufferView, string>();

function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

function stand(_key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  if (!ArrayBuffer.isView(value)) return value;
  const known =
    arrayFingerprints.get(value) ?? sha256(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  arrayFingerprints.set(value, known);
  return known;
}

/** A hash of plain data, typed arrays and infinities included. */
export function fingerprint(data: unknown): string {
  return sha256(JSON.stringify(data, stand));
}
