import { TUNING_FOLDS } from '@core/families/subtyping/tuning';
import { describeCohort } from '@core/families/subtyping/wording';
import { counted, formatNumber, listed } from '@core/data/text';
import { isDiffuse } from './options';
import type { Shown } from './sections';

const LOSSES = {
  huber: 'Errors followed a Huber density with its cut-off at 1.345.',
  'adaptive-huber':
    'Errors followed a Huber density whose cut-off was estimated by maximum likelihood.',
  'median-truncated': 'The regression used a median-truncated loss.',
};

function describeTuning({ fit, options }: Shown): string | false {
  const tried = [...new Set(fit.details.grid.map(({ k }) => String(k)))];
  const tuned = [
    tried.length > 1 && `the number of subtypes (among ${listed(tried, Infinity)})`,
    options.lambda === null && 'the penalty',
    new Set(fit.details.grid.map(({ mixing }) => mixing)).size > 1 && 'its share of ridge',
    options.refit === 'auto' && 'whether to refit the selected genes',
  ].filter((setting) => setting !== false);
  if (tried.length === 0 || tuned.length === 0) return false;
  return (
    `The gain in held-out log-likelihood due to the genes, in ${TUNING_FOLDS}-fold cross-validation, was used to ` +
    `choose ${listed(tuned)}, with a one-standard-error rule in favour of fewer subtypes and no refit.`
  );
}

function describeModel({ fit, options }: Shown): string {
  const { tuning } = fit.details;
  if (!tuning) return 'No genes were selected, so the samples were not divided.';
  return (
    `The model has ${fit.k} subtypes and ${counted(fit.model.genes.length, 'gene')}, at λ = ${formatNumber(tuning.lambda)} and elastic-net mixing ${tuning.mixing}` +
    `${tuning.refitted ? ', refitted with only a weak ridge penalty' : ''}.` +
    (isDiffuse(options, tuning.mixing)
      ? ' In the penalty, genes were scaled by their standard deviation relative to the median, limited to between 0.5 and 2.'
      : '')
  );
}

export function methodsParagraph(result: Shown): string {
  const { input, options, fit } = result;
  const penalty = options.penalty === 'group' ? 'group lasso' : 'lasso';
  const { resampling } = fit.details;
  return [
    'Subtypes were sought by outcome-guided clustering (ogClust; Liu et al., 2020), a mixture model whose subtype ' +
      `probabilities follow a multinomial regression on expression with a ${penalty} penalty, ` +
      `fitted by EM from ${counted(options.starts, 'start')}.`,
    describeCohort(input),
    input.outcome.kind === 'continuous' && options.loss !== 'squared' && LOSSES[options.loss],
    describeTuning(result),
    describeModel(result),
    fit.k > 1 && 'Each sample was assigned to the subtype that was likeliest from its genes alone.',
    resampling &&
      `Gene selection frequencies came from ${counted(resampling.count, 'bootstrap resample')} at these settings.`,
  ]
    .filter(Boolean)
    .join(' ');
}
