import { groupSizes } from '@core/analysis/results';
import { describeChoice } from '@core/analysis/search/section';
import { counted, formatCount, formatNumber, formatPercent, listed } from '@core/data/text';
import { rowOf } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { screens, tunesPrior } from './options';
import { CLEAR_DEPARTURE, CLEAR_SEPARATION, SMALLEST_SHARE, type Described } from './result';
import { FALSE_DISCOVERIES } from './screen';

const DOMINANT = 0.8;

export function finding({ fit, options }: Described): string {
  const { blends, scores } = fit.details;
  const items = `${formatCount(blends.rows)} ${options.blendsOf}`;
  if (fit.k === 1) {
    const advice =
      scores.length > 0
        ? ' If you expected several, keep only the most variable features or check their preparation; a small study can also miss them.'
        : '';
    return `The ${items} are described by one process, so no groups or blends were found.${advice}`;
  }
  const pure = indices(blends.rows).filter((at) => Math.max(...rowOf(blends, at)) >= DOMINANT);
  const sizes = fit.groups && listed(groupSizes(fit.groups).map(formatCount), 12);
  return (
    `The ${items} are described as blends of ${fit.k} processes. ` +
    `In ${formatCount(pure.length)} of them, one process holds at least ${formatPercent(DOMINANT)}.` +
    (sizes ? ` By their largest process they form groups of ${sizes}.` : '')
  );
}

function choiceSentence({ fit, options }: Described): string {
  const { scores, blends, k } = fit.details;
  if (scores.length === 0) return `The number of processes was set to ${k}.`;
  const how = `${Math.min(options.folds, blends.rows)}-fold cross-validated likelihood (${formatCount(options.draws)} Dirichlet draws)`;
  if (tunesPrior(options)) return `With ${k} processes, s was chosen by ${how}.`;
  return `The held-out gain is that in ${how}. ${describeChoice(fit)}`;
}

export function methodsParagraph(result: Described): string {
  const { fit, options, input } = result;
  const { rows, varianceScale } = fit.details;
  const scaling = options.standardise ? 'standardised' : 'divided by one common scale';
  const screening = `The ${formatCount(rows.length)} of ${counted(input.matrix.values.rows, 'feature')} associated with the principal components above noise (false discovery rate ${formatPercent(FALSE_DISCOVERIES)}) were kept, and this screen was repeated within any cross-validation fold.`;
  const estimate = options.priors
    ? `with priors (σ²μ = ${formatNumber(options.meanPrior)}, s = ${formatNumber(varianceScale)})`
    : 'by maximum likelihood';
  const start = options.startFrom === 'kmeans' ? 'k-means start' : 'random start';
  return [
    `Features were ${scaling}, and the ${options.blendsOf} were modelled by latent process decomposition (Rogers et al., 2005).`,
    screens(options) && rows.length < input.matrix.values.rows ? screening : '',
    `The model was fitted by variational EM ${estimate}, continuing the best of ${counted(options.starts, start)}.`,
    input.gaps > 0 ? 'Missing values were left out of the likelihood.' : '',
    choiceSentence(result),
    `Processes holding under ${formatPercent(SMALLEST_SHARE)} of the membership were removed, leaving ${fit.k}.`,
    options.blendsOf === 'samples'
      ? `A bicluster joins the samples in which a process is largest with the features that separate it from every other process by Z ≥ ${CLEAR_SEPARATION}.`
      : `A bicluster joins the features in which a process is largest with the samples where its mean is at least ${CLEAR_DEPARTURE} standard deviations above zero, or as far below.`,
  ]
    .filter(Boolean)
    .join(' ');
}
