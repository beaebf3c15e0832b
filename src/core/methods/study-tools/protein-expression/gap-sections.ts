import {
  paragraph,
  type Block,
  type Figure,
  type ResultTable,
  type Section,
  type TableColumn,
} from '@core/analysis/sections';
import { counted, formatCount, formatNumber, statePValue } from '@core/data/text';
import { matrixOf } from '@core/numeric/matrix';
import { argMax } from '@core/numeric/vector';
import { chance, decimal, whole } from './blocks';
import { LAMBDAS, type GapModel, type OnePeptide, type SeveralPeptides } from './missing';

type Named<Model> = Model & { protein: string };

const LEADING: TableColumn[] = [
  { title: 'Protein' },
  whole('Cases'),
  { title: 'Missing', format: 'percent' },
  decimal('Log2 ratio'),
];
const leadingCells = ({ protein, cases, missingShare, value }: GapModel) => [
  protein,
  cases,
  missingShare,
  value,
];
const testCells = ({ test }: GapModel) =>
  test ? [test.statistic, test.degrees, test.p] : [null, null, null];

function patternFigure({ protein, peptides, patterns, test }: Named<SeveralPeptides>): Figure {
  const rows = [...patterns].sort((a, b) => b.count - a.count);
  return {
    type: 'figure',
    id: 'gap-patterns',
    title: 'Patterns of missing values',
    caption: `Which peptides were measured together in ${protein}, the protein with the most cases.${test ? ` Little’s test that gaps are completely at random gives ${statePValue(test.p)}.` : ''}`,
    chart: {
      type: 'heatmap',
      values: matrixOf(
        rows.length,
        peptides.length,
        (row, column) => +rows[row].seen.includes(column),
      ),
      rowLabels: rows.map(({ count }, at) => `${at + 1}: ${counted(count, 'case')}`),
      columnLabels: peptides,
      rowTitle: 'Pattern',
      columnTitle: 'Peptide',
      scale: { label: 'Measured (1) or missing (0)', kind: 'sequential', limits: [0, 1] },
    },
  };
}

function severalTable(models: Named<SeveralPeptides>[]): ResultTable {
  return {
    type: 'table',
    id: 'gaps-several-peptides',
    title: 'Proteins with several peptides',
    columns: [
      ...LEADING,
      decimal('Bootstrap error'),
      whole('Peptides used'),
      decimal('df of t', 1),
      decimal('Little’s statistic', 1),
      whole('df'),
      chance('p'),
    ],
    rows: models.map((model) => [
      ...leadingCells(model),
      Math.sqrt(model.variance),
      model.peptides.length,
      model.degrees,
      ...testCells(model),
    ]),
    footnotes: [
      'The bootstrap error is that of these peptides’ mean. The protein table’s intervals also allow for differences between peptides.',
    ],
  };
}

function singleTable(models: Named<OnePeptide>[]): ResultTable {
  return {
    type: 'table',
    id: 'gaps-one-peptide',
    title: 'Proteins with one peptide',
    columns: [
      ...LEADING,
      decimal('95% from'),
      decimal('95% to'),
      decimal('Complete pairs only'),
      ...LAMBDAS.map((lambda) => decimal(`λ = ${formatNumber(lambda)}`)),
      decimal('t', 2),
      whole('df'),
      chance('p'),
    ],
    rows: models.map((model) => [
      ...leadingCells(model),
      ...model.interval,
      model.completeCase,
      ...model.sensitivity,
      ...testCells(model),
    ]),
    footnotes: [
      'The Bayesian interval is for this peptide in these scans; the protein table’s is wider. Only the label with more gaps may be missing: scans that lack the other are not used.',
      'The λ columns show the ratio if gaps depend on the seen intensity plus λ times the missing one. The data cannot say which λ is right.',
    ],
  };
}

export function gapSection(models: GapModel[]): Section {
  const several = models.filter((model) => model.kind === 'several');
  const single = models.filter((model) => model.kind === 'one');
  const tests = models.flatMap(({ test }) => test ?? []);
  const rejected = tests.filter(({ p }) => p < 0.05).length;
  const blocks: Block[] = [
    paragraph(
      `Missing-value models were fitted to ${counted(models.length, 'protein')}. Of ${counted(tests.length, 'test')} that gaps are completely at random, ${formatCount(rejected)} gave p < 0.05; one in twenty would by chance. ` +
        'The estimates allow gaps to depend on what was measured, but not on the missing values themselves.',
    ),
  ];
  if (several.length > 0)
    blocks.push(
      patternFigure(several[argMax(several.map(({ cases }) => cases))]),
      severalTable(several),
    );
  if (single.length > 0) blocks.push(singleTable(single));
  return { id: 'missing-values', title: 'Missing values', blocks };
}
