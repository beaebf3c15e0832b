import { describe, expect, test } from 'vitest';
import { read, refusal, shown, workbookOf } from '../../../../../test/support/files';

const tabbed = (...lines) => `${lines.join('\n').replaceAll('|', '\t')}\n`;
const warned = ({ warnings }) => warnings.join('\n');
const clinicalOf = ({ clinical }) =>
  Object.fromEntries(clinical.columns.slice(1).map(({ name, cells }) => [name, cells]));

describe('Olink', () => {
  const NPX = 'id|A1|A2 / IL6 (OID1)|1.5|2.5 / TNF|-0.25|NA / IL6 (OID3)|7|8';
  const WIDE = [
    'run 4|NPX Signature',
    'NPX data',
    'Panel|Inflammation|Inflammation|Oncology|Oncology|Oncology|Oncology|Oncology',
    'Assay|IL6|TNF|IL6|Inc Ctrl 1|Plate ID|QC Warning|QC Deviation from median',
    'Uniprot ID|P05231|P01375|P05231|-|||Inc Ctrl',
    'OlinkID|OID1|OID2|OID3||||',
    '',
    'A1|1.5|-0.25|7|9|p1|Pass|0.02',
    'CONTROL_SAMPLE_AS 1|3|3|3|9|p1|Pass|0.01',
    'A2|2.5||8|9|p2|Warning|0.4',
    'CONTROL_SAMPLE_AS 1|3|3|3|9|p2|Pass|0.01',
    '',
    'Missing Data freq.|0%|50%|0%||||',
    'LOD|0.2|0.3|0.4||||',
    'Normalization|Intensity|Intensity|Intensity||||',
  ];
  const asCell = (cell) => (cell === '' || Number.isNaN(Number(cell)) ? cell : Number(cell));

  test.each([
    ['text', tabbed(...WIDE)],
    [
      'decimal commas',
      WIDE.join('\n')
        .replaceAll('|', ';')
        .replace(/(?<=\d)\./g, ','),
    ],
    ['a workbook', workbookOf({ NPX: WIDE.map((row) => row.split('|').map(asCell)) })],
  ])('a wide export as %s gives its samples and assays alone', (_, content) => {
    const reading = read(content);
    expect(shown(reading)).toBe(NPX);
    expect(reading.matrix.symbols).toEqual(['IL6', 'TNF', 'IL6']);
    expect(clinicalOf(reading)['Plate ID']).toEqual(['p1', 'p2']);
    expect(warned(reading)).toMatch(/left out 2 control samples.*flags for quality: "A2"/s);
  });

  test('controls can be kept, and a protein on two panels merged', () => {
    const { matrix } = read(tabbed(...WIDE), { keepFlagged: true, repeatedFeatures: 'mean' });
    expect(matrix.featureIds).toEqual(['IL6', 'TNF', 'Inc Ctrl 1']);
    expect(matrix.sampleIds).toHaveLength(4);
  });

  const LONG = [
    'SampleID|Sample_Type|OlinkID|Assay|Panel|PlateID|QC_Warning|LOD|NPX|Arm',
    'A1|SAMPLE|OID1|IL6|Inf|p1|PASS|0.2|1.5|drug',
    'A2|SAMPLE|OID1|IL6|Inf|p2|PASS|0.2|2.5|placebo',
    'N1|NEGATIVE_CONTROL|OID1|IL6|Inf|p2|PASS|0.2|0|',
    'A1|SAMPLE|OID2|TNF|Inf|p1|PASS|0.3|-0.25|drug',
    'A2|SAMPLE|OID3|IL6|Onc|p2|WARN|0.4|8|placebo',
    'A1|SAMPLE|OID3|IL6|Onc|p1|PASS|0.4|7|drug',
    'A1|SAMPLE|OID9|Incubation control 1|Onc|p1|PASS|0.4|7|drug',
  ];

  test('a long export gives the same matrix, and what describes a sample as clinical data', () => {
    const reading = read(tabbed(...LONG));
    expect(shown(reading)).toBe(NPX);
    expect(clinicalOf(reading)).toMatchObject({
      Arm: ['drug', 'placebo'],
      QC_Warning: ['PASS', 'WARN'],
    });
    expect(read(tabbed(...LONG), {}, 'table').table.lines).toHaveLength(7);
  });

  test('a sample that is measured again never overwrites its first run', () => {
    const reading = read(tabbed(...LONG, 'A1|SAMPLE|OID1|IL6|Inf|p2|PASS|0.2|1.75|drug'));
    expect(shown(reading)).toContain('id|A1|A1 (2)|A2 / IL6 (OID1)|1.5|1.75|2.5');
    expect(warned(reading)).toContain('measured more than once ("A1")');
  });
});

describe('SomaScan', () => {
  const TOP = ['!Checksum|0', '^HEADER', '!Version|1.2', '^COL_DATA', '^ROW_DATA', '^TABLE_BEGIN'];
  const TABLE = [
    '||||SeqId|10-1|11-2|12-3',
    '||||EntrezGeneSymbol|RAF1|ZNF41|',
    '||||Type|Protein|Protein|Hybridization Control Elution',
    '||||Dilution|20|0.5|0',
    'PlateId|SampleId|SampleType|Age||||',
    'p1|007|Sample|61||476.5|310.1|9',
    'p1|170|Calibrator|||702.1|237.7|9',
    'p2|012|Sample|47||474.4|293.5|9',
    'p2|170|Calibrator|||690.3|240.2|9',
  ];

  test('an ADAT file gives its samples, proteins, symbols and descriptions', () => {
    const reading = read(tabbed(...TOP, ...TABLE));
    expect(shown(reading)).toBe('id|007|012 / 10-1|476.5|474.4 / 11-2|310.1|293.5');
    expect(reading.matrix.symbols).toEqual(['RAF1', 'ZNF41']);
    expect(clinicalOf(reading).Age).toEqual(['61', '47']);
    expect(warned(reading)).toMatch(/1 control or non-human reagent: "12-3".*2 control samples/s);
  });

  test('one that is cut short says so', () => {
    expect(refusal(() => read(tabbed(...TOP.slice(0, -1)))).message).toContain('^TABLE_BEGIN');
  });
});

describe.each([
  ['as MaxQuant writes them', (name) => name],
  ['as R rewrites them', (name) => name.replaceAll(' ', '.')],
  ['with underscores', (name) => name.replaceAll(' ', '_')],
  ['with Decoy for Reverse', (name) => name.replace('Reverse', 'Decoy')],
])('MaxQuant with names %s', (_, respell) => {
  const file = (header, ...rows) => tabbed(respell(header), ...rows);
  const FLAGS = 'Reverse|Potential contaminant';

  test.each([
    ['Protein IDs|Peptides', 'K'],
    ['Sequence|Proteins', 'K'],
    ['Protein|Position|Localization prob', 'K 8'],
  ])('the table of %s gives its samples without the flagged rows', (key, id) => {
    const rest = '|8'.repeat(key.split('|').length - 1);
    const text = file(
      `${key}|Score|Intensity|Intensity a1|Intensity b1|${FLAGS}|id`,
      `K${rest}|91|30|10|20|||0`,
      `R${rest}|88|3|1|2|+||1`,
      `C${rest}|70|9|4|5||+|2`,
    );
    expect(shown(read(text))).toBe(`id|a1|b1 / ${id}|10|20`);
  });

  test.each(['Raw file', 'Length'])('so does a table of peptides with %s', (other) => {
    const text = file(
      `Sequence|Leading razor protein|${other}|Intensity L|Intensity H|${FLAGS}`,
      'K|P1|8|10|20||',
      'R|P2|8|1|2|+|',
      'C|P3|8|4|5||+',
    );
    const reading = read(text, {}, 'table');
    expect(reading.table.columns[1].cells).toEqual(['P1']);
    expect(warned(reading)).toContain('left out 2 flagged rows of 3');
  });
});

test("without its columns of flags, MaxQuant's prefixes give the rows away", () => {
  const text = tabbed('Protein IDs|iBAQ A|iBAQ B', 'P1|1|2', 'REV__P2|3|4', 'CON__P3|5|6');
  expect(shown(read(text))).toBe('id|A|B / P1|1|2');
});
