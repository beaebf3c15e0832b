import { histogram } from '@core/analysis/blocks/distribution-layers';
import type { Layer } from '@core/analysis/figures';
import {
  paragraph,
  type Cell,
  type Figure,
  type ResultTable,
  type Section,
  type TableColumn,
} from '@core/analysis/sections';
import { counted } from '@core/data/text';
import { indices } from '@core/numeric/vector';
import { chance, decimal, plotFigure, whole } from './blocks';
import { describeRule, occurrencesOf } from './describe';
import { isTested, type Details, type ProteinResult } from './fit';
import { isComplete, type Input } from './input';

const RATIO = 'Log2 ratio (heavy / light)';
const MOST_IN_FOREST = 30;

const COLUMNS: [TableColumn, (protein: ProteinResult) => Cell][] = [
  [{ title: 'Protein' }, ({ name }) => name],
  [{ title: 'Changed' }, ({ called, value }) => (called ? (value > 0 ? 'Higher' : 'Lower') : '')],
  [{ title: 'Heavy / light', format: 'number' }, ({ value }) => 2 ** value],
  [decimal('Log2 ratio'), ({ value }) => value],
  [decimal('95% from'), ({ interval }) => interval?.[0] ?? null],
  [decimal('95% to'), ({ interval }) => interval?.[1] ?? null],
  [whole('Peptides'), ({ peptides }) => peptides],
  [whole('Occurrences'), ({ occurrences }) => occurrences],
  [decimal('z', 2), ({ z }) => z],
  [chance('p'), ({ p }) => p],
  [chance('q'), ({ q }) => q],
  [chance('Local FDR'), ({ localRate }) => localRate],
  [{ title: 'Note' }, ({ note }) => note],
];

function proteinTable({ proteins, rule, scatter }: Details): ResultTable {
  const filled = COLUMNS.filter(([, cellOf]) =>
    proteins.some((protein) => cellOf(protein) !== null),
  );
  return {
    type: 'table',
    id: 'proteins',
    title: 'Protein ratios',
    columns: filled.map(([column]) => column),
    rows: proteins.map((protein) => filled.map(([, cellOf]) => cellOf(protein))),
    footnotes: [
      `Changed: at ${describeRule(rule)}. q is the false discovery rate of the list that ends at this protein. The local FDR estimates the chance that this protein is unchanged, and is less precise.`,
      `Intervals are for each protein alone, without allowing for multiple testing${scatter ? ' or, unlike the tests, for the scatter among unchanged proteins' : ''}.`,
    ],
  };
}

function evidenceFigure({ proteins, rule }: Details): Figure {
  const byList = rule.by === 'list';
  const points = (called: boolean): Layer => {
    const own = proteins.filter((protein) => isTested(protein) && protein.called === called);
    return {
      type: 'points',
      name: called ? 'Changed' : 'Not called',
      colour: called ? 'accent' : 'muted',
      x: own.map(({ value }) => value),
      y: own.map(({ q, localRate }) => -Math.log10(Math.max(1e-20, (byList ? q : localRate) ?? 1))),
      labels: own.map(({ name }) => name),
      printLabels: called,
    };
  };
  return plotFigure(
    {
      id: 'volcano',
      title: 'Size and evidence of each change',
      caption: `Each point is a tested protein. Coloured points changed at ${describeRule(rule)}. Heights above 20 are drawn at 20.`,
    },
    { label: RATIO },
    { label: byList ? '−log10 q' : '−log10 local FDR' },
    [points(false), points(true), { type: 'reference', axis: 'x', at: 0 }],
  );
}

function forestFigure(called: ProteinResult[]): Figure {
  const shown = called.slice(0, MOST_IN_FOREST).sort((a, b) => b.value - a.value);
  const [low, high] = [0, 1].map((end) =>
    shown.map(({ interval, value }) => interval?.[end] ?? value),
  );
  return plotFigure(
    {
      id: 'changed-proteins',
      title: 'The changed proteins',
      caption: `Log2 ratios with 95% intervals for the ${counted(shown.length, 'changed protein')} with the strongest evidence. Having been selected, their sizes tend to be overstated.`,
    },
    { label: RATIO },
    { label: 'Protein', categories: shown.map(({ name }) => name), reversed: true },
    [
      {
        type: 'intervals',
        positions: indices(shown.length),
        values: shown.map(({ value }) => value),
        low,
        high,
        colour: 'accent',
      },
      { type: 'reference', axis: 'x', at: 0 },
    ],
  );
}

export function proteinSection(details: Details): Section {
  const called = details.proteins.filter((protein) => protein.called);
  const figures = [evidenceFigure(details), ...(called.length > 0 ? [forestFigure(called)] : [])];
  return { id: 'proteins', title: 'Proteins', blocks: [...figures, proteinTable(details)] };
}

export function previewSection(input: Input): Section {
  const { proteins, columns } = input;
  const occurrences = occurrencesOf(input);
  const pairs = occurrences.flatMap(({ scans }) => scans).filter(isComplete);
  const peptides = proteins.flatMap((protein) => protein.peptides).length;
  const figure = plotFigure(
    {
      id: 'pair-ratios',
      title: 'Ratios of all intensity pairs',
      caption: `Log2 of "${columns.heavy}" over "${columns.light}"${input.shifts ? ', corrected for unequal mixing' : ''}. The analysis assumes one main peak of unchanged proteins.`,
    },
    { label: RATIO },
    { label: 'Percent of pairs' },
    [histogram(Float64Array.from(pairs, ({ light, heavy }) => heavy - light))],
  );
  const counts = `${counted(proteins.length, 'protein')} ("${columns.protein}"), ${counted(peptides, 'peptide')} ("${columns.peptide}"), ${counted(occurrences.length, 'occurrence')} and ${counted(pairs.length, 'complete intensity pair')}.`;
  return { id: 'peptides', title: 'Peptides', blocks: [paragraph(counts), figure] };
}
