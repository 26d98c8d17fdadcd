import { expect, it } from 'vitest';
import { ACCESS_CATEGORIES, edcaDefaults } from '../../../../src/engine/wifi/phy/edca.js';
import { dot11a, dot11b } from '../../../../src/engine/wifi/phy/standards.js';

const table = (phy) => ACCESS_CATEGORIES.map((category) => Object.values(edcaDefaults(phy, category)).join(' '));

it('has the CWmin, CWmax, AIFSN and TXOP limits of ns-3.37', () => {
  expect(table(dot11a({ dataRate: 6e6 }))).toEqual(['3 7 2 0.00208', '7 15 2 0.004096', '15 1023 3 0', '15 1023 7 0']);
  expect(table(dot11b({ dataRate: 1e6 }))).toEqual([
    '7 15 2 0.003264',
    '15 31 2 0.006016',
    '31 1023 3 0',
    '31 1023 7 0',
  ]);
});
