// Files that we know but do not read, each with a way to get a table out of it.
import { InputError } from '../errors';

export const UNPACK = 'Unpack it, and open the table inside.';
const EXPORT = 'Export the table from the program that made it, as CSV or Excel.';
const FROM_R = 'If it is an R data file, load it in R and save it again with saveRDS(x, "x.rds").';
const FROM_SAS = 'and export the table with PROC EXPORT as CSV.';
const FROM_SPSS = 'Open it in SPSS, and save it as a .sav file without a password.';

const FOREIGN: [signature: RegExp, kind: string, advice: string][] = [
  [/^\(\xb5\/\xfd/, 'a Zstandard archive', `${UNPACK} ${FROM_R}`],
  [/^(7z\xbc\xaf|Rar!)/, 'a 7-Zip or RAR archive', UNPACK],
  [/^.{257}ustar/s, 'a tar archive', UNPACK],
  [/^%PDF/, 'a PDF document', EXPORT],
  [
    /^(RD[ABX]\d\r?\n|A\r?\n[23]\r?\n\d{6}\r?\n|B\n.\0\0\0)/,
    'an R data file in a text or an old form',
    'Load it in R, and save it again with saveRDS(x, "x.rds").',
  ],
  [
    /^\*\*COMPRESSED\*\*|^LIB CONTROL/,
    'a SAS CPORT file',
    `Read it with PROC CIMPORT, ${FROM_SAS}`,
  ],
  [/^\0{12}\xc2\xea\x81c/, 'a SAS catalogue of formats', 'Open the .sas7bdat file beside it.'],
  [/^.{8}ENCRYPTEDSAV/s, 'an SPSS file with a password', FROM_SPSS],
  [/^.{40}ASCII SPSS PORT FILE/s, 'an SPSS portable file', FROM_SPSS],
  [/^\x89HDF/, 'an HDF5 file (such as .h5ad or .loom)', EXPORT],
  [/^MATLAB \d\.\d MAT-file/, 'a MATLAB file', 'In MATLAB, save the table with writetable.'],
  [/^SQLite format 3\0|^.{4}Standard (Jet|ACE) DB/s, 'a database', EXPORT],
  [/^PAR1[^\w\s,;]/, 'a Parquet file', EXPORT],
  [/^ARROW1\0/, 'an Arrow or Feather file', EXPORT],
  [/^%%MatrixMarket/, 'a sparse Matrix Market file', EXPORT],
  [/^(\x89PNG|\xff\xd8\xff)/, 'a picture', EXPORT],
  [/^\s*(\{\s*"|\[\s*[{[])/, 'a JSON file', EXPORT],
];

export function refuseForeign(name: string, signature: string): void {
  const foreign = FOREIGN.find(([pattern]) => pattern.test(signature));
  if (!foreign) return;
  const [, kind, advice] = foreign;
  throw new InputError('unknown-format', `${name} is ${kind}, which cannot be read. ${advice}`);
}
