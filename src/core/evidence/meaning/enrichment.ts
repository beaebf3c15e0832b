import type { Scored } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import { paragraph, type Block, type Section } from '../../analysis/sections';
import { asMatrixData } from '../../data/dataset';
import { InputError } from '../../data/errors';
import { counted, formatCount, listed } from '../../data/text';
import { benjaminiHochberg } from '../../models/tests/adjust';
import { hypergeometricTail } from '../../models/tests/hypergeometric';
import { indices } from '../../numeric/vector';
import { decimalColumn } from '../cells';
import { positionsOf } from '../features';
import { isNumbered, mapGenes, type MappedGenes } from './gene-ids';
import type { GeneSet } from './gene-sets';
import { markersByGroup } from './markers';

const SMALLEST_SET = 3;
const MARKER_EFFECT = 0.8;
const MOST_MARKERS = 200;
const SHOWN_PER_LIST = 20;
const SHOWN_IN_FIGURE = 20;
const NUMBERS_AS_ENTREZ =
  'The features are named by numbers, which were read as Entrez gene ids. If they are probe or row numbers, these results mean nothing: add the platform table.';

interface GeneList {
  name: string;
  features: number[];
}

interface Enriched {
  list: string;
  listSize: number;
  set: GeneSet;
  setSize: number;
  shared: string[];
  fold: number;
  p: number;
  adjusted: number;
}

function geneLists(run: Run): GeneList[] {
  const { featureIds } = asMatrixData(run.data).matrix;
  const { biclusters = [], features = [] } = run.fit;
  const rowsOf = (members: Scored[]) =>
    positionsOf(
      members.map(({ id }) => id),
      featureIds,
    ).filter((row) => row >= 0);
  const lists = [
    ...biclusters.map((bicluster, at) => ({
      name: `Bicluster ${at + 1}`,
      features: rowsOf(bicluster.features),
    })),
    {
      name: 'Selected features',
      features: features.length < featureIds.length ? rowsOf(features) : [],
    },
    ...markersByGroup(run).map((markers, at) => ({
      name: `Higher in ${run.groupName(at + 1)}`,
      features: markers
        .filter(({ effect }) => effect >= MARKER_EFFECT)
        .slice(0, MOST_MARKERS)
        .map(({ feature }) => feature),
    })),
  ];
  return lists.filter((list) => list.features.length > 0);
}

function enrichList(
  list: GeneList,
  sets: GeneSet[],
  tested: number[],
  mapped: MappedGenes,
): Enriched[] {
  const genes = new Set(list.features.flatMap((feature) => mapped.geneOf[feature] ?? []));
  const total = mapped.background.size;
  const results = tested.map((at) => {
    const setSize = mapped.members[at].length;
    const shared = mapped.members[at].filter((gene) => genes.has(gene));
    const p = hypergeometricTail(shared.length, { total, marked: setSize, drawn: genes.size });
    const fold = (shared.length * total) / (setSize * genes.size);
    return { list: list.name, listSize: genes.size, set: sets[at], setSize, shared, fold, p };
  });
  const adjusted = benjaminiHochberg(results.map(({ p }) => p));
  return results
    .map((result, at) => ({ ...result, adjusted: adjusted[at] }))
    .filter(({ shared }) => shared.length > 0)
    .sort((a, b) => a.p - b.p)
    .slice(0, SHOWN_PER_LIST);
}

function enrichmentFigure(byList: Enriched[][]): Block[] {
  const each = Math.max(1, Math.floor(SHOWN_IN_FIGURE / byList.length));
  const shown = byList.flatMap((results) =>
    results.filter(({ adjusted }) => adjusted < 0.05).slice(0, each),
  );
  if (shown.length === 0)
    return [paragraph('No gene set is enriched at a false discovery rate of 5%.')];
  const values = shown.map(({ adjusted }) => -Math.log10(Math.max(adjusted, 1e-300)));
  return [
    {
      type: 'figure',
      id: 'enrichment-strongest',
      title: 'The most enriched gene sets',
      caption:
        'The strongest gene sets of each list, among those with a false discovery rate below 5%.',
      chart: {
        type: 'plot',
        x: { label: '−log10 adjusted p', min: 0 },
        y: {
          label: '',
          categories: shown.map(({ list, set }) => `${list}: ${set.name}`),
          reversed: true,
        },
        layers: [{ type: 'bars', positions: indices(shown.length), values, colour: 'accent' }],
      },
    },
  ];
}

function enrichmentTable(results: Enriched[]): Block {
  return {
    type: 'table',
    id: 'enriched-sets',
    title: 'Gene sets by list',
    columns: [
      { title: 'List' },
      { title: 'Gene set' },
      { title: 'Description' },
      { title: 'In both', format: 'integer' },
      { title: 'In the list', format: 'integer' },
      { title: 'In the set', format: 'integer' },
      decimalColumn('Fold enrichment', 1),
      { title: 'p', format: 'p' },
      { title: 'Adjusted p', format: 'p' },
      { title: 'Genes' },
    ],
    rows: results.map(({ list, set, shared, listSize, setSize, fold, p, adjusted }) => [
      list,
      set.name,
      set.description,
      shared.length,
      listSize,
      setSize,
      fold,
      p,
      adjusted,
      listed(shared, 15),
    ]),
    footnotes: [
      `One-sided hypergeometric tests, adjusted within each list (Benjamini–Hochberg); each list’s best ${SHOWN_PER_LIST} are shown. A group’s list is its markers with an effect size of ${MARKER_EFFECT} or more, at most ${MOST_MARKERS}.`,
      'The test counts genes as independent. Genes of one pathway rise and fall together, so enrichment describes a result and does not show that its groups are real.',
    ],
  };
}

/** Over-representation of gene sets in each gene list of the result, among the analysed genes. */
export function enrichResult(run: Run, sets: GeneSet[], aliases?: Map<string, string>): Section {
  const { matrix } = asMatrixData(run.data);
  const mapped = mapGenes(matrix, sets, aliases);
  const lists = geneLists(run);
  if (lists.length === 0) {
    throw new InputError(
      'no-gene-lists',
      'This result has no biclusters, selected features or clear marker genes to look up.',
    );
  }
  const tested = indices(sets.length).filter((at) => mapped.members[at].length >= SMALLEST_SET);
  const byList = lists.map((list) => enrichList(list, sets, tested, mapped));
  const unmapped = mapped.geneOf.filter((gene) => gene === null).length;
  const inNoSet = mapped.background.size - new Set(mapped.members.flat()).size;
  const account =
    `The background is the ${counted(mapped.background.size, 'distinct gene')} analysed, of which ${formatCount(inNoSet)} matched no set. ` +
    `Of ${counted(mapped.geneOf.length, 'feature')}, ${formatCount(unmapped)} could not be mapped to a gene and were left out. ` +
    `Of ${counted(sets.length, 'set')}, the ${formatCount(tested.length)} with at least ${SMALLEST_SET} analysed genes were tested.`;
  const notes = aliases && isNumbered(matrix) ? [paragraph(NUMBERS_AS_ENTREZ, 'warning')] : [];
  return {
    id: 'enrichment',
    title: 'Gene sets',
    blocks: [
      paragraph(account),
      ...notes,
      ...enrichmentFigure(byList),
      enrichmentTable(byList.flat()),
    ],
  };
}
