// VS Code shows an extension's README with no access to its files: only pictures inside the page and links within it
// work. So the packaged README carries its pictures, and has the manual behind it.
import { readFileSync } from 'node:fs';
import path from 'node:path';

const LINK = /(!?)\[((?:[^[\]`]|`[^`]*`)*)\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g;
const FENCED = /(^```.*?^```)/ms;

const anchorOf = (page: string, heading?: string): string =>
  ['page', path.basename(page, '.md'), heading].filter(Boolean).join('-');

/** As GitHub names a heading. */
const slugOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\d _-]/gu, '')
    .replaceAll(' ', '-');

export function extensionPage(): string {
  // The set grows as links are followed.
  const pages = new Set(['README.md']);
  const parts: string[] = [];
  for (const page of pages) {
    const link = (_link: string, isPicture: string, text: string, target: string, heading?: string): string => {
      const file = target ? path.posix.join(path.posix.dirname(page), target) : page;
      if (isPicture) return `![${text}](${dataUrlOf(file)})`;
      if (!file.endsWith('.md')) return text;
      pages.add(file);
      return `[${text}](#${anchorOf(file, heading)})`;
    };
    const rewritten = (prose: string): string =>
      prose
        .replace(
          /^#{2,} (.*)$/gm,
          (line, heading: string) => `<a id="${anchorOf(page, slugOf(heading))}"></a>\n\n${line}`,
        )
        .replace(LINK, link);
    const pieces = readFileSync(page, 'utf8').split(FENCED);
    parts.push(
      `<a id="${anchorOf(page)}"></a>\n\n${pieces.map((piece, i) => (i % 2 ? piece : rewritten(piece))).join('')}`,
    );
  }
  return parts.join('\n');
}

function dataUrlOf(file: string): string {
  return `data:image/${file.endsWith('.svg') ? 'svg+xml' : 'png'};base64,${readFileSync(file, 'base64')}`;
}
