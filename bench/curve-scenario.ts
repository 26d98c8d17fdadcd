import { readFileSync } from 'node:fs';

export const VIDEO = readFileSync('samples/bursty-video.wlan', 'utf8');

/** The video sample as one meanField curve of 20 points. */
export function curveScenario(payloadBytes: number): string {
  return VIDEO.replace('to 0.6 Mbps step 0.05 Mbps', 'to 0.575 Mbps step 0.025 Mbps')
    .replace(/sweep maxBatch.*/, '')
    .replace('refined, simulation', 'meanField')
    .replace('500 B', `${payloadBytes} B`);
}
