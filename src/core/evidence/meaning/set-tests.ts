import { benjaminiHochberg } from '../../models/tests/adjust';
import { rankSumTester } from '../../models/tests/gene-sets';
import { hypergeometricTail } from '../../models/tests/hypergeometric';
import { mean, present } from '../../numeric/vector';
import type { MappedGenes } from './gene-ids';
import type { GeneList, Ranking } from './gene-lists';
import type { GeneSet } from './gene-sets';

export const SHOWN_PER_LIST = 20;
export const DISCOVERY_RATE = 0.05;
/** A set says little that is new when a stronger one holds this share of its genes. */
export const FOLDED_SHARE = 0.5;

export interface TestedSet {
  set: GeneSet;
  /** Its genes among those analysed. */
  members: string[];
}

export interface Finding extends TestedSet {
  list: string;
  listSize: number;
  direction: 'Higher' | 'Lower' | null;
  /** Those in the list; in a ranking, all members, the furthest in its direction first. */
  genes: string[];
  /** The fold enrichment; in a ranking, the chance that a member ranks above another gene. */
  effect: number;
  p: number;
  adjusted: number;
  /** The stronger set that it repeats. */
  foldedInto?: Finding;
}

/** One list's or ranking's findings, strongest first. */
export interface Findings {
  all: Finding[];
  /** The best that repeat no stronger one. */
  leading: Finding[];
}

export const isDiscovery = ({ adjusted }: Finding): boolean => adjusted < DISCOVERY_RATE;

function adjustAndFold(tests: Omit<Finding, 'adjusted'>[]): Findings {
  const adjusted = benjaminiHochberg(tests.map(({ p }) => p));
  const all: Finding[] = tests
    .map((test, at) => ({ ...test, adjusted: adjusted[at] }))
    .filter(({ genes }) => genes.length > 0)
    .sort((a, b) => a.p - b.p);
  const leaders = new Map<Finding, Set<string>>();
  for (const finding of all) {
    const { genes, direction } = finding;
    const isFull = leaders.size === SHOWN_PER_LIST;
    if (isFull && !isDiscovery(finding)) break;
    [finding.foldedInto] =
      [...leaders].find(
        ([leader, own]) =>
          leader.direction === direction &&
          genes.filter((gene) => own.has(gene)).length >= FOLDED_SHARE * genes.length,
      ) ?? [];
    if (!finding.foldedInto && !isFull) leaders.set(finding, new Set(genes));
  }
  return { all, leading: [...leaders.keys()] };
}

export function testList(list: GeneList, sets: TestedSet[], mapped: MappedGenes): Findings {
  const listed = new Set(list.features.flatMap((feature) => mapped.geneOf[feature] ?? []));
  const total = mapped.background.size;
  return adjustAndFold(
    sets.map((tested) => {
      const marked = tested.members.length;
      const genes = tested.members.filter((gene) => listed.has(gene));
      const p = hypergeometricTail(genes.length, { total, marked, drawn: listed.size });
      const effect = (genes.length * total) / (marked * listed.size);
      return {
        ...tested,
        list: list.name,
        listSize: listed.size,
        direction: null,
        genes,
        effect,
        p,
      };
    }),
  );
}

/** The rows of each distinct gene. */
export function featuresByGene({ geneOf }: MappedGenes): Map<string, number[]> {
  const rows = new Map<string, number[]>();
  geneOf.forEach(
    (gene, row) => gene === null || (rows.get(gene)?.push(row) ?? rows.set(gene, [row])),
  );
  return rows;
}

export function testRanking(ranking: Ranking, sets: TestedSet[], mapped: MappedGenes): Findings {
  const ranked = [...featuresByGene(mapped)]
    .map(([gene, rows]) => ({
      gene,
      value: mean(present(rows.map((row) => ranking.statistics[row]))),
    }))
    .filter(({ value }) => Number.isFinite(value))
    .sort((a, b) => b.value - a.value);
  const placeOf = new Map(ranked.map(({ gene }, place) => [gene, place]));
  const test = rankSumTester(ranked.map(({ value }) => value));
  return adjustAndFold(
    sets.map((tested) => {
      const places = tested.members.flatMap((gene) => placeOf.get(gene) ?? []);
      const { above, p } = test(places);
      places.sort((a, b) => (above < 0.5 ? b - a : a - b));
      return {
        ...tested,
        ...{ list: ranking.name, listSize: ranked.length, effect: above, p },
        direction: above < 0.5 ? 'Lower' : 'Higher',
        genes: places.map((place) => ranked[place].gene),
      };
    }),
  );
}
