import type { Network } from '../../../engine/wifi/network.js';
import { simulatorEventRate, simulatorObjection } from '../../../engine/wifi/simulator/limits.js';
import { simulateNetwork, simulateWithTimeline } from '../../../engine/wifi/simulator/simulate.js';
import type { Method, SimulatedMethod } from '../../subject.js';

const simulation: SimulatedMethod<Network> = {
  name: 'simulation',
  meaning: 'Plays every frame by the rules of the DCF and EDCA, with no approximation of the contention',
  assumptions: [
    'One collision domain: every station hears every other, and overlapping frames are all lost',
    'Fixed rates and single-user transmission, with no beacons or other management frames',
    'Channel errors are independent, and strike data frames only',
  ],
  objection: simulatorObjection,
  eventRate: simulatorEventRate,
  simulate(network, settings, { curves, figure }) {
    if (!figure) return { measurements: simulateNetwork(network, settings, curves) };
    const { measurements, timeline } = simulateWithTimeline(network, settings, curves);
    return { measurements, figure: timeline.spans.length > 0 ? timeline : undefined };
  },
};

export const simulations: Method<Network>[] = [simulation];
