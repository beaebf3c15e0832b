// The programs that write one file of counts for each sample, known by their first lines.

export interface CountKind {
  program: string;
  /** Tested on the text after any comments. */
  start: RegExp;
  hasHeader: boolean;
  /** The column of each measure, the usual one first. */
  measures: Record<string, number>;
  symbolColumn?: number;
}

export const STRANDS = { unstranded: 1, 'forward strand': 2, 'reverse strand': 3 };
const RSEM = { 'expected counts': 4, TPM: 5, FPKM: 6 };

/** Where a folder holds several kinds for each sample, the earliest here is read. */
export const COUNT_KINDS: CountKind[] = [
  {
    program: 'STAR (GDC)',
    start: /^gene_id\tgene_name\tgene_type\tunstranded\tstranded_first\tstranded_second\ttpm_/,
    hasHeader: true,
    measures: { counts: 3, 'forward strand': 4, 'reverse strand': 5, TPM: 6, FPKM: 7 },
    symbolColumn: 1,
  },
  {
    program: 'RSEM',
    start: /^gene_id\ttranscript_id\(s\)\tlength\teffective_length\texpected_count\tTPM\tFPKM/,
    hasHeader: true,
    measures: RSEM,
  },
  { program: 'STAR', start: /^N_unmapped(\t\d+){3}\r?\n/, hasHeader: false, measures: STRANDS },
  {
    program: 'RSEM (transcripts)',
    start: /^transcript_id\tgene_id\tlength\teffective_length\texpected_count\tTPM\tFPKM/,
    hasHeader: true,
    measures: RSEM,
  },
  {
    program: 'salmon',
    start: /^Name\tLength\tEffectiveLength\tTPM\tNumReads\r?\n/,
    hasHeader: true,
    measures: { counts: 4, TPM: 3 },
  },
  {
    program: 'kallisto',
    start: /^target_id\tlength\teff_length\test_counts\ttpm\r?\n/,
    hasHeader: true,
    measures: { counts: 3, TPM: 4 },
  },
  {
    program: 'featureCounts',
    start: /^Geneid\tChr\tStart\tEnd\tStrand\tLength\t[^\t\n]+\n/,
    hasHeader: true,
    measures: { counts: 6 },
  },
  {
    program: 'HTSeq',
    start: /^([^\t\n]+\t\d+\r?\n){3}/,
    hasHeader: false,
    measures: { counts: 1 },
  },
];

const ENDING =
  /[._-]?(ReadsPerGene\.out|(genes|isoforms)\.results|rna_seq\.augmented_star_gene_counts|quant(\.genes)?|abundance|(htseq|feature)?[._-]?counts?|htseq)?(\.(tab|tsv|txt|sf))?(\.gz)?$/i;

/** The files' own names, or else those of the nearest folders that tell them apart. */
export function sampleNamesOf(paths: string[]): string[] {
  const parts = paths.map((path) => path.replace(ENDING, '').split('/').reverse());
  const levels = parts[0].map((_, level) => parts.map((each) => each[level] ?? ''));
  return (
    levels.find((names) => !names.includes('') && new Set(names).size === paths.length) ?? paths
  );
}
