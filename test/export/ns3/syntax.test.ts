import fc from 'fast-check';
import { expect, it } from 'vitest';
import { comment, literal, number } from '../../../src/export/ns3/syntax.js';

const anyText = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(...'"\\?/\n\r7é') }));

it('writes any text as a literal that a compiler reads back byte for byte', () => {
  fc.assert(
    fc.property(anyText, (text) => {
      const [, body] = /^"((?:[ !#->@-[\]-~]|\\[0-7]{3})*)"$/.exec(literal(text));
      const bytes = body.replace(/\\(\d{3})/g, (_, octal) => String.fromCharCode(parseInt(octal, 8)));
      expect(Buffer.from(bytes, 'latin1').toString()).toBe(text);
    }),
  );
});

it('keeps any text inside a one-line comment', () => {
  fc.assert(fc.property(anyText, (text) => /^\/\/[^\n\r\\?]*$/.test(comment(text))));
});

it('never writes an integer too large for its type', () => {
  expect([2 ** 32 - 1, 1e20, Infinity].map(number)).toEqual(['4294967295', '1e+20', 'INFINITY']);
});
