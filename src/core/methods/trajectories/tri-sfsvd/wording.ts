import type { Fitted } from '@core/analysis/method';
import { type GroupFit, groupSizes } from '@core/analysis/results';
import { counted, formatCount, formatPercent, listed } from '@core/data/text';
import { present, sum } from '@core/numeric/vector';
import type { Details, Model } from './fit';
import type { Input } from './input';
import { NEGLIGIBLE, type Layer } from './layers';
import type { Options } from './options';

export type Result = Fitted<Options, Input, GroupFit<Model, Details>>;

export const layersOf = ({ fit }: Result): Layer[] => fit.details.layers.slice(0, fit.k);

export function finding(result: Result): string {
  const { fit, input } = result;
  const subjects = counted(input.visits.ids.length, 'subject');
  if (fit.k === 0)
    return `No pattern over time was shared by a set of features in the ${subjects}.`;
  const sizes = groupSizes(fit.groups).filter((size) => size > 0);
  const explained = formatPercent(sum(layersOf(result).map((layer) => layer.explained)));
  const outside = input.visits.ids.length - sum(sizes);
  return (
    `Found ${counted(fit.k, 'layer')} of subjects and features that share a pattern over time, using ` +
    `${formatCount(fit.features?.length ?? 0)} of the ${counted(input.features.length, 'feature')} and explaining ${explained} of the variation. ` +
    `By their scores, the ${subjects} were divided into ${counted(sizes.length, 'group')}, of ${listed(sizes.map(formatCount), 12)}` +
    (outside > 0 ? `, leaving ${formatCount(outside)} in none.` : '.')
  );
}

const STANDARDISING = {
  typical:
    'Each feature was centred on the mean of the subjects’ means that lay within two robust SDs of their median, and divided by its SD.',
  mean: 'Each feature was standardised over all observed values.',
  no: 'Features were neither centred nor scaled.',
};

const OVERLAP = {
  no: 'Layers could overlap.',
  subjects: 'No subject could be in two layers.',
  features: 'No feature could be in two layers.',
  both: 'No subject or feature could be in two layers.',
};

const RULES = {
  elbow: `stopping before a layer that added under ${formatPercent(NEGLIGIBLE.ofExplained)} to the variation explained and removed under ${formatPercent(NEGLIGIBLE.ofLeft)} of the rest, or was empty`,
  bic: 'the lowest BIC',
  empty: 'stopping at the first empty layer',
};

function describePenalties(options: Options): string {
  const penalties = [
    { name: 'the adaptive lasso on subjects', given: options.subjectPenalty },
    { name: 'the adaptive group lasso on features', given: options.featurePenalty },
    ...(options.windows
      ? [{ name: 'the adaptive lasso on time points', given: options.timePenalty }]
      : []),
    { name: 'the second-difference roughness penalty', given: options.smoothing },
  ];
  const tuned = penalties.filter(({ given }) => given === null).map(({ name }) => name);
  return [
    `Adaptive weights had power ${options.adaptivePower}.`,
    ...(tuned.length > 0
      ? [
          `The extended BIC (weight ${options.ebicWeight} for subjects and times) tuned ${listed(tuned)}.`,
        ]
      : []),
    ...penalties
      .filter(({ given }) => given !== null)
      .map(({ name, given }) => `The relative strength of ${name} was fixed at ${given}.`),
  ].join(' ');
}

function describeGroups({ fit, options }: Result, isFixed: boolean): string {
  if (!fit.model.centres)
    return 'Each subject was assigned to the layer of its largest absolute score.';
  const how =
    isFixed || options.subjectGroups !== null
      ? ''
      : ` (at most ${fit.k + 1}, by the widest mean silhouette among divisions that did not merely split off outliers)`;
  return `Subjects were divided by k-means on their scores into ${counted(fit.model.centres.rows, 'group')}${how}.`;
}

export function methodsParagraph(result: Result): string {
  const { fit, input, options } = result;
  const { grid, values } = input;
  const missing = 1 - present(values.values).length / values.values.length;
  const isFixed = options.k !== null && options.k[0] === options.k[1];
  return [
    `Measurements of ${counted(input.features.length, 'feature')} in ${counted(values.columns, 'subject')} at ` +
      `${counted(grid.times.length, grid.pooled ? 'pooled time point' : 'time point')} were analysed by sparse functional singular value decomposition ` +
      `(${options.windows ? 'Tri' : 'Bi'}-SfSVD; Zhao, Chekouo and Safo).`,
    ...(missing > 0
      ? [`The ${formatPercent(missing)} of cells that were missing were left out of the loss.`]
      : []),
    STANDARDISING[options.standardise],
    describePenalties(options),
    OVERLAP[options.disjoint],
    `The number of layers was ${fit.k}, ${isFixed ? `with ${options.k?.[0]} requested` : `chosen by ${RULES[options.layerRule]}`}.`,
    ...(fit.k > 0 ? [describeGroups(result, isFixed)] : []),
  ].join(' ');
}
