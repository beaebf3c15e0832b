import { rowMoments } from '@core/data/prepare/moments';
import { rescaleRows } from '@core/models/feature-rows';
import { kMeans } from '@core/models/kmeans';
import { centredSamples, principalComponents } from '@core/models/principal-components';
import { selectColumns, selectRows, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMin, dot, indices, mean, sum } from '@core/numeric/vector';
import { penalisedDeviance } from './criteria';
import { monteCarloEm, type Chain } from './monte-carlo-em';
import {
  isMember,
  meansOf,
  precisionsOf,
  type Membership,
  type Observations,
  type Structure,
} from './model';

export interface Start {
  memberships: Int32Array;
  deviance: number;
}

const SHORT_RUN = { draws: 3, burnIn: 6, iterations: 6 };
const JUDGING_RUN = { draws: 3, burnIn: 3, iterations: 3 };
/** Levels count as one common level when they scatter by less than twice their sampling variance. */
const FLAT = 2;
const FEWEST_FOR_FLAT = 3;

/**
 * Leading sample scores for k-means to start from: of all features, standardised and as they are,
 * and of each half of a 2-means split of the features.
 */
export function startingViews(values: Matrix, components: number, random: Random): Matrix[] {
  const { means, spreads } = rowMoments(values);
  const standardised = rescaleRows(values, means, spreads);
  const { labels } = kMeans(standardised, 2, random, { starts: 2, maxIterations: 20 });
  const halves = [0, 1]
    .map((half) => indices(values.rows).filter((row) => labels[row] === half))
    .filter((rows) => rows.length > 0)
    .map((rows) => selectRows(standardised, rows));
  return [standardised, values, ...halves].map(
    (view) => principalComponents(centredSamples(view), components).scores,
  );
}

/** Whether the selected features share one level in the samples with this membership. */
function isFlat({ parameters }: Chain, selected: number[], membership: Membership, size: number) {
  if (Math.min(size, selected.length) < FEWEST_FOR_FLAT) return false;
  const [means, precisions] = [meansOf, precisionsOf].map((of) => {
    const all = of(parameters, membership);
    return selected.map((feature) => all[feature]);
  });
  const centre = dot(means, precisions) / sum(precisions);
  return size * mean(means.map((level, at) => (level - centre) ** 2 * precisions[at])) < FLAT;
}

/**
 * With a baseline per feature, any membership fits equally well as the background. This picks one
 * whose features share a level, as the paper's background does, and otherwise the majority.
 */
function orient(chain: Chain): Int32Array {
  const { memberships, selected } = chain.draws[chain.draws.length - 1];
  const { k, overlapping, ownBaselines } = chain.parameters.structure;
  if (!ownBaselines) return memberships;
  const sizeOf = (membership: Membership) => memberships.filter((own) => own === membership).length;
  const bySize = [...new Set(memberships)].sort((a, b) => sizeOf(b) - sizeOf(a));
  const majorities = indices(k).filter(
    (cluster) =>
      2 * memberships.filter((own) => isMember(own, cluster)).length > memberships.length,
  );
  const usual = overlapping ? sum(majorities.map((cluster) => 1 << cluster)) : bySize[0];
  const features = indices(selected.length).filter((feature) => selected[feature]);
  const background =
    [usual, ...bySize].find((one) => isFlat(chain, features, one, sizeOf(one))) ?? usual;
  if (overlapping) return memberships.map((own) => own ^ background);
  return memberships.map((own) => (own === background ? 0 : own || background));
}

/**
 * K-means with K + 1 groups, each tried as the background in a short run. Sample effects and
 * separate variances wait until the members have settled, since they would hold them in place.
 */
export function shortStart(
  data: Observations,
  structure: Structure,
  view: Matrix,
  random: Random,
): Start {
  const { k } = structure;
  const plain = { ...structure, sampleEffects: false, clusterVariances: false };
  const dimensions = Math.min(view.columns, Math.max(1, k - random.integer(2)));
  const { labels } = kMeans(selectColumns(view, indices(dimensions)), k + 1, random, { starts: 2 });
  const anyWillDo = structure.ownBaselines && (!structure.overlapping || k === 1);
  const chains = indices(anyWillDo ? 1 : k + 1).map((background) => {
    const memberships = labels.map((label) => {
      return label === background ? 0 : 1 << (label < background ? label : label - 1);
    });
    return monteCarloEm(data, plain, memberships, SHORT_RUN, random);
  });
  const best = chains[argMin(chains.map((chain) => penalisedDeviance(data, chain)))];
  const memberships = orient(best);
  const judged = structure.sampleEffects
    ? monteCarloEm(data, { ...plain, sampleEffects: true }, memberships, JUDGING_RUN, random)
    : best;
  return { memberships, deviance: penalisedDeviance(data, judged) };
}
