import { defineMethod } from '@core/analysis/method';
import { previewVisits } from '@core/families/trajectories/figures';
import { THREE_STEP_REFERENCES } from '@core/families/trajectories/relation-sections';
import { suggestVisitOptions } from '@core/data/visits';
import { fitAndRelate } from './afterwards';
import { checks } from './checks';
import { readInput } from './input';
import { AUTOMATIC_OPTIONS, options } from './options';
import { predictClasses } from './predict';
import { finding, methodsParagraph } from './wording';
import { describeSubject, sections } from './sections';
import { kindsPreview } from './model-section';
import { simulate } from './simulate';

export default defineMethod({
  id: 'growth-mixture',
  family: 'trajectories',
  title: 'Growth mixture model',
  question: 'Do my subjects fall into classes that follow different courses over time?',
  whenToUse:
    'The usual choice for one or a few measurements: continuous, skewed, bounded scores, yes/no, ordered or counts. Visits may be irregular, few or missed, and the classes can be fitted together with death or dropout.',
  measured: 'One or a few measurements at each visit, of any kind',
  rank: 1,
  pattern: ['00000099', '00009900', '00990000', '99555555', '00330000', '00003333'],
  references: [
    'Verbeke G, Lesaffre E. A linear mixed-effects model with heterogeneity in the random-effects population. Journal of the American Statistical Association 1996;91:217–221.',
    'Muthén B, Shedden K. Finite mixture modeling with mixture outcomes using the EM algorithm. Biometrics 1999;55:463–469.',
    'Proust-Lima C, Philipps V, Liquet B. Estimation of extended mixed models using latent classes and latent processes: the R package lcmm. Journal of Statistical Software 2017;78(2):1–56.',
    'Proust-Lima C, Séne M, Taylor JMG, Jacqmin-Gadda H. Joint latent class models for longitudinal and time-to-event data: a review. Statistical Methods in Medical Research 2014;23:74–90.',
    ...THREE_STEP_REFERENCES,
    'van de Schoot R, Sijbrandij M, Winter SD, Depaoli S, Vermunt JK. The GRoLTS-checklist: guidelines for reporting on latent trajectory studies. Structural Equation Modeling 2017;24:451–467.',
  ],
  departures: [
    'The models are those of lcmm, with yes/no values and counts added. They are maximised by a quasi-Newton method with exact gradients, which is faster than EM or numerical derivatives.',
    'Several measurements are independent given the class, each with its own random effects. Serial correlation is not available for bounded or discrete ones.',
    'On a rounded score, each value of a bounded kind stands for all that rounds to it, so that its likelihood can be compared with those of ordered categories and counts.',
    'Starts are partitions of the subjects’ own curves and changes to the fit with one class fewer, since draws near the one-class fit often miss the maximum.',
    'Above 5,000 subjects, starts are first run on a sample of 2,500; the best are continued on everyone, beside starts that look for rare classes.',
    'Classes are numbered from the largest, which is also the reference class for predictors of membership. lcmm uses the last.',
    'When classes have their own residual variance the likelihood has no upper limit, so a start fails if one class’s residual SD falls below 2% of another’s.',
  ],
  shapes: ['table'],
  groupNoun: 'Class',
  options,
  suggestOptions: (data) => ({ ...suggestVisitOptions(data), ...AUTOMATIC_OPTIONS }),
  read: readInput,
  preview: (input, given) =>
    previewVisits(input.visits).toSpliced(1, 0, kindsPreview(input, given)),
  fit: fitAndRelate,
  predict: predictClasses,
  checks,
  finding,
  sections,
  describeSubject,
  methodsParagraph,
  simulate,
});
