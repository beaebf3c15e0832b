import { groupsFinding } from '@core/families/matrices/group-sections';
import { counted, formatNumber, formatPercent, listed } from '@core/data/text';
import { DECIDED, TYPICAL_T } from './blocks';
import type { ConvexResult } from './result';
import { SHUFFLES } from './shuffles';
import { LARGEST_WEIGHT } from './weights';

export function finding({ fit }: ConvexResult): string {
  const { solved, shuffles } = fit.details;
  if (fit.k > 1) {
    return (
      `${groupsFinding(fit.groups)} The features form ${counted(solved.features.k, 'cluster')}, ` +
      `of which ${fit.biclusters?.length} can be called high in some groups and not in others. ` +
      `Denoising left ${formatPercent(solved.undecided)} of the cells undecided.`
    );
  }
  return shuffles.observed > shuffles.shuffled
    ? `No groups of samples remain in the denoised matrix at λ = ${formatNumber(solved.lambda)}.`
    : 'No block pattern was found: the samples differ no more than they do in shuffled data.';
}

function describeWeights({ fit }: ConvexResult): string {
  const { rule } = fit.model;
  const { rates } = fit.details;
  if (rule.kind === 'expression') return 'twice the value standardised within its feature';
  if (rule.kind === 'graded') {
    return `from an error probability falling linearly from one half at the overall mean (${formatNumber(rule.cut)}) to zero just beyond each end of the scale`;
  }
  const each = rule.codes.map((code, at) => `${formatNumber(rule.weights[at])} for ${code}`);
  const estimated = listed(rates.map((rate) => formatNumber(rate)));
  return listed(each, each.length) + (estimated && `, from estimated block rates of ${estimated}`);
}

function describeClustering({ options, fit }: ConvexResult): string {
  const { solved } = fit.details;
  if (fit.k < 2) return 'No groups were formed.';
  const found = `${counted(fit.k, 'sample group')} and ${counted(solved.features.k, 'feature cluster')}`;
  if (options.clustering === 'identical') {
    return `Rounding the solution and grouping identical rows and columns gave ${found}.`;
  }
  const [least, most] = options.featureClusters ?? [0, Infinity];
  const compared = [
    ...(fit.search.trials.length > 1 ? ['sample groups'] : []),
    ...(least < most ? ['feature clusters'] : []),
  ];
  const choice =
    compared.length > 0
      ? `; numbers of ${listed(compared)} were compared by mean silhouette width`
      : '';
  return `K-means (${counted(options.starts, 'start')}) on the solution’s columns and rows gave ${found}${choice}.`;
}

export function methodsParagraph(result: ConvexResult): string {
  const { options, fit, input } = result;
  return [
    'The matrix was biclustered by the nuclear-norm programme of Lim, Chen and Xu (2015).',
    `Each value was weighted by its log-likelihood ratio of high to low (${describeWeights(result)}),`,
    `limited to ±${LARGEST_WEIGHT}${input.gaps > 0 ? ', with weight zero for missing values' : ''}.`,
    `The programme was solved by ADMM with λ = ${formatNumber(fit.details.solved.lambda)},`,
    `bounds ${options.bounds === 'unit' ? 0 : '−1'} and 1, and tolerance ${options.tolerance}.`,
    `The leading singular value of the centred weights was compared with ${SHUFFLES} permutations within features.`,
    describeClustering(result),
    `A feature cluster with the groups in which its mean denoised value was at least ${DECIDED} (on a scale from −1 to 1) counted as a bicluster if its median feature had a t statistic of at least ${TYPICAL_T}.`,
  ].join(' ');
}
