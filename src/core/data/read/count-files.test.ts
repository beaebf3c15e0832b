import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { damagedCopies, read, refusal, shown } from '../../../../test/support/files';

const tabbed = (text) => Buffer.from(`${text.replaceAll(' / ', '\n').replaceAll(' ', '\t')}\n`);
const star = (a, b) => tabbed(`N_unmapped 9 9 9 / N_noFeature 5 900 7 / g1 ${a} / g2 ${b}`);
const htseq = (a, b) => tabbed(`g1 ${a} / g2 ${b} / __no_feature 70`);
const salmon = (a, b) =>
  tabbed(`Name Length EffectiveLength TPM NumReads / g1 9 8 0.5 ${a} / g2 9 8 1.5 ${b}`);
const rsem = (a, b) =>
  tabbed(
    `gene_id transcript_id(s) length effective_length expected_count TPM FPKM / g1 t 9 8 ${a} 7 6 / g2 u 9 8 ${b} 5 4`,
  );
const gdc = (a, b) =>
  tabbed(
    '#gene-model / gene_id gene_name gene_type unstranded stranded_first stranded_second tpm_unstranded' +
      ` / N_unmapped   9 9 9  / g1 TP53 coding ${a} 1 1 0.5 / g2 MYC coding ${b} 1 1 0.5`,
  );
const JOINED = 'id|A|B / g1|10|30 / g2|20|40';

test.each([
  [
    'STAR',
    { A_ReadsPerGene: star('10 6 5', '20 9 11'), B_ReadsPerGene: star('30 15 15', '40 19 22') },
    '.out.tab',
  ],
  [
    'stranded STAR',
    { AReadsPerGene: star('9 1 10', '19 0 20'), BReadsPerGene: star('31 2 30', '38 1 40') },
    '.out.tab',
  ],
  [
    'HTSeq',
    { 'B.htseq.counts': gzipSync(htseq(30, 40)), 'A.htseq.counts': gzipSync(htseq(10, 20)) },
    '.gz',
  ],
  ['reordered HTSeq', { A: htseq(10, 20), B: tabbed('g2 40 / g1 30 / __no_feature 1') }, '.txt'],
  ['salmon', { 'run/A/quant': salmon(10, 20), 'run/B/quant': salmon(30, 40) }, '.sf'],
  ['RSEM', { A: rsem(10, 20), B: rsem(30, 40) }, '.genes.results'],
  ['GDC', { 'x/A': gdc(10, 20), 'y/B': gdc(30, 40) }, '.rna_seq.augmented_star_gene_counts.tsv'],
])('%s files become one matrix', (_, files, ending) => {
  const named = Object.entries(files).map(([name, bytes]) => [name + ending, bytes]);
  const reading = read(zipSync({ ...Object.fromEntries(named), 'run.log': tabbed('done') }));
  const { featureIds, sampleIds, values } = reading.matrix;
  expect([featureIds, sampleIds]).toEqual([
    ['g1', 'g2'],
    ['A', 'B'],
  ]);
  expect([...values.values]).toEqual([10, 30, 20, 40]);
  expect(reading.warnings.join()).toContain('passed over 1 other file: "run.log"');
});

test('another measure, or one of the files, can be chosen', () => {
  const bytes = zipSync({ 'A/quant.sf': salmon(10, 20), 'B/quant.sf': salmon(30, 40) });
  expect(shown(read(bytes))).toBe(JOINED);
  expect(shown(read(bytes, { intensity: 'tpm' }))).toBe('id|A|B / g1|0.5|0.5 / g2|1.5|1.5');
  expect(refusal(() => read(bytes, { intensity: 'FPKM' })).remedy.option).toBe('intensity');
  expect(read(bytes, { archiveFile: 'A/quant.sf' }, 'table').table.columns).toHaveLength(5);
});

test.each([
  [tabbed('g1 1 / g3 2 / __no_feature 3'), 'B.txt has 3 rows and lacks "g2"'],
  [tabbed('g1 1 / g2 2 / g3 2 / __no_feature 3'), 'B.txt has 4 rows, but the first file has 3'],
])('a file with other genes is named (%#)', (bytes, message) => {
  const archive = zipSync({ 'A.txt': htseq(1, 2), 'B.txt': bytes });
  expect(refusal(() => read(archive)).message).toContain(message);
});

test('damage to one file gives a clear error or a reading', () => {
  const property = fc.property(damagedCopies(salmon(5, 6)), (copy) => {
    try {
      read(zipSync({ 'A.sf': salmon(1, 2), 'B.sf': copy, 'C.sf': salmon(3, 4) }));
    } catch (error) {
      expect(error.name).toBe('InputError');
    }
  });
  fc.assert(property, { seed: 5, numRuns: 40 });
});
