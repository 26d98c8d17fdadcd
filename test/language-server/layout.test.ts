import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Standalone } from '../../language-server/standalone.js';

const language = new Standalone();
const format = (text: string) => language.format(language.parse('test.wlan', text));

it('sets spaces and indentation, aligns matrices and keeps comments', () => {
  const untidy = `  param   load=-0.3Mbps*2  // a – dash stays


traffic v=mmpp{switching=[[_,0.07,1/3], // first
[10.5,_,-(-2)],[1,2,_]]
      rates=[7,2,1] /* why */ ,batch=geometric{ratio=0.8,max=min(3 ,4)}

}
study s of v{maximize n in 1 .. 9 while a . b(1 ms)<1 %
expect x~1+
2 within 2%}`;
  expect(format(untidy)).toBe(`param load = -0.3 Mbps * 2 // a – dash stays

traffic v = mmpp { switching = [
  [   _, 0.07, 1 / 3], // first
  [10.5,    _, -(-2)],
  [   1,    2,     _]
]
  rates = [7, 2, 1] /* why */ , batch = geometric { ratio = 0.8, max = min(3, 4) }
}
study s of v { maximize n in 1..9 while a.b(1 ms) < 1%
  expect x ~ 1 +
    2 within 2% }
`);
});

it('keeps CRLF, and refuses a file that does not parse', () => {
  expect(format('param a=1\r\nparam b=2')).toBe('param a = 1\r\nparam b = 2\r\n');
  expect(format('param a = [1 -2; 3 -4]')).toBeUndefined();
});

it('changes only white space, and nothing the second time', () => {
  const pieces = readFileSync('samples/mixed-cell.wlan', 'utf8').split(/(?<=[,=[{])(?!.*\.$)/m);
  const gaps = fc.array(fc.constantFrom('', '', '  ', '\t', '\n', '\n\n\n', ' /* c */ ', ' // c\n'), {
    minLength: pieces.length,
    maxLength: pieces.length,
  });
  fc.assert(
    fc.property(gaps, (between) => {
      const text = pieces.map((piece, i) => piece + between[i]).join('');
      const once = format(text)!;
      expect(once.replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
      expect(format(once)).toBe(once);
    }),
  );
});
