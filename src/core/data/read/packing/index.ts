import { checkHeldSize, checkUnpackedSize, concatenate } from '../bytes';
import type { Context } from '../context';
import { damaged } from '../limits';
import { unpackBzip2 } from './bzip2';
import { unpackXz } from './xz';

export const BZIP2_OR_XZ = /^(BZh\d1AY|\xfd7zXZ)/;

/** Unpacked whole, since both are too slow to unpack again for each pass over a table. */
export function unpackBzip2OrXz(context: Context, packed: Uint8Array): Uint8Array {
  const pieces: Uint8Array[] = [];
  let total = 0;
  const allow = (size: number) => {
    checkUnpackedSize(context.name, packed.length, total + size);
    checkHeldSize(context, total + size);
  };
  try {
    for (const piece of packed[0] === 0xfd ? unpackXz(packed, allow) : unpackBzip2(packed)) {
      allow(piece.length);
      total += piece.length;
      pieces.push(piece);
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw damaged(context.name, 'it cannot be unpacked');
  }
  return concatenate(pieces);
}
