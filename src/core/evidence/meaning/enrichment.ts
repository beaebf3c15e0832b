import type { Run } from '../../analysis/run';
import { paragraph, type Addition, type Block, type Cell } from '../../analysis/sections';
import { asMatrixData, type FeatureMatrix } from '../../data/dataset';
import { InputError } from '../../data/errors';
import { counted, formatCount, formatPercent } from '../../data/text';
import { GENE_CORRELATION } from '../../models/tests/gene-sets';
import { rowOf } from '../../numeric/matrix';
import { listBlocks, rankingBlocks, strongestOf, unmappedBlocks } from './enrichment-blocks';
import { isNumbered, mapGenes, type MappedGenes } from './gene-ids';
import { genesOfResult } from './gene-lists';
import type { GeneNames, GeneSet } from './gene-sets';
import { scoreFigure, scoreSamples } from './set-scores';
import {
  DISCOVERY_RATE,
  isDiscovery,
  testList,
  testRanking,
  type Finding,
  type Findings,
  type TestedSet,
} from './set-tests';

export const SMALLEST_SET = 3;
/** A whole human annotation, with its pseudogenes and non-coding genes, still maps about a third. */
const FEW_MAPPED = 0.3;
const NUMBERS_AS_ENTREZ =
  'The features are named by numbers, which were read as Entrez gene ids. If they are probe or row numbers, these results mean nothing: add the platform table.';
const METHODS =
  'Gene sets were tested among the analysed genes, for over-representation in gene lists (hypergeometric test) and for a shift in the ranking of all genes ' +
  `(rank-sum test with an inter-gene correlation of ${GENE_CORRELATION}; Wu and Smyth 2012), with Benjamini–Hochberg adjustment. Samples were scored by ssGSEA (Barbie et al. 2009).`;
const REFERENCES = [
  'Wu D, Smyth GK (2012). Camera: a competitive gene set test accounting for inter-gene correlation. Nucleic Acids Research 40:e133.',
  'Barbie DA et al. (2009). Systematic RNA interference reveals that oncogenic KRAS-driven cancers require TBK1. Nature 462:108–112.',
];

function mappingBlocks(
  matrix: FeatureMatrix,
  mapped: MappedGenes,
  tested: number,
  names?: GeneNames,
): Block[] {
  const { geneOf, mappedBy, background, members, species } = mapped;
  const unmapped = geneOf.filter((gene) => gene === null).length;
  const renamed = mappedBy.filter((by) => by === 'a former symbol').length;
  const inNoSet = background.size - new Set(members.flat()).size;
  const share = 1 - (unmapped + renamed) / geneOf.length;
  const account =
    `The background is the ${counted(background.size, 'distinct gene')} analysed, of which ${formatCount(inNoSet)} matched no set. ` +
    `Of ${counted(geneOf.length, 'feature')}, ${formatCount(unmapped)} could not be mapped to a gene and were left out` +
    `${renamed > 0 ? `, and ${formatCount(renamed)} were mapped by a former symbol or a synonym` : ''}. ` +
    `Of ${counted(members.length, 'set')}, the ${formatCount(tested)} with at least ${SMALLEST_SET} analysed genes were tested.`;
  const warnings = [
    species &&
      `The genes look like those of ${species}, and were read as their human orthologues (HGNC’s HCOP, from the R package babelgene 22.9). A gene’s role can differ between species.`,
    names && isNumbered(matrix) && NUMBERS_AS_ENTREZ,
    share < FEW_MAPPED &&
      `Only ${formatPercent(share)} of the features have a current gene name or id. Check that the data and the gene sets are of one species, and that the ids name genes.`,
  ];
  return [
    paragraph(account),
    ...warnings.flatMap((text) => (text ? paragraph(text, 'warning') : [])),
  ];
}

const distinctSets = (findings: Finding[]): TestedSet[] => [
  ...new Map(findings.map((finding) => [finding.set, finding])).values(),
];

/** Every list's best set, then every list's second best, and so on. */
function inTurn(byList: Finding[][]): Finding[] {
  return byList
    .flatMap((own) => own.map((finding, place) => ({ finding, place })))
    .sort((a, b) => a.place - b.place)
    .map(({ finding }) => finding);
}

function findingRows(test: string, byList: Findings[]): Cell[][] {
  return byList.flatMap(({ all }) =>
    all.map(({ list, set, direction, members, genes, effect, p, adjusted, foldedInto }) => [
      ...[test, list, set.name, set.description, direction?.toLowerCase() ?? null],
      ...[members.length, genes.length, effect, p, adjusted, foldedInto?.set.name ?? null],
      adjusted < DISCOVERY_RATE || !direction ? genes.join(' ') : null,
    ]),
  );
}

export interface Enrichment {
  section: Addition;
  /** The command line's files. Their names and columns are a public interface. */
  tables(showId: (id: string) => string): Record<string, Cell[][]>;
}

/** Gene sets in each gene list and ranking of the result, among the analysed genes. */
export function enrich(run: Run, sets: GeneSet[], names?: GeneNames): Enrichment {
  const { matrix } = asMatrixData(run.data);
  const mapped = mapGenes(matrix, sets, names);
  const { lists, rankings } = genesOfResult(run);
  if (lists.length + rankings.length === 0) {
    throw new InputError(
      'no-gene-lists',
      'This result has no biclusters, selected features or groups whose genes could be looked up.',
    );
  }
  const tested = sets
    .map((set, at) => ({ set, members: mapped.members[at] }))
    .filter(({ members }) => members.length >= SMALLEST_SET);
  const inLists = lists.map((list) => testList(list, tested, mapped));
  const inRankings = rankings.map((ranking) => testRanking(ranking, tested, mapped));
  const both = [...inLists, ...inRankings];
  const drawn = distinctSets(inTurn(strongestOf(both)));
  const blocks = [
    ...mappingBlocks(matrix, mapped, tested.length, names),
    ...listBlocks(inLists),
    ...rankingBlocks(inRankings),
    ...(drawn.length > 0 ? [scoreFigure(run, drawn, scoreSamples(matrix, mapped, drawn))] : []),
    ...unmappedBlocks(matrix, mapped),
  ];
  const orthologues = mapped.species
    ? ` Genes of ${mapped.species} were mapped to human orthologues.`
    : '';
  const methods = METHODS + orthologues;
  return {
    section: { id: 'enrichment', title: 'Gene sets', blocks, methods, references: REFERENCES },
    tables(showId) {
      const scored = distinctSets(
        both.flatMap(({ all, leading }) => [...leading, ...all.filter(isDiscovery)]),
      );
      const scores = scoreSamples(matrix, mapped, scored);
      return {
        'enrichment.csv': [
          'test,list,set,description,direction,setSize,count,effect,p,adjusted,foldedInto,genes'.split(
            ',',
          ),
          ...findingRows('list', inLists),
          ...findingRows('ranking', inRankings),
        ],
        'gene-set-scores.csv': [
          ['id', 'set', 'score'],
          ...scored.flatMap(({ set }, row) =>
            matrix.sampleIds.map((id, at) => [showId(id), set.name, rowOf(scores, row)[at]]),
          ),
        ],
        'mapped-genes.csv': [
          ['id', 'gene', 'mappedBy'],
          ...matrix.featureIds.map((id, row) => [id, mapped.geneOf[row], mapped.mappedBy[row]]),
        ],
      };
    },
  };
}

export const enrichResult = (...request: Parameters<typeof enrich>): Addition =>
  enrich(...request).section;
