import { valuesOfK } from '@core/analysis/common-options';
import { compactSpace } from '@core/families/grouping/compact-space';
import { numberBySize } from '@core/analysis/numbering';
import { edgeWarnings } from '@core/families/matrices/group-sections';
import { inOwnUnits, withUnitVariances } from '@core/families/grouping/weighted-em';
import { groupsFromProbabilities } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { counted, listed } from '@core/data/text';
import { effectiveSize, posteriorOf, type Component } from '@core/models/weighted-mixture';
import { selectRows } from '@core/numeric/matrix';
import { argMin, indices, mean, sum } from '@core/numeric/vector';
import { crossEntropyCriterion } from './criterion';
import type { Options } from './options';
import type { Outcome, WeightedSamples } from './result';
import { fewestAdequate, mixtureTask, smallestComponent, type TableFit } from './search';

const MOST_AUTOMATIC = 9;

function noFitError(name: string, dimensions: number, { k }: Options): InputError {
  const advice = k && k[0] > 1 ? 'Ask for fewer groups, or use' : 'Use';
  return new InputError(
    'no-fit',
    `No mixture could be fitted to ${name}: each group needs ${counted(smallestComponent(dimensions), 'sample')} with weight, whose features are not tied or redundant. ${advice} fewer principal components.`,
    { option: 'components' },
  );
}

function collapseWarnings({ wasCollapsing }: TableFit): string[] {
  if (wasCollapsing) {
    return [
      'In every start a group was collapsing, so the fit was stopped early. Ask for fewer groups.',
    ];
  }
  return [];
}

export async function findGroups(
  { matrix, weights }: WeightedSamples,
  options: Options,
  context: Context,
): Promise<Outcome> {
  const { points, projection, overview, reduction } = compactSpace(matrix, options);
  const { points: standard, deviations } = withUnitVariances(points);
  const meanWeight = mean(weights);
  const counting = indices(points.rows).filter((row) => weights[row] > 0);
  const sample = {
    points: selectRows(standard, counting),
    weights: Float64Array.from(counting, (row) => weights[row] / meanWeight),
  };
  const wanted = valuesOfK(options.k, [1, MOST_AUTOMATIC]);
  const items = wanted
    .filter((k) => k * smallestComponent(points.columns) <= counting.length)
    .map((k) => ({ key: `${k}`, k }));
  const unscaled = selectRows(points, counting);
  const search = {
    ...sample,
    unscaled,
    insists: wanted.length === 1,
    starts: options.starts,
    iterations: options.iterations,
  };
  const found = (await context.map(mixtureTask, search, items)).flatMap((fit) => fit ?? []);
  if (found.length === 0) throw noFitError(matrix.name, points.columns, options);

  const unitShift = sum(deviations.map(Math.log));
  const fits = found.map(({ objective, components, converged }) => ({
    objective: objective - unitShift,
    components: components.map((component) => inOwnUnits(component, deviations)),
    converged,
  }));
  const size = effectiveSize(sample.weights);
  const scores = fits.map((fit) => ({
    k: fit.components.length,
    value: crossEntropyCriterion(fit, meanWeight, points.rows),
    effective: crossEntropyCriterion(fit, meanWeight, size),
  }));
  const lowest = argMin(scores.map(({ value }) => value));
  const chosen = options.choice === 'lowest' ? lowest : fewestAdequate(sample, found);

  const lacking = wanted.filter((k) => !scores.some((score) => score.k === k)).map(String);
  const warnings =
    scores[chosen].k === wanted.at(-1)
      ? edgeWarnings({ name: 'CIC', better: 'lower', scores }, scores[chosen].k)
      : [];
  if (options.k && lacking.length > 0) {
    warnings.push(`With ${listed(lacking)} groups, a group always collapsed or was too small.`);
  }
  const groupsBy = (components: Component[]) =>
    groupsFromProbabilities(matrix.sampleIds, posteriorOf(points, components).memberships);
  const results = fits.map((fit, at): Outcome => {
    const { k, value } = scores[at];
    const assigned = groupsBy(fit.components).labels.map((label) => label - 1);
    const components = numberBySize(assigned, k).clusters.map((own) => fit.components[own]);
    return {
      k,
      converged: fit.converged,
      ...(options.weights === null && { logLikelihood: points.rows * fit.objective }),
      warnings: [...warnings, ...collapseWarnings(found[at])],
      groups: groupsBy(components),
      summary: { cic: value, lowestCicAt: scores[lowest].k, meanWeight, effectiveSize: size },
      model: { projection, components },
      details: {
        kind: 'groups',
        ...{ overview, reduction, scores },
        lowest: scores[lowest].k,
        chosen: scores[chosen].k,
      },
    };
  });
  return { ...results[chosen], alternatives: results.filter((_, at) => at !== chosen) };
}
