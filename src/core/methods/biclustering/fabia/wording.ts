import { counted, formatPercent, listed } from '@core/data/text';
import { LEAST_AGREEMENT, MARKERS } from './marker-split';
import { CLEAR_STEP } from './members';
import type { FabiaResult } from './result';

export function finding({ fit, input }: FabiaResult): string {
  const [strongest] = fit.biclusters;
  if (!strongest) {
    return 'No bicluster was found: no set of features moves together in a subset of the samples clearly enough to stand out from noise. Check that the values are on a log scale, or keep only the most variable features and try again.';
  }
  const size = `${counted(strongest.features.length, 'feature')} that move together in ${strongest.samples.length} of the ${counted(input.matrix.sampleIds.length, 'sample')}`;
  const share = formatPercent(fit.details.explained);
  const sentences = [
    `Found ${counted(fit.k, 'bicluster')}, accounting for ${share} of the variation.`,
    `${fit.k === 1 ? 'It' : 'The strongest'} has ${size}.`,
  ];
  const gradients = fit.details.distinct.filter((distinct) => !distinct).length;
  if (gradients > 0) {
    const which = fit.k === 1 ? 'Its' : `In ${gradients} of the biclusters, the`;
    sentences.push(`${which} samples are one end of a gradient rather than a separate group.`);
  }
  return sentences.join(' ');
}

function describePenalty({ fit, options }: FabiaResult): string {
  const { chosen, trials } = fit.details;
  if (chosen.alpha === null) {
    return `Each bicluster's loadings were held to a sparseness of at least ${options.sparseness}.`;
  }
  const penalty = `The sparseness penalty, on the scale of the R package fabia, was ${chosen.alpha}`;
  if (options.alpha !== null) return `${penalty}.`;
  const tried = [...new Set(trials.map((trial) => String(trial.alpha)))];
  return `${penalty}, chosen from ${listed(tried)}.`;
}

export function describeSearch(result: FabiaResult): string {
  const { fit, options } = result;
  const { chosen, trials } = fit.details;
  const sizes = trials.map((trial) => trial.terms);
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  const refined = options.algorithm === 'refined';
  let origin = least < most ? ` (${least} to ${most} were tried)` : '';
  if (!options.k && !refined) origin = ' (the number that a preliminary spike-and-slab fit kept)';
  const criterion = refined
    ? 'a variational lower bound on the evidence'
    : 'the Bayesian information criterion, counting non-zero loadings';
  return [
    `The search was for up to ${counted(chosen.terms, 'bicluster')}${origin}, and left ${fit.k}.`,
    describePenalty(result),
    trials.length > 1
      ? `Each setting had ${counted(options.starts, 'random start')}, and the fits were compared by ${criterion}.`
      : 'One random start was used.',
  ].join(' ');
}

function describeRefinement(threshold: number): string {
  return [
    'That fit was the start for variational Bayes on mean-centred features, with spike-and-slab priors on the loadings and factors estimated from the data; terms were dropped, merged or added where this raised the evidence.',
    'Terms that rested on one sample, or that unequal noise among the samples explained as well, were not reported.',
    'Member features were those assigned to the outlying component of a normal mixture of the loadings or, where none stood apart, those with an absolute loading above two robust standard deviations or in the top 5%, and above two standard errors.',
    `Where a two-component normal mixture fitted a factor better than one normal by BIC, and its outlying samples lay on average more than ${CLEAR_STEP} standard deviations above the others, these were the members.`,
    `Otherwise the samples were divided by sparse two-means on the ${MARKERS} member features that best separated the two groups, starting from the cut of the factor that such features fitted best, and were scored on those features; if that score correlated below ${LEAST_AGREEMENT} with the factor, the factor was kept.`,
    `A member also needed a score, scaled to unit second moment, of at least ${threshold}.`,
  ].join(' ');
}

export function methodsParagraph(result: FabiaResult): string {
  const { input, options } = result;
  const { rows, columns } = input.matrix.values;
  const isFabia = options.variant === 'fabia';
  const exponents = `${isFabia ? `spl = ${options.loadingExponent}, ` : ''}spz = ${options.factorExponent}`;
  const threshold = options.sampleThreshold;
  const members =
    options.algorithm === 'refined'
      ? describeRefinement(threshold)
      : `With factors scaled to unit second moment, samples beyond ${threshold} on the dominant side were members, as were features whose absolute loading exceeded the root mean square of all loadings divided by ${threshold}.`;
  return [
    `Biclusters were sought among ${counted(rows, 'feature')} and ${counted(columns, 'sample')} with ${isFabia ? 'FABIA' : 'FABIAS'} (Hochreiter et al., 2010), a sparse factor analysis fitted by variational EM (${exponents}) from varimax-rotated leading singular vectors.`,
    'Features were centred on their medians and scaled to unit second moment.',
    members,
    'Biclusters with fewer than two features or two samples were dropped, and the rest ranked by information content.',
    describeSearch(result),
  ].join(' ');
}
