import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { readAsset } from './assets.js';

/** Over 400 dots an inch across one column of a paper. */
const ZOOM = 3.5;
const MOST_PIXELS = 24e6;

let loaded: Promise<void> | undefined;

/** It brings its own font, so the image is the same on every machine. */
export async function pngFromSvg(svg: string): Promise<Uint8Array> {
  await (loaded ??= initWasm(readAsset('resvg.wasm')));
  const font = { fontBuffers: [readAsset('DejaVuSans.ttf')], defaultFontFamily: 'DejaVu Sans' };
  const measured = new Resvg(svg);
  const value = Math.min(ZOOM, Math.sqrt(MOST_PIXELS / (measured.width * measured.height)));
  const renderer = new Resvg(svg, { font, fitTo: { mode: 'zoom', value } });
  const image = renderer.render();
  const png = image.asPng();
  for (const owner of [image, renderer, measured]) owner.free();
  return png;
}
