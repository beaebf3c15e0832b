import { commonOptions } from '@core/analysis/common-options';
import { bicOf } from '@core/analysis/search/description';
import { bestStart } from '@core/analysis/search/starts';
import { leadingFeatures, loadingSigns, type LinearModel } from '@core/families/grouping/loadings';
import { countWithin, mapOf, shortfallWarnings } from '@core/families/grouping/maps';
import type { Samples } from '@core/families/matrices/samples';
import type { MapFit } from '@core/analysis/results';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { counted } from '@core/data/text';
import {
  centredSamples,
  chanceVariance,
  featureMeans,
  principalComponents,
} from '@core/models/principal-components';
import { symmetricEigen } from '@core/numeric/eigen';
import {
  columnsOf,
  divideColumns,
  rowsOf,
  scaleRows,
  selectRows,
  type Matrix,
} from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { indices, order, sum, sumOfSquares } from '@core/numeric/vector';
import { fitFactors, LEAST_UNIQUENESS, posteriorOf, type Factors } from './em';
import { orthomax, ROTATIONS } from './rotation';

export const options = {
  k: commonOptions.k('factors', 1, 50),
  rotation: option.choice({
    label: 'Rotation',
    help: 'Turns the factors so that each feature loads on few of them. It changes how they read, not how well they fit.',
    shownWhen: { option: 'nonNegative', is: [false] },
    choices: ROTATIONS,
    default: 'varimax',
  }),
  nonNegative: option.boolean({
    label: 'Only positive loadings',
    help: 'A factor may raise features but never lower them, as when several probes measure one gene.',
    default: false,
  }),
  shrinkage: option.number({
    label: 'Shrinkage of the loadings',
    help: 'Pulls the loadings towards zero, with about the weight of this many samples. 0 gives maximum likelihood.',
    default: 0,
    min: 0,
    max: 1e6,
  }),
  starts: commonOptions.starts(3),
  iterations: commonOptions.iterations(2000),
};
export type Options = ValuesOf<typeof options>;

export interface Details extends Factors {
  aboveChance: number;
}

const MOST_AUTOMATIC = 10;

interface Shared {
  standardised: Matrix;
  loadings: Matrix;
  given: Options;
}

const startTask = defineTask(
  'factor-analysis/start',
  ({ standardised, loadings, given }: Shared, { key }: TaskItem, { random }) => {
    const shaken = loadings.values.map((value) =>
      key === '0' ? value : value + random.normal(0, 0.2),
    );
    const values = given.nonNegative ? shaken.map((value) => Math.max(0.01, value)) : shaken;
    const uniquenesses = new Float64Array(loadings.columns).map(() =>
      key === '0' ? 0.5 : 0.1 + 0.8 * random.uniform(),
    );
    return fitFactors(standardised, { loadings: { ...loadings, values }, uniquenesses }, given);
  },
);

const positive = (loadings: Matrix): Matrix => scaleRows(loadings, loadingSigns(loadings));

function strongestFirst(loadings: Matrix): Matrix {
  const strengths = rowsOf(loadings).map(sumOfSquares);
  return positive(selectRows(loadings, order(strengths, 'down')));
}

/** The usual unrotated form, in which LᵀΨ⁻¹L is diagonal. */
function canonical({ loadings, uniquenesses }: Factors): Matrix {
  const scaled = divideColumns(loadings, Array.from(uniquenesses, Math.sqrt));
  return multiply(symmetricEigen(multiplyByTransposed(scaled, scaled)).vectors, loadings);
}

/** Ledermann's bound: more factors would have more parameters than there are correlations. */
const mostFactors = (features: number): number =>
  Math.floor((2 * features + 1 - Math.sqrt(8 * features + 1)) / 2);

function warningsOf({ uniquenesses }: Factors): string[] {
  const floored = uniquenesses.filter((value) => value < 1.01 * LEAST_UNIQUENESS).length;
  if (floored === 0) return [];
  return [
    `For ${counted(floored, 'feature')} almost no variance is left unexplained (a Heywood case), so a factor may simply copy a feature.`,
  ];
}

export async function fit(
  { matrix }: Samples,
  given: Options,
  context: Context,
): Promise<MapFit<LinearModel, Details>> {
  const { featureIds, sampleIds, values } = matrix;
  const means = featureMeans(values);
  const centred = centredSamples(values, means);
  const spreads = columnsOf(centred).map((column) =>
    Math.sqrt(sumOfSquares(column) / centred.rows),
  );
  const standardised = divideColumns(centred, spreads);
  const { axes, variances } = principalComponents(standardised, given.k?.[1] ?? MOST_AUTOMATIC);
  const chance = chanceVariance(standardised);
  const aboveChance = variances.filter((variance) => variance > chance).length;
  const k = Math.min(
    countWithin(given.k, Math.max(1, aboveChance)),
    axes.rows,
    mostFactors(values.rows),
  );
  const rough = scaleRows(selectRows(axes, indices(k)), variances.map(Math.sqrt));
  const shared = {
    standardised,
    given,
    loadings: positive(multiply(orthomax(rough, 'varimax'), rough)),
  };
  const starts = await context.map(
    startTask,
    shared,
    indices(given.starts).map((at) => ({ key: `${at}` })),
  );
  const best = bestStart(starts).best ?? starts[0];
  const plain = canonical(best);
  const loadings = strongestFirst(
    given.nonNegative ? best.loadings : multiply(orthomax(plain, given.rotation), plain),
  );
  const factors = { loadings, uniquenesses: best.uniquenesses };
  const weights = divideColumns(posteriorOf(factors)?.weights ?? loadings, spreads);
  const logLikelihood = best.logLikelihood - centred.rows * sum(spreads.map(Math.log));
  const parameters = values.rows * (k + 2) - (k * (k - 1)) / 2;
  return {
    k,
    converged: best.converged,
    logLikelihood,
    bic: bicOf(logLikelihood, parameters, centred.rows),
    warnings: [...shortfallWarnings(given.k, k), ...warningsOf(best)],
    map: mapOf(sampleIds, multiplyByTransposed(centred, weights), 'Factor'),
    features: leadingFeatures(matrix, loadings),
    model: { projection: { featureIds, means, axes: weights }, axis: 'Factor' },
    details: { ...factors, aboveChance },
  };
}
