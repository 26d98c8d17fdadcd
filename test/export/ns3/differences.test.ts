import { expect, it } from 'vitest';
import { dot11b } from '../../../src/engine/wifi/phy/standards.js';
import { differencesOf, obstaclesOf } from '../../../src/export/ns3/differences.js';
import { A54, flow, group, network, poisson, queue } from '../../engine/wifi/simulator/networks.js';

const plain = group(A54, flow('a'));

it('refuses, by name, a field that it does not know at any level', () => {
  const strange = { ...group({ ...A54, tint: 1 }, { ...flow('a'), mood: 1 }, { shape: 1 }), height: 1 };
  const refusal = obstaclesOf(network([strange], { weather: 1, absent: undefined })).join(' ');
  expect(refusal.match(/(?<=`)\w+(?=`)/g).sort()).toEqual(['height', 'mood', 'shape', 'tint', 'weather']);
  expect(obstaclesOf(network([plain]))).toEqual([]);
});

it('refuses two lifetimes in one queue', () => {
  const queues = [queue(A54, [{ ...flow('a', poisson(1)), lifetime: 1 }, flow('b', poisson(1))])];
  expect(obstaclesOf(network([{ ...plain, queues }]))).toEqual([expect.stringContaining('`lifetime`')]);
});

it.each([
  [group(dot11b({ dataRate: 2e6 }, 'short'), flow('a')), ['long preamble']],
  [group(dot11b({ dataRate: 11e6 }, 'short'), flow('a')), []],
  [group(A54, flow('a'), { category: 'voice', txopLimit: 2080e-6 }), ['shut them out']],
])('names where ns-3 departs from the standard in case %#', (only, phrases) => {
  expect(differencesOf(network([only]))).toEqual(phrases.map((phrase) => expect.stringContaining(phrase)));
});
