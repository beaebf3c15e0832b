import type { Layer } from '@core/analysis/figures';
import { componentTable, ellipseFigure } from '@core/families/grouping/ellipses';
import { groupHeatmap, groupsFinding } from '@core/families/matrices/group-sections';
import type { Projection } from '@core/families/matrices/space';
import type { Groups } from '@core/analysis/results';
import { paragraph, type Block, type Section } from '@core/analysis/sections';
import { counted, formatNumber, formatPercent } from '@core/data/text';
import { effectiveSize } from '@core/models/weighted-mixture';
import { extent, sum } from '@core/numeric/vector';
import type { GroupDetails, Result, WeightedSamples } from './result';

export function groupFinding({ fit }: Result, { reduction, lowest, chosen }: GroupDetails): string {
  const differs =
    lowest === chosen
      ? ''
      : `The criterion is lowest with ${counted(lowest, 'group')}, but not clearly lower than with ${chosen}.`;
  return [groupsFinding(fit.groups as Groups), differs, reduction].filter(Boolean).join(' ');
}

function criterionBlocks({ fit, options }: Result, { scores }: GroupDetails): Block[] {
  if (scores.length < 2) return [];
  const line = (name: string, key: 'value' | 'effective'): Layer => ({
    type: 'line',
    name,
    colour: key === 'value' ? 'ink' : 'accent',
    x: scores.map(({ k }) => k),
    y: scores.map((score) => score[key]),
    markers: true,
  });
  const effective = options.weights ? [line('With the effective sample size', 'effective')] : [];
  return [
    {
      type: 'figure',
      id: 'choice-of-k',
      title: 'Choosing the number of groups',
      caption:
        'The cross-entropy information criterion for each number of groups that gave a fit; lower is better. The line marks the number shown. The criterion rewards a good fit to the density, so components need not be subtypes.',
      chart: {
        type: 'plot',
        x: { label: 'Number of groups', integer: true },
        y: { label: 'CIC' },
        layers: [line('CIC', 'value'), ...effective, { type: 'reference', axis: 'x', at: fit.k }],
      },
    },
  ];
}

function weightsNote({ options }: Result, weights: Float64Array): Block {
  if (!options.weights) return paragraph('All samples weigh the same, so the criterion is AIC.');
  return paragraph(
    `The ${counted(weights.length, 'weighted sample')} are worth ${formatNumber(effectiveSize(weights))} equally weighted ones, and the heaviest holds ${formatPercent(extent(weights)[1] / sum(weights), 1)} of the weight. The paper proves its penalty for adaptive sampling; with fixed, uneven weights it is too small, so it is also shown with the effective sample size. Principal components and the heatmap do not use the weights.`,
  );
}

export function groupSections(result: Result, details: GroupDetails): Section[] {
  const { fit, input, groupName } = result;
  const { matrix, weights } = input.samples as WeightedSamples;
  const groups = fit.groups as Groups;
  const model = { ...fit.model, projection: fit.model.projection as Projection };
  const described = [
    ellipseFigure(details.overview, groups, groupName, weights),
    componentTable(matrix, model, groups, groupName),
    ...groupHeatmap(matrix, groups),
  ];
  const searched = [weightsNote(result, weights), ...criterionBlocks(result, details)];
  return [
    { id: 'groups', title: 'Groups', blocks: described },
    { id: 'search', title: 'How many groups', blocks: searched },
  ];
}

export function groupMethods({ fit, options }: Result, details: GroupDetails): string {
  const { scores, chosen, reduction } = details;
  const weighted = options.weights ? `weighted by "${options.weights}"` : 'with equal weights';
  const rule =
    options.choice === 'lowest'
      ? 'The lowest criterion was'
      : 'The smallest number that no larger one beat by 1.645 standard errors, with Kish’s effective sample size in the penalty, was';
  const choice = `Mixtures of ${scores[0].k} to ${scores[scores.length - 1].k} components were compared by the cross-entropy information criterion (Choe, Chen and Terry), adapted to a fixed sample. ${rule} at ${chosen}.`;
  return [
    reduction,
    `Gaussian mixtures with unconstrained covariances were fitted by EM, ${weighted}, from ${counted(options.starts, 'start')} each.`,
    scores.length > 1 ? choice : '',
    `The solution shown has ${counted(fit.k, 'component')}, and each sample was assigned to its most probable one.`,
  ]
    .filter(Boolean)
    .join(' ');
}
