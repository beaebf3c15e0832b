import type { FigureSvg } from '@core/report/print/figure-svg';
import { withResolution } from '@core/report/print/png';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import wasm from '@resvg/resvg-wasm/index_bg.wasm?url&inline';
import { type Fonts, MAIN_FONT } from './fonts';
import { inlinedBytes } from './inlined';

let started: Promise<void> | undefined;

export async function renderPng(
  picture: FigureSvg,
  dpi: number,
  fonts: Fonts,
): Promise<Uint8Array> {
  await (started ??= initWasm(inlinedBytes(wasm)));
  const [width, height] = [picture.width, picture.height].map((length) =>
    Math.round((length * dpi) / 96),
  );
  const svg = fonts
    .assignTo(picture.svg)
    .replace(/width="[\d.]+mm" height="[\d.]+mm"/, `width="${width}" height="${height}"`);
  const fontBuffers = fonts.faces.flatMap(({ bytes, boldBytes }) =>
    boldBytes ? [bytes, boldBytes] : [bytes],
  );
  const renderer = new Resvg(svg, {
    background: 'white',
    // Speed means no smoothing, so a heatmap's cells keep their edges.
    imageRendering: 1,
    font: { fontBuffers, defaultFontFamily: MAIN_FONT, sansSerifFamily: MAIN_FONT },
  });
  const image = renderer.render();
  try {
    return withResolution(image.asPng(), dpi);
  } finally {
    image.free();
    renderer.free();
  }
}
