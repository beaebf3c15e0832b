import { strToU8, zlibSync } from 'fflate';
import { crc32 } from '../../data/read/checksum';
import type { Size } from '../view/marks';
import { channels } from '../view/palette';

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
/** The signature and the IHDR chunk, which always come first. */
const HEADER_BYTES = 33;
const METRES_PER_INCH = 0.0254;

function join(...parts: ArrayLike<number>[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

const word = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function chunk(type: string, data: ArrayLike<number>): Uint8Array {
  const body = join(strToU8(type), data);
  return join(word(data.length), body, word(crc32(body)));
}

/** A picture with one byte per pixel, as a `data:` address. */
export function pngAddress(pixels: Uint8Array, { width, height }: Size, palette: string[]): string {
  const lines = new Uint8Array((width + 1) * height);
  for (let y = 0; y < height; y++)
    lines.set(pixels.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  const png = join(
    SIGNATURE,
    chunk('IHDR', [...word(width), ...word(height), 8, 3, 0, 0, 0]),
    chunk('PLTE', palette.flatMap(channels)),
    chunk('IDAT', zlibSync(lines)),
    chunk('IEND', []),
  );
  let binary = '';
  for (let at = 0; at < png.length; at += 8192)
    binary += String.fromCharCode(...png.subarray(at, at + 8192));
  return `data:image/png;base64,${btoa(binary)}`;
}

/** Records the resolution, which journals' submission systems check. */
export function withResolution(png: Uint8Array, dpi: number): Uint8Array {
  const perMetre = word(Math.round(dpi / METRES_PER_INCH));
  return join(
    png.subarray(0, HEADER_BYTES),
    chunk('pHYs', [...perMetre, ...perMetre, 1]),
    png.subarray(HEADER_BYTES),
  );
}
