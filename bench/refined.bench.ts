import { solveRefined } from '../src/engine/wifi/models/refined/refined.js';
import { dot11b } from '../src/engine/wifi/phy/standards.js';
import { atLoad, flow, network, onOff, poisson, stations, video } from './accuracy/networks.js';
import { medianMilliseconds, report } from './measure.js';

const phy = dot11b({ dataRate: 11e6 });
const cameras = (count: number, buffer: number): ReturnType<typeof stations> =>
  stations(phy, count, buffer, flow('video', video(3), 500));
const phones = stations(phy, 4, 50, flow('voice', onOff(0.352, 0.65), 200));
const laptops = stations(phy, 4, 50, flow('data', poisson(), 1500));

const cases = [
  { what: '10 stations, 3 phases, buffer 50', groups: [cameras(10, 50)], target: { atMost: 100 } },
  { what: '50 stations, 3 phases, buffer 100', groups: [cameras(50, 100)] },
  { what: '10 stations, 3 phases, buffer 500', groups: [cameras(10, 500)] },
  { what: '4 stations each of video, voice and data, buffer 50', groups: [cameras(4, 50), phones, laptops] },
];
// The compiler takes some fifteen solutions to settle, and a short study meets the slower ones before that.
const typical = atLoad(network(cases[0].groups), 0.9);
const solveTypical = (): unknown => solveRefined(typical);
report(`refined: ${cases[0].what}, first call`, medianMilliseconds(solveTypical, 1, 0), 'ms');
report(`refined: ${cases[0].what}, next 15 calls`, medianMilliseconds(solveTypical, 15, 0), 'ms');

for (const { what, groups, target } of cases) {
  const cell = atLoad(network(groups), 0.9);
  const time = medianMilliseconds(() => solveRefined(cell));
  report(`refined: ${what}, warm`, time, 'ms', target);
}
