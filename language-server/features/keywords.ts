/** What each keyword is for, with an example. */
const KEYWORDS: Record<string, [meaning: string, example: string] | undefined> = {
  import: [
    "Brings in another file's declarations, but not its studies. The path is relative to this file",
    'import "cells.wlan"',
  ],
  param: ['Names a value, which a study may sweep and `--set` may replace', 'param load = 0.3 Mbps'],
  phy: ['Names a physical layer', 'phy wifi = dot11ax { mcs = 7 }'],
  traffic: ['Names an arrival process', 'traffic data = poisson { rate = 40 /s }'],
  system: ['Names a queue, a multiplexer or a ready system', 'system server = queue { … }'],
  network: ['Declares stations and the channel that they share', 'network cell { phy = dot11a, stations all { … } }'],
  extends: [
    'Makes a variant: the same, with these properties changed. A member of the same name is changed likewise, and a new one is added',
    'network polite extends office { stations laptops { cwMin = 63 } }',
  ],
  ctmc: ['Declares a Markov chain in continuous time', 'ctmc line { state n in 0..3, when n < 3: 1 /s -> n = n + 1 }'],
  dtmc: ['Declares a Markov chain in discrete time', 'dtmc tries { state k in 0..3, when k < 3: 0.3 -> k = k + 1 }'],
  state: [
    'A whole-number variable of a chain, with its range. It starts at its lowest value, or at the one after `=`',
    'state n in 0..10 = 3',
  ],
  when: [
    'A rule of a chain: while the guard holds, the updates happen at this rate or with this probability',
    'when n > 0: 2 /s -> n = n - 1',
  ],
  measure: [
    'In a chain, the long-run average of an expression of the state, or a value computed from other measures. In a study, a metric derived from others, which a simulation evaluates in each run',
    'measure delivery = 1 - loss',
  ],
  study: [
    'Says what to compute of a network, a system, a chain or a traffic',
    'study growth of cell { sweep all.count in 1..10 }',
  ],
  of: [
    'What is studied. Several subjects share the charts, and their rows differ in `variant`',
    'study crowding of office, polite { }',
  ],
  sweep: [
    'Repeats the study for each value of a parameter, or of a property named by its path. The first sweep is the x axis, and further ones make series',
    'sweep laptops.count in 0..6\nsweep (x, y) in [[1, 2], [3, 4]]',
  ],
  from: ['The first value of a range', 'sweep load from 1 Mbps to 9 Mbps step 2 Mbps'],
  to: ['The last value of a range, which is included', 'sweep load from 1 Mbps to 9 Mbps step 2 Mbps'],
  step: [
    'The distance between the values of a range. Without it, that is 1 in the unit of the ends',
    'sweep size from 200 B to 2000 B step 200 B',
  ],
  points: ['So many evenly spaced values, both ends included', 'sweep load from 1 Mbps to 4 Mbps points 7'],
  log: ['Spaces the points by equal factors', 'sweep buffer from 10 to 1000 points 5 log'],
  in: ['The values to take: a list, or a range with both ends included', 'sweep mcs in [0, 4, 7]\nsweep n in 1..10'],
  plot: [
    'Chooses charts: of a metric, of one subject, or of one metric against another. Settings in braces make them one figure',
    'plot loss, phones.delay\nplot delay vs throughput { title = "Delay", yScale = log }',
  ],
  vs: ['Puts another metric, or another of the sweeps, on the x axis', 'plot phones.delay vs total.throughput'],
  expect: [
    'A condition that must hold at every point, for every method that gives its metrics',
    'expect throughput > 0.9 * offered && loss < 1%',
  ],
  within: ['The tolerance of `~`: relative with `%`, and absolute without', 'expect delay ~ 5 ms within 2%'],
  maximize: [
    'Finds the largest value of a parameter that keeps a condition; or, with `over`, the values that make a metric largest',
    'maximize calls in 1..200 while delay < 20 ms && loss < 1%\nmaximize throughput over all.cwMin in [15, 63, 255]',
  ],
  minimize: [
    'With `over`, finds the values that make a metric smallest; or else the smallest value of a parameter that keeps a condition',
    'minimize phones.delay over laptops.cwMin in [15, 63, 255] while laptops.loss < 1%\nminimize all.buffer in 1..500 while loss < 1%',
  ],
  over: [
    'The parameters or properties that a search chooses, with commas between them',
    'minimize delay over all.cwMin in [15, 63], maxAttempts in 1..7',
  ],
  while: [
    'The condition of a search. A simulation must keep it over its whole 95% interval',
    'maximize calls in 1..200 while delay < 20 ms && loss < 1%',
  ],
  infinite: ['No limit, where a property allows that', 'maxAttempts = infinite'],
};

export function aboutKeyword(word: string): string | undefined {
  const entry = Object.hasOwn(KEYWORDS, word) ? KEYWORDS[word] : undefined;
  return entry && `${entry[0]}.\n\n\`\`\`wlan\n${entry[1]}\n\`\`\``;
}
