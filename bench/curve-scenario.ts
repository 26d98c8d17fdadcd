import { readFileSync } from 'node:fs';

export const VIDEO = readFileSync('samples/bursty-video.wlan', 'utf8');

/** The video sample as one meanField curve of 20 points. */
export function curveScenario(payloadBytes: number): string {
  return VIDEO.replace('to 0.6 Mbps step 0.05 Mbps', 'to 0.575 Mbps step 0.025 Mbps')
    .replace(/sweep maxBatch.*/, '')
    .replace('refined, simulation', 'meanField')
    .replace('500 B', `${payloadBytes} B`);
}

/** The video sample as it is, two curves of 11 points, by its model alone. */
export function defaultModelScenario(payloadBytes: number): string {
  return VIDEO.replace('refined, simulation', 'refined').replace('500 B', `${payloadBytes} B`);
}
