// Reads real files of each format, and compares what was understood with their true shapes.
import { readFileSync } from 'node:fs';
import { loadDataset } from '@core/data/load';
import { bytesSource, readData, readGeneSets } from '@core/data/read';
import { findColumn } from '@core/data/table';
import { publicData, report } from '../support/targets';

function exactly(name, value, expected) {
  report(name, value, { atLeast: expected, atMost: expected });
}

function open(path) {
  const file = publicData(path);
  return file && bytesSource(path, readFileSync(file));
}

const gapsIn = ({ matrix }) => matrix.values.values.filter(Number.isNaN).length;
const countOf = (table, name, value) =>
  findColumn(table, name).cells.filter((cell) => cell === value).length;
const annotations = ({ clinical }) => clinical.columns.length - 1;
const sizeWarnings = ({ warnings }) => warnings.filter((text) => text.includes('size line')).length;

// File, shape, rows, columns, further facts as [name, measure, true value], and reading choices.
const FILES = [
  [
    'formats/GSE19161_series_matrix.txt.gz',
    'matrix',
    658,
    61,
    [['events', ({ clinical }) => countOf(clinical, 'event indicator', 'event'), 32]],
  ],
  ['formats/GSE51280_series_matrix.txt', 'matrix', 123, 24, [['gaps', gapsIn, 29]]],
  ['formats/all_aml_train.gct', 'matrix', 7129, 38],
  ['formats/all_aml_train.cls', 'table', 38, 2],
  ['formats/test_n5x10.gct', 'matrix', 10, 5, [['annotations', annotations, 42]]],
  [
    'formats/modzs_n25x50.gct',
    'matrix',
    50,
    25,
    [
      ['annotations', annotations, 1],
      ['size-line warnings', sizeWarnings, 1],
    ],
  ],
  ['formats/ReactomePathways.gmt', 'table', 2546, 4],
  [
    'formats/data_clinical_patient.txt',
    'table',
    185,
    74,
    [['deaths', ({ table }) => countOf(table, 'OS_STATUS', '1:DECEASED'), 100]],
  ],
  ['formats/featureCountsExample.txt', 'matrix', 62, 1],
  ['formats/featureCounts_hbr_uhr.txt', 'matrix', 1378, 6],
  [
    'formats/proteinGroups.txt.gz',
    'matrix',
    1115,
    27,
    [['gaps', gapsIn, 3062]],
    { keepFlagged: true },
  ],
  ['golub/expression.tsv', 'matrix', 3051, 38],
  ['golub/genes.csv', 'table', 3051, 3],
  ['all/expression.tsv.gz', 'matrix', 12625, 128],
  ['all/samples.csv', 'table', 128, 21],
  ['breast/expression.tsv.gz', 'matrix', 1689, 614],
  ['lgrc-lung/expression.tsv.gz', 'matrix', 1000, 259],
  ['fabia-sim/set1.tsv', 'matrix', 1000, 100],
  ['nki70/nki70.csv', 'table', 144, 78],
  ['pbcseq/pbcseq.csv', 'table', 1945, 21],
  ['paquid/paquid.csv', 'table', 2250, 14],
  ['ncctg-lung/lung.csv', 'table', 228, 11],
  ['diabetes/diabetes.csv', 'table', 145, 5],
];

for (const [path, shape, rows, columns, facts = [], choices = {}] of FILES) {
  const source = open(path);
  if (!source) continue;
  const reading = readData(source, { as: 'auto', choices });
  const size = reading.matrix?.values ?? {
    rows: reading.table.lines.length,
    columns: reading.table.columns.length,
  };
  exactly(`${path} (${reading.format}) is a ${shape}`, Number(reading.shape === shape), 1);
  exactly('  rows', size.rows, rows);
  exactly('  columns', size.columns, columns);
  for (const [name, measure, expected] of facts) exactly(`  ${name}`, measure(reading), expected);
  for (const warning of reading.warnings) console.log(`  ${warning}`);
}

const pathways = open('formats/ReactomePathways.gmt');
if (pathways) {
  exactly(
    'Reactome symbols',
    new Set(readGeneSets(pathways).flatMap(({ genes }) => genes)).size,
    11391,
  );
}

const [values, labels] = ['gct', 'cls'].map((ending) => open(`formats/all_aml_train.${ending}`));
if (values && labels) {
  const files = {
    data: { source: values, choices: {} },
    clinical: { source: labels, choices: {} },
  };
  const { data } = loadDataset({ shape: 'matrix', ...files, matching: {} });
  const agreeing = data.matrix.sampleIds.filter((id, at) =>
    id.startsWith(findColumn(data.clinical, 'class').cells[at]),
  );
  exactly('CLS labels that agree with the sample names', agreeing.length, 38);
}
