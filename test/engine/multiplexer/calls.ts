import { geometricSizes, miniSources, type Multiplexer } from '../../../src/engine/multiplexer/multiplexer.js';

/** Wang's calls: sections 5.6 and 5.7. */
export function wang(
  calls: { video?: number; voice?: number; data?: number },
  rest: Partial<Multiplexer> = {},
): Multiplexer {
  const { video = 0, voice = 0, data = 0 } = calls;
  return {
    time: 'discrete',
    link: { utilization: 0.8 },
    cellSize: 424,
    buffer: 50,
    voice: { count: voice, rate: 1 / 0.006, turnOn: 1 / 0.65, turnOff: 1 / 0.352 },
    video: miniSources(video, 3.9e6 / 384, 1.73e6 / 384, 3.9, 10),
    data: { rate: (data * 20) / 3, ...geometricSizes(5) },
    ...rest,
  };
}
