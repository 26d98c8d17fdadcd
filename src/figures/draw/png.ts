import { initWasm, Resvg } from '@resvg/resvg-wasm';
import type { Scene } from '../scene/shapes.js';
import { FONT_FILE, readAsset } from './assets.js';

const DOTS_PER_INCH = 440;
const POINTS_PER_INCH = 72;
const MOST_PIXELS = 24e6;

let loaded: Promise<void> | undefined;

/** It brings its own font, so the image is the same on every machine. */
export async function pngFromSvg(svg: string, { width, height }: Scene, dpi = DOTS_PER_INCH): Promise<Uint8Array> {
  await (loaded ??= initWasm(readAsset('resvg.wasm')));
  const font = { fontBuffers: [readAsset(FONT_FILE)], defaultFontFamily: 'DejaVu Sans' };
  const zoom = Math.min(dpi / POINTS_PER_INCH, Math.sqrt(MOST_PIXELS / (width * height)));
  const renderer = new Resvg(svg, { font, fitTo: { mode: 'width', value: Math.round(width * zoom) } });
  const image = renderer.render();
  const png = image.asPng();
  for (const owner of [image, renderer]) owner.free();
  return png;
}
