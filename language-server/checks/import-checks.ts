import { UriUtils } from 'langium';
import { fail, placeOf } from '../compile/problem.js';
import type { Import } from '../generated/ast.js';
import type { Imports } from '../workspace/imports.js';
import { syntaxFindings } from './syntax-checks.js';

/** Checks what an `import` brings in, at any depth. */
export function importsMustBeSound(node: Import, imports: Imports): void {
  const at = placeOf(node, 'path');
  const importer = node.$container;
  const target = imports.resolve(node);
  if (typeof target === 'string') fail(at, 'import', target);

  for (const scenario of imports.closure(target)) {
    const document = scenario.$document;
    if (scenario === importer || !document) continue;
    const file = UriUtils.basename(document.uri);
    const [error] = syntaxFindings(document);
    if (error)
      fail(at, 'import', `${file}:${error.range.start.line + 1}:${error.range.start.character + 1}: ${error.message}`);
    for (const inner of scenario.imports) {
      const failure = imports.resolve(inner);
      if (typeof failure === 'string') fail(at, 'import', `${file}:${placeOf(inner).range.start.line + 1}: ${failure}`);
    }
    for (const declaration of scenario.declarations) {
      const winner = imports.lookup(importer, declaration.name)?.$container;
      if (imports.lookup(importer, declaration.name) === declaration || !winner?.$document) continue;
      const other = winner === importer ? 'this file' : UriUtils.basename(winner.$document.uri);
      fail(at, 'duplicate', `\`${declaration.name}\` is declared both in ${file} and in ${other}.`);
    }
  }
}
