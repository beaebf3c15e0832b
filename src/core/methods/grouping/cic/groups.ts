import { valuesOfK } from '@core/analysis/common-options';
import { chooseAmong } from '@core/analysis/search/choice';
import { GROUPS, type Criterion } from '@core/analysis/search/description';
import { compactSpace } from '@core/families/grouping/compact-space';
import { numberBySize } from '@core/analysis/numbering';
import { inOwnUnits, withUnitVariances } from '@core/families/grouping/weighted-em';
import { groupsFromProbabilities, groupSizes } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { effectiveSize, posteriorOf, type Component } from '@core/models/weighted-mixture';
import { selectRows } from '@core/numeric/matrix';
import { argMin, indices, mean, sum } from '@core/numeric/vector';
import { crossEntropyCriterion } from './criterion';
import type { Options } from './options';
import type { WeightedSamples, Grouping } from './result';
import { fewestAdequate, smallestComponent, CLEAR_LEAD, solveEachK } from './search';

const MOST_AUTOMATIC = 9;
const EFFECTIVE = 'With the effective sample size';
const BY_CIC: Criterion = {
  name: 'CIC',
  better: 'lower',
  note: 'The cross-entropy information criterion rewards a good fit to the density, so components need not be subtypes.',
};
const CAUTIOUSLY = `the smallest number that no larger one beat by ${CLEAR_LEAD} standard errors, with Kish’s effective sample size in the penalty`;

function noFitError(name: string, dimensions: number, { k }: Options): InputError {
  const advice = k && k[0] > 1 ? 'Ask for fewer groups, or use' : 'Use';
  return new InputError(
    'no-fit',
    `No mixture could be fitted to ${name}: each group needs ${counted(smallestComponent(dimensions), 'sample')} with weight, whose features are not tied or redundant. ${advice} fewer principal components.`,
    { option: 'components' },
  );
}

export async function findGroups(
  { matrix, weights }: WeightedSamples,
  options: Options,
  context: Context,
): Promise<Grouping> {
  const { points, projection, overview, reduction } = compactSpace(matrix, options);
  const { points: standard, deviations } = withUnitVariances(points);
  const meanWeight = mean(weights);
  const counting = indices(points.rows).filter((row) => weights[row] > 0);
  const sample = {
    points: selectRows(standard, counting),
    weights: Float64Array.from(counting, (row) => weights[row] / meanWeight),
  };
  const wanted = valuesOfK(options.k, [1, MOST_AUTOMATIC]);
  const counts = wanted.filter((k) => k * smallestComponent(points.columns) <= counting.length);
  const unscaled = selectRows(points, counting);
  const search = {
    ...sample,
    unscaled,
    insists: wanted.length === 1,
    starts: options.starts,
    iterations: options.iterations,
  };
  const found = (await solveEachK(search, counts, context)).flatMap((fit) => fit ?? []);
  if (found.length === 0) throw noFitError(matrix.name, points.columns, options);

  const unitShift = sum(deviations.map(Math.log));
  const size = effectiveSize(sample.weights);
  const groupsBy = (components: Component[]) =>
    groupsFromProbabilities(matrix.sampleIds, posteriorOf(points, components).memberships);
  const trials = found.map((fitted) => {
    const k = fitted.components.length;
    const unordered = fitted.components.map((component) => inOwnUnits(component, deviations));
    const assigned = groupsBy(unordered).labels.map((label) => label - 1);
    const components = numberBySize(assigned, k).clusters.map((at) => unordered[at]);
    const groups = groupsBy(components);
    const objective = fitted.objective - unitShift;
    const cic = (count: number) =>
      crossEntropyCriterion({ objective, components }, meanWeight, count);
    return {
      ...fitted,
      ...{ k, components, groups, fitted, score: cic(points.rows), sizes: groupSizes(groups) },
      ...(options.weights === null
        ? { logLikelihood: points.rows * objective }
        : { figures: { [EFFECTIVE]: cic(size) } }),
    };
  });
  const lowest = trials[argMin(trials.map(({ score }) => score))].k;
  const pick = (eligible: typeof trials) =>
    eligible[
      fewestAdequate(
        sample,
        eligible.map(({ fitted }) => fitted),
      )
    ];
  const plan = {
    noun: GROUPS,
    criterion: { ...BY_CIC, alongside: options.weights ? [EFFECTIVE] : [] },
    asked: options.k,
    limit: wanted.at(-1),
    ...(options.choice === 'cautious' && { rule: { name: CAUTIOUSLY, pick } }),
  };
  return chooseAmong(plan, trials, (trial): Omit<Grouping, 'search' | 'alternatives'> => {
    const { k, converged, groups, components, score } = trial;
    return {
      ...{ k, converged, groups, warnings: [] },
      ...('logLikelihood' in trial && { logLikelihood: trial.logLikelihood }),
      summary: { cic: score, lowestCicAt: lowest, meanWeight, effectiveSize: size },
      model: { projection, components },
      details: { kind: 'groups', overview, reduction, lowest },
    };
  });
}
