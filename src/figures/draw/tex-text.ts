// Users' names, in what pdfLaTeX sets with no package.

const pairs = (keys: string, values: string): [string, string][] => {
  const words = values.split(' ');
  return [...keys].map((key, index) => [key, words[index]]);
};

const MATH = pairs(
  'αβγδεϵζηθϑικλμµνξπρϱσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ±×·≤≥≈≠∞→',
  'alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu nu xi pi rho varrho sigma ' +
    'varsigma tau upsilon varphi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega pm times ' +
    'cdot leq geq approx neq infty rightarrow',
);

const SYMBOLS = new Map([
  ...MATH.map(([letter, name]): [string, string] => [letter, `$\\${name}$`]),
  ...pairs('ΑΒΕΖΗΙΚΜΝΟΡΤΧο', 'A B E Z H I K M N O P T X $o$'),
  ...pairs('ŁłØøÆæŒœßı', '\\L{} \\l{} \\O{} \\o{} \\AE{} \\ae{} \\OE{} \\oe{} \\ss{} \\i{}'),
  ...pairs('Đđ', '\\leavevmode\\rlap{\\raisebox{0.25ex}{-}}D \\leavevmode\\rlap{\\kern0.2em\\raisebox{0.75ex}{-}}d'),
  ...pairs('#$%&_{}', '\\# \\$ \\% \\& \\_ \\{ \\}'),
  ...pairs('\\~^<>|"`', "\\textbackslash{} \\textasciitilde{} \\textasciicircum{} $<$ $>$ $|$ '' `{}"),
  ...pairs('−–—²³°…‘’“”\u00a0', "$-$ -- --- $^2$ $^3$ $^\\circ$ \\ldots{} ` ' `` '' ~"),
]);

/** By combining mark. The standard fonts have no ogonek, so a cedilla is mirrored for it. */
const ACCENTS = new Map(
  pairs(
    '\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327',
    '` \' ^ ~ = u . " r H v d c c',
  ),
);
const OGONEK = '\u0328';

const CYRILLIC = new Map(
  pairs(
    'абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ',
    "a b v g d e e zh z i y k l m n o p r s t u f kh ts ch sh shch ' y ' e yu ya i yi ye g",
  ),
);

/** With this in front of it, a picture compiles anywhere. A document with the fonts may define it to take `#1`. */
export const NAME_MACRO = '\\providecommand{\\wlanName}[2]{#2}';

function letterInTex(letter: string): string | undefined {
  const known = SYMBOLS.get(letter) ?? (/^[ -~]$/.test(letter) ? letter : /^\p{Cc}$/u.test(letter) ? ' ' : undefined);
  if (known !== undefined) return known;
  const [base, ...marks] = letter.normalize('NFD');
  let tex = marks.length > 0 ? letterInTex(base === 'i' && !marks.includes(OGONEK) ? 'ı' : base) : undefined;
  for (const mark of marks) {
    if (tex === undefined || (mark !== OGONEK && !ACCENTS.has(mark))) return undefined;
    if (mark === OGONEK) tex = `${tex}\\llap{\\reflectbox{\\char24}\\kern-0.1em}`;
    else
      tex =
        tex.startsWith('$') && mark === '\u0301' ? `$\\acute{${tex.slice(1, -1)}}$` : `\\${ACCENTS.get(mark)}{${tex}}`;
  }
  return tex;
}

function inLatinLetters(letter: string): string {
  const latin = CYRILLIC.get(letter.toLowerCase());
  if (latin) return letter === letter.toLowerCase() ? latin : latin[0].toUpperCase() + latin.slice(1);
  return `[U+${(letter.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}]`;
}

/** Sets text for one document, and remembers the words that it could only spell in Latin letters. */
export class TexSetter {
  readonly respelled = new Map<string, string>();

  set(text: string): string {
    const letters = text.normalize('NFC').match(/\P{M}\p{M}*|\p{M}+/gsu) ?? [];
    let [tex, foreign] = ['', ''];
    for (const letter of [...letters, '']) {
      const known = letter && letterInTex(letter);
      if (known === undefined) foreign += letter;
      else [tex, foreign] = [tex + (foreign && this.respell(foreign)) + known, ''];
    }
    // Two formulas in a row would open a display.
    return tex.replace(/(?<!\\)\$\$/g, '{}');
  }

  private respell(word: string): string {
    const latin = [...word].map(inLatinLetters).join('');
    this.respelled.set(word, latin);
    return `\\wlanName{${word.replace(/[ -~]/g, '')}}{${latin}}`;
  }
}

/** A comment may hold any letters, but no line break, and no `^^`, which TeX would read as one. */
export function comment(text: string): string {
  return `% ${text.replace(/[\p{Cc}^]/gu, ' ')}`;
}

export function colourName(hex: string): string {
  return `wlan${hex.slice(1)}`;
}
