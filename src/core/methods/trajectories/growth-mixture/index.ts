import { defineMethod } from '@core/analysis/method';
import { previewVisits } from '@core/families/trajectories/figures';
import { suggestVisitOptions } from '@core/data/visits';
import { checks } from './checks';
import { fitGrowthMixture } from './fit';
import { readInput } from './input';
import { options } from './options';
import { predictClasses } from './predict';
import { finding, methodsParagraph } from './wording';
import { describeSubject, sections } from './sections';
import { simulate } from './simulate';

export default defineMethod({
  id: 'growth-mixture',
  family: 'trajectories',
  title: 'Growth mixture model',
  question: 'Do my subjects fall into classes that follow different courses over time?',
  whenToUse:
    'The usual choice for one measurement with a few covariates at most. Visits may be irregular, few or missed.',
  measured: 'One measurement at each visit',
  rank: 1,
  pattern: ['00000099', '00009900', '00990000', '99555555', '00330000', '00003333'],
  references: [
    'Verbeke G, Lesaffre E. A linear mixed-effects model with heterogeneity in the random-effects population. Journal of the American Statistical Association 1996;91:217–221.',
    'Muthén B, Shedden K. Finite mixture modeling with mixture outcomes using the EM algorithm. Biometrics 1999;55:463–469.',
    'Proust-Lima C, Philipps V, Liquet B. Estimation of extended mixed models using latent classes and latent processes: the R package lcmm. Journal of Statistical Software 2017;78(2):1–56.',
    'van de Schoot R, Sijbrandij M, Winter SD, Depaoli S, Vermunt JK. The GRoLTS-checklist: guidelines for reporting on latent trajectory studies. Structural Equation Modeling 2017;24:451–467.',
  ],
  departures: [
    'The model is that of lcmm’s hlme. It is maximised by a quasi-Newton method with exact gradients, which is faster than EM or numerical derivatives.',
    'Starts are partitions of the subjects’ own curves and changes to the fit with one class fewer, since draws near the one-class fit often miss the maximum.',
    'Above 5,000 subjects, starts are first run on a sample of 2,500; the best are continued on everyone, beside starts that look for rare classes.',
    'Classes are numbered from the largest, which is also the reference class for predictors of membership. lcmm uses the last.',
    'When classes have their own residual variance the likelihood has no upper limit, so a start fails if one class’s residual SD falls below 2% of another’s.',
  ],
  shapes: ['table'],
  groupNoun: 'Class',
  options,
  suggestOptions: suggestVisitOptions,
  read: readInput,
  preview: ({ visits }) => previewVisits(visits),
  fit: fitGrowthMixture,
  predict: predictClasses,
  checks,
  finding,
  sections,
  describeSubject,
  methodsParagraph,
  simulate,
});
