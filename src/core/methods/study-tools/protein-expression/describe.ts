import { describeConvergence } from '@core/analysis/blocks/chain-sections';
import { counted, formatCount, formatNumber, formatPercent, listed } from '@core/data/text';
import { mean } from '@core/numeric/vector';
import type { Rule } from './discoveries';
import { isTested, type Details, type Result } from './fit';
import { CASE_RESAMPLES, MOST_PEPTIDES } from './missing';
import { INNER_RESAMPLES } from './nested-bootstrap';
import { FAMILY_NAMES } from './options';
import { peakRatioOf } from './peaks';
import type { Input, Occurrence } from './input';
import { FEWEST_PAIRS } from './reliability';
import { FEWEST_FOR_REGRESSION } from './resampling';
import type { Shape } from './shapes';
import { TEST_REPLICATES } from './two-groups';

export const occurrencesOf = ({ proteins }: Input): Occurrence[] =>
  proteins.flatMap(({ peptides }) => peptides.flatMap(({ occurrences }) => occurrences));

export function describeRule({ by, cut }: Rule): string {
  if (by === 'list') return `a false discovery rate of ${formatNumber(100 * cut)}%`;
  return `a local false discovery rate of at most ${formatNumber(cut, 2)}${by === 'bend' ? ' (the bend in the sorted rates)' : ''}`;
}

function describeShape({ family, components }: Shape): string {
  const name = family === 't' ? FAMILY_NAMES.t : FAMILY_NAMES[family].toLowerCase();
  return components === 1 ? `a ${name} distribution` : `a mixture of two ${name} distributions`;
}

export function finding({ fit: { details } }: Result): string {
  const tested = counted(details.proteins.filter(isTested).length, 'tested protein');
  const called = details.proteins.filter((protein) => protein.called);
  const rule = describeRule(details.rule);
  if (called.length === 0) {
    return `None of ${tested} changed at ${rule}. This does not show that nothing changed: the intervals say how large a change each protein could hide.`;
  }
  const up = called.filter(({ value }) => value > 0).length;
  const expected =
    details.rule.by === 'list'
      ? ''
      : ` The model expects ${formatPercent(mean(called.map(({ localRate }) => localRate ?? 0)), 1)} of these calls to be false.`;
  return `${formatCount(called.length)} of ${tested} changed at ${rule}: ${formatCount(up)} higher and ${formatCount(called.length - up)} lower in the heavy sample.${expected}`;
}

function describeEstimator({ options, input, fit: { details } }: Result): string {
  const { pooling, resampling, sampling, gapModels = [] } = details;
  const moderated =
    'weighted means of peptide means under a model with a random peptide effect, with variance components pooled over proteins, and each protein’s variance moderated towards that of proteins of similar intensity (Smyth 2004)';
  const bootstrap =
    `${options.filter ? `In proteins with at least ${FEWEST_PAIRS} intensity pairs, those beyond the 90% contour of the larger of two bivariate normal components were removed (${formatCount(resampling?.dropped ?? 0)} in all). ` : ''}` +
    `Protein ratios maximised the bootstrap partial likelihood (${options.resamples} weighted resamples, with ${INNER_RESAMPLES} nested in each), with percentile intervals and double-bootstrap p-values.`;
  switch (options.estimator) {
    case 'moderated':
      return `Protein ratios were ${moderated}. Intervals used the t distribution, with ${formatNumber(pooling?.priorDegrees ?? 0)} prior degrees of freedom.`;
    case 'minque':
      return 'Protein ratios and normal intervals came from a model with a random peptide effect and peptide-specific variances, fitted to each protein by the average-of-squared-residuals variant of MINQUE.';
    case 'bootstrap':
      return bootstrap;
    case 'regression':
      return `${bootstrap} For ${counted(resampling?.regressions.length ?? 0, 'protein')} with at least ${FEWEST_FOR_REGRESSION} peptides, the residuals of a bisquare regression on ${listed(input.columns.covariates, 10)} were resampled instead.`;
    case 'missing':
      return (
        `For ${counted(gapModels.length, 'protein')}, gaps were taken as missing at random: a multivariate ${options.tails} model of up to ${MOST_PEPTIDES} peptides was fitted by EM, with ${CASE_RESAMPLES} resamples of cases, ` +
        `or for a single peptide a bivariate normal model of the log intensities, with ${formatCount(options.draws)} posterior draws. The other ratios, and a floor under every standard error, came from ${moderated}.`
      );
    case 'replicates':
      return `Within each replicate, protein ratios were ${moderated}. A hierarchical model with an unchanged and a changed group pooled them, by Gibbs sampling (${counted(options.chains, 'chain')} of ${formatCount(options.sweeps)} sweeps, the first quarter discarded). ${describeConvergence(sampling?.diagnostics ?? [])}`;
  }
}

function describeRates(
  { scatter, twoGroups, betaUniform, rule, sampling }: Details,
  byTest: boolean,
): string[] {
  return [
    scatter !== undefined &&
      `Tests allowed for a standard deviation of ${formatNumber(scatter, 2)} among the log2 ratios of unchanged proteins, estimated from the data.`,
    twoGroups &&
      `Local false discovery rates compared ${describeShape(twoGroups.nullShape)}, fitted to the central z-scores, with ${describeShape(twoGroups.overall)} fitted to all; components were chosen by ${byTest ? `a likelihood-ratio test with ${TEST_REPLICATES} bootstrap replicates` : 'BIC'}.`,
    betaUniform &&
      'Local false discovery rates came from a mixture of a uniform and a beta distribution of the p-values.',
    `Proteins were called changed at ${describeRule(rule)}${rule.by === 'list' && !sampling ? ' (Benjamini and Hochberg 1995)' : ''}.`,
  ].filter((sentence) => typeof sentence === 'string');
}

export function methodsParagraph(result: Result): string {
  const { input, options, fit } = result;
  const { proteins } = fit.details;
  const peak =
    peakRatioOf(options) === 'area'
      ? 'the areas under its Savitzky–Golay smoothed profiles (cubic, nine scans)'
      : 'its best scan';
  return [
    `Log2 ratios of "${input.columns.heavy}" to "${input.columns.light}" were analysed for ${counted(proteins.length, 'protein')}, building on Wijayawardana (2011); ${formatCount(proteins.filter(isTested).length)} had enough measurements to be tested.`,
    input.experiments.length > 1 &&
      `The experiments ${listed(input.experiments, 20)} were analysed together.`,
    options.swapped.length > 0 &&
      `Ratios were inverted in ${listed(options.swapped, 20)}, where the labels were swapped.`,
    input.shifts && 'Ratios were centred on the median protein of each experiment.',
    occurrencesOf(input).some(({ scans }) => scans.length > 1) &&
      `Each elution peak was represented by ${peak}.`,
    describeEstimator(result),
    ...describeRates(fit.details, options.componentsBy === 'test'),
  ]
    .filter(Boolean)
    .join(' ');
}
