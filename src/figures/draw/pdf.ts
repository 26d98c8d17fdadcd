// Bundled apart, as dist/pdf.cjs.
import { buffer } from 'node:stream/consumers';
import { create } from 'fontkit';
import PDFDocument from 'pdfkit';
import { BASELINE, EXPONENT, FONT_SIZE, type Paint, type Scene, type Shape, type Text } from '../scene/shapes.js';

type Pdf = PDFKit.PDFDocument;

/** Those of the texts that have a character which the font lacks. */
export function unsettable(texts: string[], fontFile: Buffer): string[] {
  const font = create(fontFile);
  return texts.filter((text) => [...text].some((letter) => !font.hasGlyphForCodePoint(letter.codePointAt(0) ?? 0)));
}

/** A page for each scene, of just its size, with the font embedded. The same scenes give the same bytes. */
export function pdfDocument(scenes: Scene[], font: Buffer, provenance: string): Promise<Uint8Array> {
  const info = { Creator: 'WLAN Lab', Subject: provenance, CreationDate: new Date(0) };
  // Naming the first font keeps pdfkit from loading Helvetica, which it would not embed.
  const pdf = new PDFDocument({ autoFirstPage: false, pdfVersion: '1.4', info, font: font as unknown as string });
  for (const { width, height, shapes } of scenes) {
    pdf.addPage({ size: [width, height], margin: 0 }).lineJoin('round');
    for (const shape of shapes) draw(pdf, shape, 1);
  }
  pdf.end();
  return buffer(pdf);
}

function draw(pdf: Pdf, shape: Shape, opacity: number): void {
  if (shape.type === 'path' && (shape.d === '' || !(shape.fill ?? shape.stroke))) return;
  pdf.save();
  if (shape.type === 'text') write(pdf, shape);
  else if (shape.type === 'path') paint(pdf, shape, opacity, () => pdf.path(shape.d));
  else if (shape.type === 'circle') paint(pdf, shape, opacity, () => pdf.circle(...shape.at, shape.radius));
  else {
    const { shapes, shift, clip } = shape;
    if (shift) pdf.translate(...shift);
    if (clip) pdf.rect(clip.left, clip.top, clip.right - clip.left, clip.bottom - clip.top).clip();
    for (const inner of shapes) draw(pdf, inner, opacity * (shape.opacity ?? 1));
  }
  pdf.restore();
}

/** PDF allows no change of state between an outline and its painting. */
function paint(
  pdf: Pdf,
  { fill, fillOpacity = 1, stroke, width = 1, dash }: Paint,
  opacity: number,
  outline: () => void,
): void {
  if (fill) pdf.fillColor(fill, opacity * fillOpacity);
  if (stroke) pdf.strokeColor(stroke, opacity).lineWidth(width);
  if (dash) pdf.addContent(`[${dash.join(' ')}] 0 d`);
  outline();
  if (fill && stroke) pdf.fillAndStroke();
  else if (fill) pdf.fill();
  else pdf.stroke();
}

function write(
  pdf: Pdf,
  { at, text, exponent = '', anchor, size = FONT_SIZE, angle = 0, fill = '#000000' }: Text,
): void {
  const plain = text.replace(/\p{Cc}/gu, ' ');
  const raisedWidth = pdf.fontSize(EXPONENT.size * size).widthOfString(exponent);
  const width = pdf.fontSize(size).widthOfString(plain);
  const x = -(width + raisedWidth) * { start: 0, middle: 0.5, end: 1 }[anchor];
  const options = { lineBreak: false, baseline: 'alphabetic' } as const;
  pdf
    .translate(...at)
    .rotate(-angle)
    .fillColor(fill);
  pdf.text(plain, x, BASELINE * size, options);
  if (exponent)
    pdf.fontSize(EXPONENT.size * size).text(exponent, x + width, (BASELINE - EXPONENT.rise) * size, options);
}
