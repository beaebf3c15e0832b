import { commonOptions } from '@core/analysis/common-options';
import {
  contrastOption,
  independentFit,
  independentSections,
  whiten,
  type IndependentDetails,
} from '@core/families/grouping/independent';
import { predictLinear, type LinearModel } from '@core/families/grouping/loadings';
import {
  axesOption,
  countWithin,
  MAP_CHECKS,
  shortfallWarnings,
} from '@core/families/grouping/maps';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import type { MapFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { counted } from '@core/data/text';
import { fixedPointStep, nonNormality } from '@core/models/independence';
import { fromRows, zeros, type Matrix } from '@core/numeric/matrix';
import { removeSpan } from '@core/numeric/orthonormal';
import { multiply } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { argMax, dot, indices } from '@core/numeric/vector';

const TOLERANCE = 1e-10;

const options = {
  k: axesOption,
  contrast: contrastOption,
  components: option.number({
    label: 'Principal components to search in',
    help: 'Views are sought among this many principal components. Leave empty for those that stand above chance.',
    default: null,
    integer: true,
    min: 1,
    max: 100,
  }),
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(300),
};
type Options = ValuesOf<typeof options>;

/** One-unit FastICA from a random direction, at right angles to the earlier views. */
function pursue(
  signals: Matrix,
  earlier: Matrix,
  { contrast, iterations }: Options,
  random: Random,
) {
  const unit = (vector: Float64Array) => {
    const length = Math.sqrt(dot(removeSpan(vector, earlier), vector));
    return vector.map((value) => value / length);
  };
  let direction = unit(new Float64Array(signals.rows).map(() => random.normal()));
  let converged = false;
  for (let iteration = 0; iteration < iterations && !converged; iteration++) {
    const next = unit(fixedPointStep(fromRows([direction]), signals, contrast).values);
    if (next.some(Number.isNaN)) break;
    converged = Math.abs(dot(direction, next)) > 1 - TOLERANCE;
    direction = next;
  }
  const score = nonNormality(multiply(fromRows([direction]), signals).values, contrast);
  return { direction, converged, score };
}

async function fit(
  { matrix }: Samples,
  given: Options,
  context: Context,
): Promise<MapFit<LinearModel, IndependentDetails>> {
  const wanted = countWithin(given.k, 2);
  const whitened = whiten(
    matrix,
    given.components ? [given.components, given.components] : [wanted, 10],
  );
  const { signals } = whitened;
  const views: ReturnType<typeof pursue>[] = [];
  let earlier = zeros(0, signals.rows);
  while (views.length < Math.min(wanted, signals.rows)) {
    const starts = indices(given.starts).map(() => pursue(signals, earlier, given, context.random));
    views.push(starts[argMax(starts.map(({ score }) => score))]);
    earlier = fromRows(views.map(({ direction }) => direction));
  }
  const converged = views.every((view) => view.converged);
  return {
    ...independentFit(matrix, whitened, earlier, given.contrast, 'View'),
    converged,
    warnings: shortfallWarnings(given.k, views.length),
  };
}

export default defineMethod({
  id: 'projection-pursuit',
  family: 'grouping',
  title: 'Projection pursuit',
  question: 'From which angle do my samples show the most structure?',
  whenToUse: 'When groups or outliers may hide behind larger but featureless variation.',
  rank: 76,
  pattern: ['000000000', '090000000', '090000070', '999000777', '999000777', '999939777'],
  references: [
    'Friedman JH, Tukey JW (1974). A projection pursuit algorithm for exploratory data analysis. IEEE Transactions on Computers C-23:881–890.',
    'Hyvärinen A (1999). Fast and robust fixed-point algorithms for independent component analysis. IEEE Transactions on Neural Networks 10:626–634.',
  ],
  departures: [
    'The index is a contrast function for non-normality, maximised by one-unit FastICA.',
  ],
  shapes: ['matrix'],
  options,
  read: (data) => readSamples(data, { fewestSamples: 8 }),
  fit,
  predict: predictLinear,
  neededFeatures: (model) => model.projection.featureIds,
  unconverged: 'A less normal view may exist.',
  checks: MAP_CHECKS,
  finding: ({ fit }) =>
    `The map shows the ${counted(fit.k, 'direction')}, among ${counted(fit.details.whitened, 'principal component')}, in which the samples look least like a bell curve.`,
  sections: ({ input, fit }) => independentSections(input.matrix, fit),
  methodsParagraph: ({ fit, options }) =>
    `The data were whitened to ${counted(fit.details.whitened, 'principal component')}, and ${counted(fit.k, 'view')} found in turn by ` +
    `one-unit FastICA with the ${options.contrast} contrast, each the best of ${counted(options.starts, 'random start')}.`,
  simulate: simulateGroups,
});
