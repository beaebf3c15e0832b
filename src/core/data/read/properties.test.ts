import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { expect, test, vi } from 'vitest';
import { damagedCopies, read, shown, workbookOf } from '../../../../test/support/files';

const SEEDED = { seed: 5, numRuns: 400, endOnFailure: true };

const dialects = fc.record({
  separator: fc.constantFrom('\t', ',', ';', '|', ' '),
  decimalComma: fc.boolean(),
  thousands: fc.boolean(),
  minus: fc.constantFrom('-', '–'),
  gap: fc.constantFrom('', 'NA', 'NaN', '#N/A', 'null', 'n/a', '.'),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
  addBOM: fc.boolean(),
  quoteAll: fc.boolean(),
  above: fc.constantFrom([], ['# exported today'], ['Results', '']),
  below: fc.constantFrom([], [''], ['', 'Unpublished']),
  trailingSeparator: fc.boolean(),
  pack: fc.constantFrom(
    (bytes) => bytes,
    gzipSync,
    (bytes) => zipSync({ 'data.txt': bytes }),
  ),
});

const numbers = fc.oneof(
  fc.integer({ min: -1e9, max: 1e9 }).map((whole) => whole / 1000),
  fc.integer({ min: -50, max: 50 }),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
);
const measurements = fc.option(numbers, { freq: 8 });
const words = fc.constantFrom('Zürich', 'a, b', 'c; d', '5" tall', 'x y', 'one\ntwo', "it's", null);

function spelt(cell, { decimalComma, thousands, minus, gap, separator }) {
  if (cell === null) return gap === '' && separator === ' ' ? 'NA' : gap;
  if (typeof cell === 'string') return cell;
  const group = (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ',');
  const text = thousands ? String(cell).replace(/\d+/, group) : String(cell);
  const swapped = text.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.'));
  return (decimalComma ? swapped : text).replace(/^-/, minus);
}

function written(rows, dialect) {
  const { separator, quoteAll, above, below, lineEnd, encoding, addBOM } = dialect;
  const quoted = (text) =>
    quoteAll || text.includes(separator) || /["\n]/.test(text)
      ? `"${text.replaceAll('"', '""')}"`
      : text;
  const end = dialect.trailingSeparator ? separator : '';
  const lines = rows.map(
    (cells) => cells.map((cell) => quoted(spelt(cell, dialect))).join(separator) + end,
  );
  const text = [...above, ...lines, ...below].join(lineEnd);
  return dialect.pack(iconv.encode(text, encoding, { addBOM }));
}

// The first row has a value in every column, and a fraction that settles the decimal mark.
const matrices = fc.integer({ min: 2, max: 6 }).chain((samples) =>
  fc
    .array(fc.array(measurements, { minLength: samples, maxLength: samples }), { minLength: 1 })
    .map((rows) => [Array(samples).fill(0.435), ...rows])
    .map((rows) => [
      ['gene', ...rows[0].map((_, at) => `Sé${at}`)],
      ...rows.map((row, at) => [`00${at}`, ...row]),
    ]),
);

const tables = fc
  .array(fc.tuple(measurements, words, measurements), { minLength: 1 })
  .map((rows) => [
    ['patient', 'dose', 'note', 'age'],
    ...[[0.435, 'well', 61], ...rows].map((row, at) => [`00${at}`, ...row]),
  ]);

function cellsOf(reading) {
  if (reading.shape === 'table') {
    const { columns, lines } = reading.table;
    const cell = ({ type, cells, numbers }, row) =>
      type === 'number' && cells[row] !== null ? numbers[row] : cells[row];
    const rows = lines.map((_, row) => columns.map((column) => cell(column, row)));
    return [columns.map(({ name }) => name), ...rows];
  }
  const { featureIds, sampleIds, values } = reading.matrix;
  const cells = Array.from(values.values, (value) => (Number.isNaN(value) ? null : value));
  const rows = featureIds.map((id) => [id, ...cells.splice(0, values.columns)]);
  return [['gene', ...sampleIds], ...rows];
}

test.each([
  ['matrix', matrices],
  ['table', tables],
])('a %s written in any dialect reads back the same', (shape, contents) => {
  const property = fc.property(contents, dialects, (rows, dialect) => {
    expect(cellsOf(read(written(rows, dialect), {}, shape))).toEqual(rows);
  });
  fc.assert(property, SEEDED);
});

const ROWS = [
  ['gene', 'A', 'B'],
  ['g1', 1.5, -2],
  ['g2', 30, 4.25],
];
const TEXT = Buffer.from(ROWS.map((cells) => `${cells.join('\t')}\n`).join(''));
const FILES = {
  text: TEXT,
  'UTF-16': iconv.encode(String(TEXT), 'utf-16le', { addBOM: true }),
  quoted: 'id,seen,note\n"007",2024-01-31,"a,\nb"\n"012",2024-02-01,"c"\n',
  GCT: '#1.3\n2\t2\t1\t1\nid\tn\tA\tB\ndose\tna\t1\t2\ng1\t7\t1\t2\ng2\t9\t3\t4\n',
  GEO: '!Sample_title\ta\tb\nID_REF\tA\tB\ng1\t1\t2\n!series_matrix_table_end\n',
  CLS: '3 2 1\n# ALL AML\n0 1 0\n',
  MaxQuant: 'Protein IDs\tiBAQ A\tiBAQ B\tReverse\nP1\t1\t0\t\nP2\t3\t4\t+\n',
  ADAT: '^HEADER\n^TABLE_BEGIN\n\tSeqId\t1-1\t2-2\nSampleId\t\t\t\nA\t\t1\t2\nB\t\t3\t4\n',
  'wide Olink': 'Assay,IL6,TNF\nOlinkID,OID1,OID2\nA,1,2\nB,3,4\nLOD,0,0\n',
  'long Olink': 'SampleID,Assay,NPX\nA,IL6,1\nA,TNF,2\nB,IL6,3\n',
  xls: workbookOf({ Data: ROWS }, 'biff8'),
  xlsx: workbookOf({ Data: ROWS }),
  gzip: gzipSync(TEXT),
  zip: zipSync({ 'data.tsv': TEXT }),
};
const WITH_CHECKSUMS = ['xlsx', 'gzip', 'zip'];

test.each(Object.keys(FILES))('damage to %s gives a clear error or a reading', (kind) => {
  const bytes = Buffer.from(FILES[kind]);
  // The workbook library logs each record that it does not know.
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const property = fc.property(damagedCopies(bytes), (copy) => {
    let reading;
    try {
      reading = read(copy);
    } catch (error) {
      if (error.name !== 'InputError') throw error;
      expect(error.message).toMatch(/^data\.txt/);
      return;
    }
    if (WITH_CHECKSUMS.includes(kind)) expect(shown(reading)).toBe(shown(read(bytes)));
  });
  fc.assert(property, SEEDED);
});
