import { describeOneSubject } from '@core/families/trajectories/covariate-class-sections';
import { defineMethod } from '@core/analysis/method';
import { previewVisits } from '@core/families/trajectories/figures';
import { suggestVisitOptions } from '@core/data/visits';
import { checks } from './checks';
import { fit } from './fit';
import { readInput } from './input';
import { options } from './options';
import { predict } from './predict';
import { finding, methodsParagraph, modelled } from './wording';
import { sections } from './sections';
import { simulate } from './simulate';

export default defineMethod({
  id: 'ljcr',
  family: 'trajectories',
  title: 'Joint classes of covariates and course (LJCR)',
  question:
    'Are there subtypes that differ in both their covariates and their course, and which does a new patient belong to?',
  whenToUse:
    'When you want to place new patients from their laboratory or clinical values, before their course is known.',
  rank: 30,
  pattern: ['990000099', '990099900', '009900000', '000000000', '090555555', '090000000'],
  references: [
    'Hatami F, Perrakis K, Cooper-Knock J, Mukherjee S, Dondelinger F (2020). Penalized longitudinal mixed models with latent group structure, with an application in neurodegenerative diseases. Manuscript.',
    'Friedman J, Hastie T, Tibshirani R (2008). Sparse inverse covariance estimation with the graphical lasso. Biostatistics 9:432–441.',
  ],
  departures: [
    'Class shares are updated at every step, and each class’s covariance is centred and divided by its size, as the paper’s model implies but its algorithm omits.',
    'Time is an unpenalised fixed effect, and subjects with a single visit are kept.',
    'Categories and two-valued covariates have shares rather than a normal distribution, and each class counts one imaginary subject like the whole cohort. A variance could otherwise fall to zero.',
    'Starts are k-means and random partitions, since identical starting coefficients separate classes poorly. The best is run to convergence, rather than until a step gains less than 1.',
    'Coefficients are found by conjugate gradients and variances by Newton steps, in place of QR decompositions.',
    'The elbow is that of the best start’s error. Fewer classes are chosen when they describe held-out subjects about as well, as an elbow alone can never choose one class.',
    'A prediction averages over the classes by their probabilities. Its interval leaves out the uncertainty of the coefficients.',
  ],
  shapes: ['table'],
  groupNoun: 'Class',
  options,
  suggestOptions: suggestVisitOptions,
  read: readInput,
  preview: ({ visits }) => previewVisits(visits),
  fit,
  predict,
  checks,
  finding,
  sections,
  describeSubject: (result, id) => describeOneSubject(modelled(result), id),
  methodsParagraph,
  simulate,
});
