import { playNetwork } from '../../../engine/wifi/kernels.js';
import type { Network } from '../../../engine/wifi/network.js';
import { simulatorEventRate, simulatorObjection } from '../../../engine/wifi/simulator/limits.js';
import type { Method, SimulatedMethod } from '../../subject.js';

export const MAP_MEANING =
  'The floor plan: nodes, flows, who is hidden from whom, and each station coloured by a metric';

const simulation: SimulatedMethod<Network> = {
  name: 'simulation',
  meaning: 'Plays every frame by the rules of the DCF and EDCA, with no approximation of the contention',
  assumptions: [
    'Without `pathLoss`, frames that overlap at a receiver are all lost; with it, errors follow the SINR, with no fading',
    'Nobody moves, each pair keeps one rate, and there are no beacons or other management frames',
    "A group's own error rate strikes data frames only, each on its own",
  ],
  figures: {
    timeline: 'A few milliseconds of the first run, with a lane for each station',
    map: MAP_MEANING,
  },
  objection: simulatorObjection,
  eventRate: simulatorEventRate,
  simulate(network, settings, { curves, figure, plotted }) {
    const drawn = { timeline: figure, map: figure && plotted?.includes('map') };
    const { measurements, warnings, timeline, map } = playNetwork(network, settings, curves, drawn);
    return {
      measurements,
      ...(warnings.length > 0 && { warnings }),
      ...(timeline && timeline.spans.length > 0 && { figure: timeline }),
      ...(map && { figures: [map] }),
    };
  },
};

export const simulations: Method<Network>[] = [simulation];
