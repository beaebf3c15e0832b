import { InputError } from '../errors';
import { formatCount } from '../text';

export const LIMITS = {
  rows: 3_000_000,
  columns: 2_000_000,
  matrixCells: 1_000_000_000,
  tableCells: 20_000_000,
  lineLength: 64_000_000,
  textBytes: 20e9,
  /** A workbook, a statistics program's file and an archive inside another are held whole. */
  heldBytes: 400e6,
  /** In a statistics program's file, where a value may take one byte but needs eight. */
  storedCells: 50_000_000,
  /** Even a sparse count matrix packs by less than this. */
  packingRatio: 400,
};

export function tooLarge(name: string, limit: number, unit: string, advice: string): InputError {
  return new InputError(
    'too-large',
    `${name} is too large: the limit is ${formatCount(limit)} ${unit}. ${advice}`,
  );
}

export function damaged(name: string, sign: string): InputError {
  return new InputError(
    'damaged-file',
    `${name} is damaged or incomplete: ${sign}. Download or save it again.`,
  );
}
