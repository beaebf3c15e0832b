// An archive with one file of counts for each sample, joined into one matrix.
import { sum } from '../../numeric/vector';
import { InputError } from '../errors';
import { counted, formatPercent, listed } from '../text';
import { firstBytes, type Chunks } from './bytes';
import { detached } from './cells';
import { quote, type Context, type Grid } from './context';
import { COUNT_KINDS, sampleNamesOf, STRANDS, type CountKind } from './count-kinds';
import { linesOf } from './decode';
import { checkFrameSize } from './stored/frame';
import { frameGrid } from './stored/grid';

export interface ArchivedFile {
  name: string;
  chunks: Chunks;
}

const START_BYTES = 4096;
/** A stranded library puts over 90% of its reads on one strand, and any other about half. */
const STRANDED_SHARE = 0.8;

function kindOf({ chunks }: ArchivedFile): CountKind | undefined {
  const start = new TextDecoder().decode(firstBytes(chunks, START_BYTES).subarray(0, START_BYTES));
  return COUNT_KINDS.find((kind) => kind.start.test(start.replace(/^(#.*\r?\n)+/, '')));
}

function* rowsOf(context: Context, file: ArchivedFile, kind: CountKind): Iterable<string[]> {
  let awaitsHeader = kind.hasHeader;
  for (const line of linesOf(context, file.chunks)()) {
    if (line === '' || line.startsWith('#')) continue;
    if (!awaitsHeader) yield line.split('\t');
    awaitsHeader = false;
  }
}

/** STAR counts in all three ways, and leaves it to the reader to know the library. */
function likelyStrand(context: Context, files: ArchivedFile[], kind: CountKind): string {
  const shares = files.map((file) => {
    const genes = [...rowsOf(context, file, kind)].filter(([id]) => !id.startsWith('N_'));
    const [forward, reverse] = [STRANDS['forward strand'], STRANDS['reverse strand']].map((at) =>
      sum(genes.map((cells) => Number(cells[at]))),
    );
    return forward / (forward + reverse);
  });
  const known = shares.filter((share) => !Number.isNaN(share));
  if (known.length === 0) return 'unstranded';
  const [least, most] = [Math.min(...known), Math.max(...known)];
  context.warn(
    `the forward strand has ${formatPercent(least)} to ${formatPercent(most)} of a sample's reads, ` +
      'which decided the column of counts to read.',
  );
  if (least > STRANDED_SHARE) return 'forward strand';
  return most < 1 - STRANDED_SHARE ? 'reverse strand' : 'unstranded';
}

function chooseMeasure(context: Context, files: ArchivedFile[], kind: CountKind): string {
  const measures = Object.keys(kind.measures);
  context.offer('intensity', measures);
  const wanted =
    context.choices.intensity ??
    (kind.measures === STRANDS ? likelyStrand(context, files, kind) : measures[0]);
  const measure = measures.find((name) => name.toLowerCase() === wanted.toLowerCase());
  if (measure) return (context.understood.intensity = measure);
  const message = `${context.name} has no measure ${quote(wanted)}. It has ${listed(measures.map(quote))}.`;
  throw context.question('which-intensity', message, 'intensity');
}

/** One file's values in the order of `ids`, which it must hold exactly. */
function valuesOf(place: string, rows: string[][], column: number, ids: string[]): Float64Array {
  const inOrder = rows.length === ids.length && rows.every(([id], row) => id === ids[row]);
  const byId = new Map(inOrder ? [] : rows.map((cells) => [cells[0], cells]));
  const lacking = inOrder ? undefined : ids.find((id) => !byId.has(id));
  if (!inOrder && (lacking !== undefined || rows.length !== ids.length || byId.size < ids.length)) {
    throw new InputError(
      'different-features',
      `${place} has ${counted(rows.length, 'row')}${lacking ? ` and lacks ${quote(lacking)}` : ''}, ` +
        `but the first file has ${counted(ids.length, 'row')}. Check that it is complete, and that ` +
        'every sample was counted with the same annotation.',
    );
  }
  return Float64Array.from(ids, (id, row) => {
    const cell = (byId.get(id) ?? rows[row])[column] ?? '';
    // The GDC gives no TPM for its tallies of unassigned reads.
    if (cell === '' ? id.startsWith('N_') : Number.isFinite(Number(cell))) return parseFloat(cell);
    throw new InputError(
      'not-a-number',
      `${place} has ${quote(cell)} for ${quote(id)}, which is not a number. Download or count it again.`,
    );
  });
}

/** Null unless the archive holds several files of one kind. */
export function countFilesGrid(context: Context, all: ArchivedFile[]): Grid | null {
  const kinds = all.map(kindOf);
  const kind = COUNT_KINDS.find((each) => kinds.indexOf(each) < kinds.lastIndexOf(each));
  if (!kind) return null;
  const ofKind = all.filter((_, at) => kinds[at] === kind);
  // salmon can write each sample twice, by transcript and by gene.
  const byGene = ofKind.filter(({ name }) => /\.genes\.sf(\.gz)?$/.test(name));
  const files = byGene.length * 2 === ofKind.length ? byGene : ofKind;
  const measure = chooseMeasure(context, files, kind);
  const first = [...rowsOf(context, files[0], kind)];
  checkFrameSize(context, first.length, files.length);
  const textsIn = (column: number) => first.map((cells) => detached(cells[column] ?? ''));
  const ids = textsIn(0);
  const names = sampleNamesOf(files.map(({ name }) => name));
  const samples = files.map((file, at) => {
    const rows = [...rowsOf(context, file, kind)];
    const place = `${context.name}: ${file.name}`;
    return { name: names[at], values: valuesOf(place, rows, kind.measures[measure], ids) };
  });
  context.warn(
    `joined ${counted(files.length, `${kind.program} file`)} (${measure}), one for each sample: ` +
      `${files[0].name} is ${quote(names[0])}.`,
  );
  const joined = new Set(files);
  const others = all.filter((file) => !joined.has(file)).map(({ name }) => quote(name));
  if (others.length > 0) {
    context.warn(`passed over ${counted(others.length, 'other file')}: ${listed(others)}.`);
  }
  const symbols = kind.symbolColumn
    ? [{ name: 'gene_name', values: textsIn(kind.symbolColumn) }]
    : [];
  const format = { id: 'count-files', description: `${kind.program} files, one for each sample` };
  return frameGrid(context, format, [{ name: 'gene_id', values: ids }, ...symbols, ...samples]);
}
