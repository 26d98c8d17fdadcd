import { expect, it } from 'vitest';
import { parseResults } from '../../src/study/output/saved-results.js';
import { FIGURES, results, study } from '../support/made-up-results.js';

const saved = results(study({ figures: FIGURES }));
const json = JSON.stringify(saved);

it('reads saved results as they were written', () => {
  expect(parseResults('r.json', json)).toEqual(saved);
});

it.each([
  [json.slice(0, -20), /r.json cannot be read as saved results: it is not JSON, or it was cut short/],
  ['{ "name": "a package" }', /no `schema`/],
  [json.replace('"schema":1', '"schema":2'), /has schema 2/],
  [json.replace('0.04', '"0.04"'), /`studies\[0\].rows\[1\].value` is missing or malformed/],
  [json.replace('"to":2', '"to":3'), /`studies\[0\].figures\[1\].transitions\[2\].to`/],
])('refuses bad file %#, naming the cause', (text, cause) => {
  expect(() => parseResults('r.json', text)).toThrow(cause);
});
