import { commonOptions } from '@core/analysis/common-options';
import {
  leadingFeatures,
  loadingSigns,
  predictLinear,
  type LinearModel,
} from '@core/families/grouping/loadings';
import { countWithin, MAP_CHECKS, mapOf, shortfallWarnings } from '@core/families/grouping/maps';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import type { MapFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { counted, formatPercent } from '@core/data/text';
import {
  centredSamples,
  chanceVariance,
  featureMeans,
  principalComponents,
} from '@core/models/principal-components';
import { fromRows, scaleRows, selectRows, type Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { indices, sum, sumOfSquares, variance } from '@core/numeric/vector';
import { withWorkspace, type Workspace } from '@core/numeric/workspace';
import { ojaAxis } from './oja';
import { sections, type Details } from './sections';

const MOST_AUTOMATIC = 20;

const options = {
  k: commonOptions.k('components', 1, 1000),
  algorithm: option.choice({
    label: 'Algorithm',
    help: 'Oja’s rule learns one sample at a time, and gives an approximation to the first component only.',
    choices: { exact: 'Exact', oja: 'Oja’s rule' },
    default: 'exact',
  }),
};

function byOja(centred: Matrix, random: Random) {
  const axes = fromRows([ojaAxis(centred, random)]);
  return { axes, variances: [variance(multiplyByTransposed(centred, axes).values)] };
}

function decompose(
  { matrix }: Samples,
  { k, algorithm }: ValuesOf<typeof options>,
  random: Random,
  space: Workspace,
): MapFit<LinearModel, Details> {
  const { featureIds, sampleIds, values } = matrix;
  const means = featureMeans(values);
  const centred = centredSamples(values, means, space.matrix(values.columns, values.rows));
  const found =
    algorithm === 'oja'
      ? byOja(centred, random)
      : principalComponents(centred, Math.max(MOST_AUTOMATIC, k?.[1] ?? 0));
  const variances = Array.from(found.variances);
  const chance = chanceVariance(centred);
  const aboveChance = variances.filter((own) => own > chance).length;
  const kept = selectRows(
    found.axes,
    indices(Math.min(variances.length, countWithin(k, Math.max(2, aboveChance)))),
  );
  const axes = scaleRows(kept, loadingSigns(kept));
  const totalVariance = sumOfSquares(centred.values) / (centred.rows - 1);
  return {
    k: axes.rows,
    converged: true,
    warnings: shortfallWarnings(k, axes.rows),
    map: mapOf(sampleIds, multiplyByTransposed(centred, axes), 'PC'),
    features: leadingFeatures(matrix, scaleRows(axes, variances.map(Math.sqrt))),
    summary: { aboveChance, varianceShare: sum(variances.slice(0, axes.rows)) / totalVariance },
    model: { projection: { featureIds, means, axes }, axis: 'PC' },
    details: { variances, totalVariance, chance },
  };
}

async function fit(
  input: Samples,
  given: ValuesOf<typeof options>,
  { random }: Context,
): Promise<MapFit<LinearModel, Details>> {
  return withWorkspace((space) => decompose(input, given, random, space));
}

export default defineMethod({
  id: 'pca',
  family: 'grouping',
  title: 'Principal components (PCA)',
  question: 'What are the main ways in which my samples differ?',
  whenToUse:
    'As a first picture, and to look for outliers and batch effects. It draws a map and makes no groups.',
  rank: 25,
  pattern: ['000000055', '000005550', '000555500', '005555000', '055500000', '550000000'],
  references: [
    'Hotelling H (1933). Analysis of a complex of statistical variables into principal components. Journal of Educational Psychology 24:417–441.',
    'Dobriban E, Owen AB (2019). Deterministic parallel analysis: an improved method for selecting factors and principal components. Journal of the Royal Statistical Society B 81:163–183.',
    'Oja E (1982). A simplified neuron model as a principal component analyzer. Journal of Mathematical Biology 15:267–273.',
  ],
  departures: [
    'Variances use the divisor n − 1, as R’s prcomp does.',
    'Parallel analysis uses the theoretical edge for unrelated features, plus 5%, in place of permutations. From 2 to 20 components are kept automatically.',
  ],
  shapes: ['matrix'],
  options,
  read: (data) => readSamples(data, { fewestSamples: 3 }),
  fit,
  predict: predictLinear,
  neededFeatures: (model) => model.projection.featureIds,
  checks: MAP_CHECKS,
  finding({ fit: { k, details } }) {
    const { variances, totalVariance, chance } = details;
    const above = variances.filter((own) => own > chance).length;
    const count = `${above === variances.length ? 'At least ' : ''}${counted(above, 'component')}`;
    return (
      `The first component holds ${formatPercent(variances[0] / totalVariance)} of the variance` +
      (k > 1
        ? `, and the first ${k} hold ${formatPercent(sum(variances.slice(0, k)) / totalVariance)}. `
        : '. ') +
      `${above === 0 ? 'No component' : count} held more than unrelated features would give.`
    );
  },
  sections: ({ input, fit }) => sections(input.matrix, fit),
  methodsParagraph: ({ input, options, fit }) =>
    `Principal components were computed ${options.algorithm === 'oja' ? 'by Oja’s rule' : 'exactly'} from ` +
    `${counted(input.matrix.featureIds.length, 'centred feature')}, with no further scaling, and ${counted(fit.k, 'component')} ` +
    `kept${options.k?.[0] === fit.k ? '' : ' by deterministic parallel analysis (at least 2 where possible)'}.`,
  simulate: simulateGroups,
});
