import { sum, sumOfRows } from '../../src/engine/numerics/matrices.js';
import { unreachablePair } from '../../src/engine/numerics/stationary.js';
import {
  balanced,
  batchRate,
  bmapFromMmpp,
  bmapFromOnOff,
  bmapFromPoisson,
  type Bmap,
} from '../../src/engine/traffic/bmap.js';
import type { Source } from '../../src/engine/traffic/source.js';
import { fail } from '../compile/problem.js';
import { RATE, TIME } from './dimensions.js';
import { defineKind, required, type BuildContext, type PropertyType } from './kind.js';
import { checkRowSums, generator, perSecond, squareMatrix, type WrittenGenerator } from './matrix-types.js';
import { list, quantity } from './property-types.js';
import { batch, geometric, markovSource, MAX_PHASES } from './traffic-batches.js';
import { TRAFFIC } from './traffic-category.js';
import { durationKinds } from './traffic-durations.js';
import { modelKinds } from './traffic-models.js';
import { cbr, pictures } from './traffic-periodic.js';

export { TRAFFIC };

function checkLively<N extends string>(D: Bmap, context: BuildContext<N>, phases: N, arrivals: N): void {
  const pair = unreachablePair(sumOfRows(D));
  if (pair)
    context.fail(phases, `The phases are reducible: phase ${pair[0] + 1} never leads to phase ${pair[1] + 1}.`, {
      code: 'reducible',
    });
  if (batchRate(D) === 0) context.fail(arrivals, 'This traffic never has an arrival.');
}

const poisson = defineKind({
  name: 'poisson',
  category: TRAFFIC,
  meaning: 'Arrivals at a constant rate, without memory',
  properties: { rate: required(quantity(RATE), 'Arrivals a second'), batch },
  build: (values, context) => markovSource(bmapFromPoisson(values.rate), values.batch, 'arrivals', context),
});

const mmpp = defineKind({
  name: 'mmpp',
  category: TRAFFIC,
  meaning: 'Poisson arrivals whose rate follows the phase of a Markov chain',
  properties: {
    switching: required(generator(MAX_PHASES), 'The generator of the phases'),
    rates: required(list(perSecond, { label: 'a list of rates per second' }), 'The arrival rate in each phase'),
    batch,
  },
  build({ switching, rates, batch: sizes }, context) {
    const phases = switching.rates.length;
    if (rates.length !== phases) {
      context.fail('rates', `\`switching\` has ${phases} phases, but \`rates\` has ${rates.length}.`, {
        code: 'shape',
      });
    }
    checkRowSums(switching, context, ['switching']);
    const D = bmapFromMmpp(switching.rates, rates);
    checkLively(D, context, 'switching', 'rates');
    return markovSource(D, sizes, 'arrivals', context);
  },
});

const onOff = defineKind({
  name: 'onOff',
  category: TRAFFIC,
  meaning: 'Poisson arrivals during exponential on periods, and none in between',
  properties: {
    rate: required(quantity(RATE), 'Arrivals a second while on'),
    on: required(quantity(TIME), 'The mean on period'),
    off: required(quantity(TIME), 'The mean off period'),
    batch,
  },
  build: ({ rate, on, off, batch: sizes }, context) =>
    markovSource(bmapFromOnOff(rate, on, off), sizes, 'arrivals', context),
});

const bmapMatrices: PropertyType<{ D0: WrittenGenerator; arrivals: Bmap }> = {
  label: 'a list of square matrices [D0, D1, …] of rates per second, where `_` balances a row',
  isList: true,
  read(value, reader) {
    if (value.type !== 'list') return reader.reject(value, bmapMatrices);
    if (value.items.length < 2) fail(value.node, 'shape', 'A BMAP needs at least two matrices, D0 and D1.');
    const D0 = generator(MAX_PHASES).read(value.items[0], { ...reader, what: 'D0' });
    const phases = D0.rates.length;
    const arrivals = value.items.slice(1).map((item, k) => {
      const Dk = squareMatrix(perSecond, MAX_PHASES).read(item, { ...reader, what: `D${k + 1}` });
      return Dk.length === phases
        ? Dk
        : fail(item.node, 'shape', `D0 is ${phases} × ${phases}, but D${k + 1} is ${Dk.length} × ${Dk.length}.`);
    });
    return { D0, arrivals };
  },
};

const bmap = defineKind({
  name: 'bmap',
  category: TRAFFIC,
  meaning: 'A batch Markovian arrival process',
  properties: { D: required(bmapMatrices, 'Dk holds the transitions that bring k frames'), batch },
  build({ D: { D0, arrivals }, batch: sizes }, context) {
    checkRowSums(D0, context, ['D', 0], (row) => sum(arrivals.map((Dk) => sum(Dk[row]))));
    const D = balanced([D0.rates, ...arrivals]);
    checkLively(D, context, 'D', 'D');
    return markovSource(D, sizes, 'time', context);
  },
});

const saturated = defineKind({
  name: 'saturated',
  category: TRAFFIC,
  meaning: 'Always has a frame to send',
  properties: {},
  build: (): Source => ({ kind: 'saturated' }),
});

export const trafficKinds = [
  poisson,
  mmpp,
  onOff,
  bmap,
  cbr,
  pictures,
  saturated,
  ...modelKinds,
  ...durationKinds,
  geometric,
];
