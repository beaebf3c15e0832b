import { paragraph, type Block, type Cell, type TableColumn } from '../../analysis/sections';
import type { FeatureMatrix } from '../../data/dataset';
import { formatPercent, listed } from '../../data/text';
import { GENE_CORRELATION } from '../../models/tests/gene-sets';
import { indices } from '../../numeric/vector';
import { decimalColumn } from '../cells';
import type { MappedGenes } from './gene-ids';
import { MARKER_EFFECT, MOST_MARKERS } from './gene-lists';
import {
  DISCOVERY_RATE,
  FOLDED_SHARE,
  isDiscovery,
  SHOWN_PER_LIST,
  type Finding,
  type Findings,
} from './set-tests';

const SHOWN_IN_FIGURE = 20;
/** A longer one would wrap into its neighbour's row. */
const LONGEST_LABEL = 52;
const GENES_NAMED = 15;
const MOST_UNMAPPED_SHOWN = 500;
const RATE = formatPercent(DISCOVERY_RATE);
const FOLDING =
  `Each list’s best ${SHOWN_PER_LIST} sets are shown. A set is folded into a stronger one that holds ${formatPercent(FOLDED_SHARE)} or more of its genes; ` +
  'p-values are adjusted within each list (Benjamini–Hochberg), before folding.';

/** The best discoveries of each list, as many as one figure holds. */
export function strongestOf(byList: Findings[]): Finding[][] {
  const found = byList.map(({ leading }) => leading.filter(isDiscovery));
  const each = Math.floor(SHOWN_IN_FIGURE / found.filter((own) => own.length > 0).length);
  return found.map((own) => own.slice(0, Math.max(1, each)));
}

function labelOf({ list, set, genes }: Finding): string {
  const text = `${list}: ${set.name}`;
  const short = text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text;
  return `${short} (${genes.length})`;
}

function dotPlot(id: string, title: string, byList: Findings[], isRanked: boolean): Block {
  const shown = strongestOf(byList).flat();
  if (shown.length === 0) {
    const what = isRanked ? 'is shifted in any ranking' : 'is enriched';
    return paragraph(`No gene set ${what} at a false discovery rate of ${RATE}.`);
  }
  const most = Math.max(...shown.map(({ genes }) => genes.length));
  return {
    type: 'figure',
    id,
    title,
    caption: `The strongest gene sets of each list, among those with a false discovery rate below ${RATE}. A dot grows with the number of genes, which is in brackets.`,
    chart: {
      type: 'plot',
      x: isRanked
        ? { label: 'Chance of ranking above another gene', min: 0, max: 1 }
        : { label: 'Fold enrichment', min: 0 },
      y: {
        label: '',
        categories: shown.map(labelOf),
        reversed: true,
      },
      layers: [
        { type: 'reference', axis: 'x', at: isRanked ? 0.5 : 1 },
        {
          type: 'points',
          name: '−log10 adjusted p',
          x: shown.map(({ effect }) => effect),
          y: indices(shown.length),
          shade: shown.map(({ adjusted }) => -Math.log10(Math.max(adjusted, 1e-300))),
          sizes: shown.map(({ genes }) => 0.8 + 1.4 * Math.sqrt(genes.length / most)),
        },
      ],
    },
  };
}

function findingsTable(
  byList: Findings[],
  own: TableColumn[],
  cellsOf: (finding: Finding) => Cell[],
) {
  const columns: TableColumn[] = [
    ...['List', 'Gene set', 'Description'].map((title) => ({ title })),
    ...own,
    { title: 'p', format: 'p' },
    { title: 'Adjusted p', format: 'p' },
    { title: 'Genes' },
    { title: 'Similar sets' },
  ];
  const rows = byList.flatMap(({ all, leading }) =>
    leading.map((finding) => {
      const { list, set, p, adjusted, genes } = finding;
      const similar = all
        .filter(({ foldedInto }) => foldedInto === finding)
        .map((one) => one.set.name);
      const named = [listed(genes, GENES_NAMED), similar.length > 0 ? listed(similar, 3) : ''];
      return [list, set.name, set.description, ...cellsOf(finding), p, adjusted, ...named];
    }),
  );
  return { type: 'table' as const, columns, rows };
}

const countColumn = (title: string): TableColumn => ({ title, format: 'integer' });

export function listBlocks(byList: Findings[]): Block[] {
  if (byList.length === 0) return [];
  const columns = [
    ...['In both', 'In the list', 'In the set'].map(countColumn),
    decimalColumn('Fold enrichment', 1),
  ];
  return [
    dotPlot('enrichment-strongest', 'The most enriched gene sets', byList, false),
    {
      ...findingsTable(byList, columns, (one) => [
        one.genes.length,
        one.listSize,
        one.members.length,
        one.effect,
      ]),
      id: 'enriched-sets',
      title: 'Gene sets by list',
      footnotes: [
        `One-sided hypergeometric tests. A group’s list is its markers with an effect size of ${MARKER_EFFECT} or more, at most ${MOST_MARKERS}. ${FOLDING}`,
        'The test counts genes as independent. Genes of one pathway rise and fall together, so enrichment describes a result and does not show that its groups are real.',
      ],
    },
  ];
}

export function rankingBlocks(byList: Findings[]): Block[] {
  if (byList.length === 0) return [];
  const columns = [
    { title: 'Direction' },
    countColumn('In the set'),
    decimalColumn('Chance of ranking above'),
  ];
  return [
    dotPlot('ranked-strongest', 'The most shifted gene sets, with all genes ranked', byList, true),
    {
      ...findingsTable(byList, columns, (one) => [one.direction, one.genes.length, one.effect]),
      id: 'ranked-sets',
      title: 'Gene sets by ranking',
      footnotes: [
        'No cut-off is needed here: all genes are ranked, for a group by effect size and for a bicluster by loading (the correlation with its sample scores). ' +
          `Two-sided rank-sum tests allow for a correlation of ${GENE_CORRELATION} within a set. ${FOLDING}`,
      ],
    },
  ];
}

export function unmappedBlocks(
  { featureIds, symbols }: FeatureMatrix,
  { geneOf }: MappedGenes,
): Block[] {
  const rows = indices(geneOf.length).filter((row) => geneOf[row] === null);
  if (rows.length === 0) return [];
  const cut =
    rows.length > MOST_UNMAPPED_SHOWN ? ` The first ${MOST_UNMAPPED_SHOWN} are shown.` : '';
  return [
    {
      type: 'table',
      id: 'unmapped-features',
      title: 'Features that could not be mapped',
      columns: [{ title: 'Feature' }, ...(symbols ? [{ title: 'Symbol' }] : [])],
      rows: rows
        .slice(0, MOST_UNMAPPED_SHOWN)
        .map((row) => [featureIds[row], ...(symbols ? [symbols[row]] : [])]),
      footnotes: [
        `Their names are unknown, fit several genes, or are of genes without any annotation.${cut}`,
      ],
    },
  ];
}
