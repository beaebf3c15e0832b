import type { Bicluster } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import type { FeatureMatrix } from '../../data/dataset';
import { InputError } from '../../data/errors';
import { formatNumber } from '../../data/text';
import { rowOf } from '../../numeric/matrix';
import { argMax, mean, median, present } from '../../numeric/vector';
import { positionsOf } from '../features';
import { compareWithColumns, type Comparison } from './associations';
import { isNumbered, mapGenes } from './gene-ids';
import type { BundledGeneSets } from './gene-sets';
import { SMALLEST_SET } from './enrichment';
import { DISCOVERY_RATE, isDiscovery, testList } from './set-tests';
import { suspectsOf } from './suspects';
import { causeOf } from './technical';
import { comparable, splitsOf } from './variables';

/** Enough to name five genes when some have several probes. */
const FEATURES_KEPT = 12;

/** What one bicluster goes with. It is stored with the result. */
export interface BiclusterMeaning {
  /** Its strongest features, and whether each is higher in its samples than in the others. */
  features: { id: string; isHigher: boolean | null }[];
  /** Null when none is enriched, and absent when the features could not be looked up. */
  geneSet?: string | null;
  clinical: { text: string; adjusted: number } | null;
  /** The technical column or trait that its samples follow. */
  technical: string | null;
}

function strongestFeatures({ features, samples }: Bicluster, matrix: FeatureMatrix | null) {
  const members = new Set(samples.map(({ id }) => id));
  return features.slice(0, FEATURES_KEPT).map(({ id }) => {
    const row = matrix?.featureIds.indexOf(id) ?? -1;
    if (!matrix || row < 0) return { id, isHigher: null };
    const [inside, outside] = [true, false].map((side) =>
      mean(
        present(
          rowOf(matrix.values, row).filter((_, at) => members.has(matrix.sampleIds[at]) === side),
        ),
      ),
    );
    return { id, isHigher: Number.isNaN(inside - outside) ? null : inside > outside };
  });
}

/** Empty when the features are not genes that the sets know. */
function bestSets(biclusters: Bicluster[], matrix: FeatureMatrix, bundle: BundledGeneSets) {
  // Row numbers would pass for Entrez ids.
  if (isNumbered(matrix)) return [];
  try {
    const mapped = mapGenes(matrix, bundle.sets, bundle.aliases);
    const tested = bundle.sets
      .map((set, at) => ({ set, members: mapped.members[at] }))
      .filter(({ members }) => members.length >= SMALLEST_SET);
    return biclusters.map(({ features }) => {
      const ids = features.map(({ id }) => id);
      const list = { name: '', features: positionsOf(ids, matrix.featureIds) };
      const [best] = testList(list, tested, mapped).leading;
      if (!best || !isDiscovery(best)) return null;
      const species = mapped.species ? ', by human orthologues' : '';
      return `${best.set.name} (${best.genes.length} of its ${best.members.length} analysed genes${species})`;
    });
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function describeLink({ variable, split }: Comparison): string {
  const { column, levels } = variable;
  const known = comparable(variable, split.labels);
  const sides = [1, 2].map((side) => known.filter((at) => split.labels[at] === side));
  if (!levels) {
    const [own, others] = sides.map((side) => median(side.map((at) => column.numbers[at])));
    if (column.type === 'date') return `${column.name}: ${own > others ? 'later' : 'earlier'}`;
    return `${column.name}: median ${formatNumber(own)} against ${formatNumber(others)}`;
  }
  const counts = levels.map((level) =>
    sides.map((side) => side.filter((at) => column.cells[at] === level).length),
  );
  const best = argMax(
    counts.map(([own, other]) => own / sides[0].length - other / sides[1].length),
  );
  const [own, others] = counts[best].map((count, side) => `${count} of ${sides[side].length}`);
  return `${column.name} is ${levels[best]} in ${own}, against ${others} others`;
}

/** One for each bicluster, in their order. `geneSets` is called only if there are genes to look up. */
export function biclusterMeanings(run: Run, geneSets?: () => BundledGeneSets): BiclusterMeaning[] {
  const { biclusters = [] } = run.fit;
  if (biclusters.length === 0) return [];
  const matrix = run.data.shape === 'matrix' ? run.data.matrix : null;
  const sets = matrix && geneSets ? bestSets(biclusters, matrix, geneSets()) : [];
  const splits = splitsOf(run).filter(({ bicluster }) => bicluster !== null);
  const comparisons = compareWithColumns(run, splits).filter(
    ({ variable, adjusted }) => !variable.isTechnical && (adjusted ?? 1) < DISCOVERY_RATE,
  );
  const suspects = suspectsOf(run);
  return biclusters.map((bicluster, at) => {
    const split = splits.find((one) => one.bicluster === at + 1);
    const link = comparisons.find((one) => one.split === split);
    return {
      features: strongestFeatures(bicluster, matrix),
      ...(sets.length > 0 && { geneSet: sets[at] }),
      clinical: link ? { text: describeLink(link), adjusted: link.adjusted ?? 1 } : null,
      technical: (split && causeOf(suspects, split.labels)?.suspect.name) ?? null,
    };
  });
}
