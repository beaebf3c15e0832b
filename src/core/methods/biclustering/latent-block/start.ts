import { leadingColumns, softClusters } from '@core/families/matrices/gappy';
import { rowMoments } from '@core/data/prepare/moments';
import { centredSamples, principalComponents } from '@core/models/principal-components';
import { divideColumns, matrixOf, softmaxRows, zeros, type Matrix } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import type { BlockData } from './cells';
import { proportionsOf } from './memberships';
import type { Options } from './options';
import { residualsOf } from './problem';

/** The data as k-means sees them: without gaps or covariate effects, and counts as square roots. */
export interface Sketch {
  /** Features × samples. */
  values: Matrix;
  /** Samples × leading principal components. */
  scores: Matrix;
}

const MOST_COMPONENTS = 20;
/** How many components beyond k a start may see, so that starts differ. */
const SPARE_COMPONENTS = 4;
/** A fixed-point step can leave a certain membership; the minorising step cannot. */
const DOUBT = { 'fixed-point': 0, mm: 0.1 };

export function sketchOf({ kind, values, covariates, baselines }: BlockData): Sketch {
  const evened = matrixOf(values.rows, values.columns, (feature, sample) => {
    const y = values.values[feature * values.columns + sample];
    const baseline = baselines ? baselines.features[feature] + baselines.samples[sample] : 0;
    return kind === 'count' ? Math.sqrt(y / Math.exp(baseline)) : y;
  });
  const { means } = rowMoments(evened);
  const residuals = residualsOf(evened, covariates);
  const { scores } = principalComponents(centredSamples(residuals), MOST_COMPONENTS);
  residuals.values = residuals.values.map(
    (own, at) => own + means[Math.floor(at / values.columns)],
  );
  return { values: residuals, scores: scores.columns > 0 ? scores : zeros(values.columns, 1) };
}

function randomMemberships(members: number, groups: number, random: Random): Matrix {
  const memberships = matrixOf(members, groups, () => Math.log(random.uniform()));
  softmaxRows(memberships);
  return memberships;
}

/** The samples are clustered first, and the features then by their means in those clusters. */
export function startingMemberships(
  { values, scores }: Sketch,
  [k, l]: [number, number],
  { startFrom, update }: Options,
  random: Random,
): [Matrix, Matrix] {
  if (startFrom === 'random') {
    return [
      randomMemberships(values.columns, k, random),
      randomMemberships(values.rows, l, random),
    ];
  }
  const points = leadingColumns(scores, k + random.integer(SPARE_COMPONENTS));
  const z = softClusters(points, k, DOUBT[update], random, 3);
  const profiles = multiply(values, z);
  const sizes = proportionsOf(z).map(Math.sqrt);
  return [z, softClusters(divideColumns(profiles, sizes), l, DOUBT[update], random)];
}
