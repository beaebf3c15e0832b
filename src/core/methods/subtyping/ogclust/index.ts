import { defineMethod } from '@core/analysis/method';
import { readCohort } from '@core/families/subtyping/cohort';
import { subtypePredictions } from '@core/families/subtyping/new-samples';
import { subtypeFinding } from '@core/families/subtyping/sections';
import { QUICK_DESIGN, simulateSubtypes } from '@core/families/subtyping/simulate';
import { OGCLUST_PAPER } from '@core/families/subtyping/wording';
import { classProbabilities } from '@core/models/multinomial/model';
import { fitOgclust } from './fit';
import { methodsParagraph } from './methods-paragraph';
import { options } from './options';
import type { Model } from './result';
import { sections } from './sections';

export default defineMethod({
  id: 'ogclust',
  family: 'subtyping',
  title: 'Outcome-guided clustering (ogClust)',
  question: 'Which subtypes differ in my outcome, and which genes define them?',
  whenToUse:
    'The first choice when there is an outcome. It finds subtypes and their genes together, allows for covariates, and ignores clusters that are unrelated to the outcome.',
  rank: 1,
  pattern: [
    '999111111',
    '999111111',
    '111999111',
    '111999111',
    '111111999',
    '000000000',
    '222555888',
  ],
  groupNoun: 'Subtype',
  shapes: ['matrix'],
  references: [
    OGCLUST_PAPER,
    'Friedman J, Hastie T, Tibshirani R (2010). Regularization paths for generalized linear models via coordinate descent. Journal of Statistical Software 33(1), 1–22.',
  ],
  departures: [
    'The number of subtypes and the penalty are chosen by cross-validating what the genes add to the likelihood of the outcome. BIC, which the paper uses for simulations, discards weak signals spread over many genes, and rewards subtypes that only fit a skewed outcome.',
    'The reported subtypes come from the genes alone. The paper’s also use each sample’s own outcome, and with survival or a yes/no outcome can simply repeat it; they are kept as `groupWithOutcome`.',
    'Patients can be divided into ranges of one gene score instead, always or when those labels predict clearly better. The score is a penalised logistic regression of the outcome’s residual, and is not part of ogClust.',
    'The selected genes are refitted with only a weak ridge penalty when cross-validation clearly favours it. This undoes the shrinkage that blurs predictions.',
    'When no refit wins, a mostly ridge penalty (mixing 0.01, beside the paper’s 0.5) is tried too, and kept if it gains a tenth more. It penalises variable genes less, as if their standard deviations were kept to within a factor of 2 of the median.',
    'Genes are standardised, and the subtype model has an unpenalised intercept. The penalty is on the scale of glmnet.',
    'A yes/no outcome is added, by logistic regression. For it and for survival, a weak normal prior keeps the differences between subtypes finite.',
    'A survival time of 0 counts as half the shortest positive time.',
    'The Huber losses are used as densities, in the E-step too, with the cut-off in units of the error scale. The adaptive cut-off is estimated by maximum likelihood: the equation in the paper clips only a handful of errors however many outliers there are.',
    'EM takes one pass over the genes per step, is extrapolated by Anderson’s method, and stops when the penalised log-likelihood moves by less than 0.000001.',
  ],
  options,
  suggestOptions: () => ({ division: 'predictive' as const }),
  read(data, settings) {
    const cohort = readCohort(data, settings);
    if (settings.loss !== 'squared' && cohort.outcome.kind !== 'continuous') {
      cohort.warnings.push(
        'Protection against unusual outcomes applies only to a measured outcome, so it was not used.',
      );
    }
    return cohort;
  },
  fit: fitOgclust,
  ...subtypePredictions<Model>(classProbabilities),
  // The number of subtypes and the penalty stay free, so that every fold tunes them afresh.
  checks: { kind: 'held-out', refitOptions: (settings) => ({ ...settings, bootstraps: 0 }) },
  finding: subtypeFinding,
  sections,
  methodsParagraph,
  simulate: (random, size) => simulateSubtypes(random, size === 'quick' ? QUICK_DESIGN : {}),
});
