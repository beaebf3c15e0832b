import { defineMethod } from '@core/analysis/method';
import { suggestVisitOptions } from '@core/data/visits';
import { fitStudy } from './fit';
import { readStudy } from './input';
import { options } from './options';
import { finding, methodsParagraph } from './wording';
import { preview, sections } from './sections';
import { simulate } from './simulate';

export default defineMethod({
  id: 'two-level-sem',
  family: 'study-tools',
  title: 'Latent traits over study waves',
  question: 'How do traits measured by questionnaire items affect an outcome over study waves?',
  whenToUse:
    'For a table with one row per subject and wave, and a column per item. It needs a few hundred subjects, and works best with three or more waves and items per trait.',
  rank: 3,
  pattern: ['50000005', '05900950', '50099005', '05900950', '50000005'],
  references: [
    'Song XY, Lee SY, Hser YI. A two-level structural equation model approach for analyzing multivariate longitudinal responses. Statistics in Medicine 2008;27:3017–3041.',
  ],
  departures: [
    'Everything that is jointly normal is integrated out. Only gaps, the values behind categories and multiplied traits are drawn, so a linear model of complete continuous items is fitted exactly.',
    'EM steps are lengthened by an estimate of the missing information, because plain EM all but stalls where the two levels are hard to separate. So 40 draws per iteration suffice, and the start comes from the items’ variances.',
    'The stopping rule measures change in standard errors, so that it does not depend on the items’ units.',
    'Path sampling runs from independent items to the model at 20 Gauss–Legendre points.',
    'By default each item has a mean at each wave, and free correlations of predictor traits between waves are given up when they lead to an improper or unidentified fit.',
  ],
  shapes: ['table'],
  options,
  suggestOptions(data) {
    const { subject, time } = suggestVisitOptions(data, false);
    return { ...(subject && { subject }), ...(time && { time }) };
  },
  read: readStudy,
  preview,
  fit: fitStudy,
  unconverged: 'Raise the draws and the iterations, or simplify the model.',
  checks: {
    kind: 'none',
    reason:
      'This result is a set of estimates, not groups. Go by each effect’s 95% interval, and by any warning about the fit. The effects are associations under the model, and do not show cause.',
  },
  finding,
  sections,
  methodsParagraph,
  simulate,
});
