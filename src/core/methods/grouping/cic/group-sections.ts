import { describeChoice, searchSection } from '@core/analysis/search/section';
import { componentTable, ellipseFigure } from '@core/families/grouping/ellipses';
import { groupHeatmap, groupsFinding } from '@core/families/matrices/group-sections';
import { paragraph, type Block, type Section } from '@core/analysis/sections';
import { counted, formatNumber, formatPercent } from '@core/data/text';
import { effectiveSize } from '@core/models/weighted-mixture';
import { extent, sum } from '@core/numeric/vector';
import type { Options } from './options';
import type { Result, Grouping } from './result';

export function groupFinding({ groups, details, search: { chosen } }: Grouping): string {
  const { reduction, lowest } = details;
  const differs =
    lowest === chosen
      ? ''
      : `The criterion is lowest with ${counted(lowest, 'group')}, but not clearly lower than with ${chosen}.`;
  return [groupsFinding(groups), differs, reduction].filter(Boolean).join(' ');
}

function weightsNote(options: Options, weights: Float64Array): Block {
  if (!options.weights) return paragraph('All samples weigh the same, so the criterion is AIC.');
  return paragraph(
    `The ${counted(weights.length, 'weighted sample')} are worth ${formatNumber(effectiveSize(weights))} equally weighted ones, and the heaviest holds ${formatPercent(extent(weights)[1] / sum(weights), 1)} of the weight. The paper proves its penalty for adaptive sampling; with fixed, uneven weights it is too small, so it is also shown with the effective sample size. Principal components and the heatmap do not use the weights.`,
  );
}

export function groupSections({ fit, input, options, groupName }: Result<Grouping>): Section[] {
  if (!input.samples) throw new Error('Groups were fitted without samples.');
  const { matrix, weights } = input.samples;
  const { groups, model, details } = fit;
  const blocks = [
    ellipseFigure(details.overview, groups, groupName, weights),
    componentTable(matrix, model, groups, groupName),
    ...groupHeatmap(matrix, groups),
  ];
  return [
    { id: 'groups', title: 'Groups', blocks },
    searchSection(fit, [weightsNote(options, weights)]),
  ];
}

export function groupMethods(options: Options, fit: Grouping): string {
  const weighted = options.weights ? `weighted by "${options.weights}"` : 'with equal weights';
  return [
    fit.details.reduction,
    `Gaussian mixtures with unconstrained covariances were fitted by EM, ${weighted}, from ${counted(options.starts, 'start')} each,`,
    'and scored by the cross-entropy information criterion (CIC; Choe, Chen and Terry), adapted to a fixed sample.',
    describeChoice(fit),
    'Each sample was assigned to its most probable group.',
  ]
    .filter(Boolean)
    .join(' ');
}
