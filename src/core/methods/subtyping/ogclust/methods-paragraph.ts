import { TUNING_FOLDS } from '@core/models/cross-validation';
import { describeCohort } from '@core/families/subtyping/wording';
import { counted, formatNumber, listed } from '@core/data/text';
import { isDiffuse, type Options } from './options';
import type { Tuning } from './result';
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

function describePenalty(options: Options, { lambda, mixing, refitted }: Tuning): string {
  return (
    `, at λ = ${formatNumber(lambda)} and elastic-net mixing ${mixing}` +
    `${refitted ? ', refitted with only a weak ridge penalty' : ''}.` +
    (isDiffuse(options, mixing)
      ? ' In the penalty, genes were scaled by their standard deviation relative to the median, limited to between 0.5 and 2.'
      : '')
  );
}

function describeModel({ fit, options }: Shown): string {
  const { tuning } = fit.details;
  if (!tuning) return 'No genes were selected, so the samples were not divided.';
  return (
    `The model has ${fit.k} subtypes and ${counted(fit.model.genes.length, 'gene')}${describePenalty(options, tuning)} ` +
    'Each sample was assigned to the subtype that was likeliest from its genes alone.'
  );
}

function describeRanges({ fit, input, options }: Shown): string[] {
  const { tuning } = fit.details;
  const { covariates, outcome } = input;
  const residual = `${outcome.kind === 'survival' ? 'score ' : ''}residual`;
  return [
    `Each sample’s ${residual} from that model without subtypes${covariates.names.length > 0 ? ' (the covariates alone)' : ''} was limited to two standard deviations, scaled to between 0 and 1, and regressed on expression by penalised logistic regression, tuned by ${TUNING_FOLDS}-fold cross-validation.`,
    `The resulting score has ${counted(fit.model.genes.length, 'gene')}${tuning ? describePenalty(options, tuning) : '.'}`,
    `It was cut into ${fit.k} ranges, between the equal-sized quantiles of the fitted scores and those of the cross-validated scores.`,
  ];
}

export function methodsParagraph(result: Shown): string {
  const { input, options, fit } = result;
  const penalty = options.penalty === 'group' ? 'group lasso' : 'lasso';
  const { resampling } = fit.details;
  const isScore = Boolean(fit.model.score);
  const { division } = options;
  const contest = isScore
    ? 'Ranges of one gene score are reported instead, as the mixture gave no subtypes or its cross-validated labels kept under 90% of the ranges’ concordance above chance.'
    : 'Ranges of one gene score were tried too, and were not clearly better.';
  return [
    division === 'ranges'
      ? 'Subtypes were sought as ranges of one gene score.'
      : 'Subtypes were sought by outcome-guided clustering (ogClust; Liu et al., 2020), a mixture model whose subtype ' +
        `probabilities follow a multinomial regression on expression with a ${penalty} penalty, ` +
        `fitted by EM from ${counted(options.starts, 'start')}.`,
    division === 'predictive' && options.k?.[1] !== 1 && contest,
    describeCohort(input),
    input.outcome.kind === 'continuous' && options.loss !== 'squared' && LOSSES[options.loss],
    ...(isScore
      ? describeRanges(result)
      : [division !== 'ranges' && describeTuning(result), describeModel(result)]),
    resampling &&
      `Gene selection frequencies came from ${counted(resampling.count, 'bootstrap resample')} at these settings.`,
  ]
    .filter(Boolean)
    .join(' ');
}
