// Writing values as C++.

/** A string literal. Everything that could end it or start an escape or a trigraph is written as octal bytes. */
export function literal(text: string): string {
  const octal = (character: string): string =>
    Array.from(new TextEncoder().encode(character), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  return `"${text.replace(/[^ -~]|["\\?]/gu, octal)}"`;
}

/** A line comment. A line break would end it, and a backslash, even as a trigraph, would carry it on. */
export function comment(text: string): string {
  return `// ${text.replace(/[\p{C}\p{Zl}\p{Zp}\\?]/gu, ' ')}`.trimEnd();
}

export function number(value: number): string {
  if (value === Infinity) return 'INFINITY';
  return Math.abs(value) < 2 ** 32 ? String(value) : value.toExponential();
}

export function list(items: readonly (string | number)[]): string {
  return `{${items.map((item) => (typeof item === 'number' ? number(item) : item)).join(', ')}}`;
}

type Fields = Record<string, string | number | boolean>;

/** A struct with designated fields, which must be in the order of its declaration. */
export function struct(fields: Fields): string {
  const text = (value: Fields[string]): string => (typeof value === 'number' ? number(value) : String(value));
  return block(Object.entries(fields).map(([name, value]) => `.${name} = ${text(value)}`));
}

/** A braced list: on one line if it is short, else with an item a line. */
export function block(items: readonly string[]): string {
  const line = list(items);
  if (line.length <= 100 && !line.includes('\n')) return line;
  return `{\n${items.map((item) => `  ${item.replaceAll('\n', '\n  ')},\n`).join('')}}`;
}
