import { InputError } from '../errors';
import { compareIds, listed } from '../text';
import {
  bytesSource,
  checkHeldSize,
  checkUnpackedSize,
  chunksOf,
  firstBytes,
  gunzipped,
  heldWhole,
  type Chunks,
} from './bytes';
import { quote, type Context, type Grid } from './context';
import { countFilesGrid, type ArchivedFile } from './count-files';
import { textGrid } from './delimited';
import { refuseForeign, UNPACK } from './foreign';
import { BZIP2_OR_XZ, unpackBzip2OrXz } from './packing';
import { STORED_FORMATS, storedGrid } from './stored';
import type { ByteSource } from './types';
import { workbookGrid } from './workbook';
import { listZip, unzipped, type ZipEntry } from './zip';

const GZIP = '\x1f\x8b';
const ZIP = 'PK\x03\x04';
const OLD_OFFICE = '\xd0\xcf\x11\xe0';
/** What some instruments and databases export under the name .xls. */
const MARKUP = /^(\xef\xbb\xbf)?\s*<(\?xml|!doctype html|html|table)/i;
const WORKBOOK_PART = /^(xl\/workbook\.|content\.xml$)/;
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\.|Thumbs\.db$)/;
const COMPANION = /(^|\/)(readme|licen[cs]e|manifest)[^/]*$|\.(md|pdf|docx?|png|jpe?g)$/i;
const DEEPEST_NESTING = 3;
/** featureCounts' lists of exons make the largest, at about 40 MB. */
const LARGEST_SAMPLE_FILE = 100e6;

function signatureOf(chunks: Chunks): string {
  return String.fromCharCode(...firstBytes(chunks, 512).subarray(0, 512));
}

function filesAmong(context: Context, entries: ZipEntry[]): ZipEntry[] {
  const files = entries.filter(({ name }) => !CLUTTER.test(name));
  if (files.length === 0) throw new InputError('empty-file', `${context.name} holds no files.`);
  context.offer(
    'archiveFile',
    files.map(({ name }) => name),
  );
  return files;
}

/** The files that could each be one sample's, in an order that does not depend on the archive's. */
function sampleFiles(context: Context, source: ByteSource, files: ZipEntry[]): ArchivedFile[] {
  const likely = files.filter(({ name }) => !COMPANION.test(name));
  if (context.choices.archiveFile !== null || likely.length < 2) return [];
  return likely
    .sort((first, second) => compareIds(first.name, second.name))
    .map((entry) => ({
      name: entry.name,
      chunks() {
        const chunks = () => unzipped(context, source, entry);
        if (entry.size > LARGEST_SAMPLE_FILE) return [];
        if (!signatureOf(chunks).startsWith(GZIP)) return chunks();
        return gunzipped(context, bytesSource(entry.name, heldWhole(context, chunks)));
      },
    }));
}

function chooseEntry(context: Context, files: ZipEntry[]): ZipEntry {
  const names = files.map(({ name }) => name);
  const wanted = context.choices.archiveFile;
  const likely = files.filter(({ name }) =>
    wanted === null ? !COMPANION.test(name) : name === wanted || name.endsWith(`/${wanted}`),
  );
  if (likely.length !== 1) {
    const message = `${context.name} holds ${listed(names.map(quote), 10)}. Choose the file to read.`;
    throw context.question('which-file', message, 'archiveFile');
  }
  context.understood.archiveFile = likely[0].name;
  return likely[0];
}

function openZip(context: Context, source: ByteSource, depth: number): Grid {
  const entries = listZip(context, source);
  if (!entries.some(({ name }) => WORKBOOK_PART.test(name))) {
    const files = filesAmong(context, entries);
    const joined = countFilesGrid(context, sampleFiles(context, source, files));
    if (joined) return joined;
    const entry = chooseEntry(context, files);
    return openChunks(context, () => unzipped(context, source, entry), depth);
  }
  const unpacked = entries.reduce((total, { size }) => total + size, 0);
  checkHeldSize(context, Math.max(source.size, unpacked));
  // Unpacking each part first proves its stated size and its checksum.
  for (const entry of entries) firstBytes(() => unzipped(context, source, entry), Infinity);
  return workbookGrid(context, source.read(0, source.size), 'xlsx');
}

function openChunks(context: Context, chunks: Chunks, depth: number): Grid {
  const signature = signatureOf(chunks);
  const packed = signature.startsWith(GZIP) || signature.startsWith(ZIP);
  if (packed || signature.startsWith(OLD_OFFICE) || MARKUP.test(signature)) {
    const bytes = heldWhole(context, chunks);
    if (!packed) return workbookGrid(context, bytes, 'xls');
    return openGrid(context, bytesSource(context.name, bytes), depth + 1);
  }
  if (BZIP2_OR_XZ.test(signature)) {
    const bytes = unpackBzip2OrXz(context, heldWhole(context, chunks));
    return openGrid(context, bytesSource(context.name, bytes), depth + 1);
  }
  const stored = STORED_FORMATS.find((format) => format.signature.test(signature));
  if (stored) return storedGrid(context, stored, heldWhole(context, chunks));
  refuseForeign(context.name, signature);
  return textGrid(context, chunks);
}

/** Recognises the container by its content, whatever the file is called. */
export function openGrid(context: Context, source: ByteSource, depth = 0): Grid {
  if (depth >= DEEPEST_NESTING) {
    throw new InputError('unknown-format', `${context.name} is packed many times over. ${UNPACK}`);
  }
  checkUnpackedSize(context.name, source.size, source.size);
  const signature = String.fromCharCode(...source.read(0, 4));
  if (signature.startsWith(ZIP)) return openZip(context, source, depth);
  const read = signature.startsWith(GZIP) ? gunzipped : chunksOf;
  return openChunks(context, () => read(context, source), depth);
}
