import { defineMethod } from '@core/analysis/method';
import { readInput } from './input';
import { options } from './options';
import { predict } from './predict';
import { search } from './search';
import { sections } from './sections';
import { simulate } from './simulate';
import { finding, methodsParagraph } from './wording';

const LIGHT_SEARCH = { starts: 2, draws: 10, burnIn: 4, iterations: 6 };

export default defineMethod({
  id: 'plaid-mixture',
  family: 'biclustering',
  title: 'Plaid mixture',
  question:
    'Which subgroups do my samples form, and which genes define them, if a sample may belong to several or to none?',
  whenToUse:
    'For overlapping groups of samples with one short list of genes that tells them apart. It needs complete, continuous data, and treats genes as independent within a group.',
  rank: 3,
  pattern: ['44499550', '44499550', '33388550', '00000000', '00000000', '00000000'],
  groupNoun: 'Cluster',
  references: [
    'Chekouo T, Murua A. High-dimensional variable selection with the plaid mixture model for clustering.',
    'Levine RA, Casella G (2001). Implementations of the Monte Carlo EM algorithm. Journal of Computational and Graphical Statistics 10:422–439.',
  ],
  departures: [
    'By default each feature has its own background level, to which clusters add, so that features need no common baseline. The background is then the samples whose selected features share one level or, failing that, the majority. The paper’s single level is an option.',
    'Feature effects are fitted for unselected features too, and the log odds of selection are lowered by half the logarithm of the sample size for each added parameter. Without that, most noise features are selected.',
    'The M-step was derived anew: weighted least squares for each feature, then the sample effects. A feature’s noise variance is at least 1% of its total variance.',
    'Importance weights include the labels’ priors, and the labels are drawn afresh when the effective number of draws falls below half.',
    'Monte Carlo error is judged on the step’s gain in expected log-likelihood, not on each parameter. When it swamps the gain, a third more draws are made afresh, up to four times the initial number.',
    'Starts use k-means on leading principal components of all features or of either half of a 2-means split of them. They are compared after short runs that begin without sample effects, and only the best is continued.',
    'The paper’s AIC finds clusters in noise, so by default the number is chosen by a deviance that sums over the selection and charges features as the sampler does. AIC and BIC are shown, and are options. The model without clusters is a candidate.',
    'Sample effects are left out while fewer than 8 features are selected, since they could then reproduce one feature exactly.',
    'The paper has no prediction. A new sample is placed with its own effects at zero, so a fitted sample that its effect kept in a cluster can be placed elsewhere.',
  ],
  shapes: ['matrix'],
  options,
  read: readInput,
  fit: search,
  predict,
  neededFeatures: (model) => model.featureIds,
  checks: { kind: 'gaussian-null', refitOptions: (given) => ({ ...given, ...LIGHT_SEARCH }) },
  finding,
  sections,
  methodsParagraph,
  simulate,
});
