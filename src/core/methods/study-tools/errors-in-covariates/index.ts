import { defineMethod } from '@core/analysis/method';
import { paragraph } from '@core/analysis/sections';
import { levelsOf } from '@core/data/table';
import { fitCorrections } from './fit';
import { readInput } from './input';
import { options } from './options';
import { describePeople, finding, methodsParagraph } from './wording';
import { errorTable, sections } from './sections';
import { simulate } from './simulate';

const OUTCOME_NAME = /outcome|status|case|disease|event|respon|death|died/i;

export default defineMethod({
  id: 'errors-in-covariates',
  family: 'study-tools',
  title: 'Odds ratio of a noisy biomarker',
  question: 'What is the odds ratio for a biomarker that is measured with error?',
  whenToUse:
    'For a table with one row per person, a yes/no outcome, and either repeat measurements of the biomarker or its known error variance. Ordinary logistic regression tends to understate the effect.',
  rank: 2,
  pattern: ['00003099', '00030900', '00039300', '00903000', '99030000'],
  references: [
    'Chen J. Multiple roots in logistic regression with errors-in-covariates. PhD dissertation, Emory University, 2009.',
  ],
  departures: [
    'The empirical likelihood is maximised by a quasi-Newton method with its exact gradient, not by Nelder–Mead, which is too slow with several covariates. If that fails from the naive fit, it starts again from the conditional score.',
    'Predictors are standardised first, so the box of random starts, distances between roots and the Huang–Wang first step do not depend on units. The root search has 300 starts by default, not 8,000.',
    'People may have different numbers of repeats; each then has their own error covariance.',
    'The stacked equations of the empirical likelihood and of Huang–Wang are singular at zero slopes, where the paper’s Wald and profile intervals cover under half the time. Here both kinds are built on the conditional score alone and widened for its distance from the estimate. It also stands for the combination when that does not converge.',
    'A resample in which the conditional score has no sound root counts as failed. With over a tenth of them, the profile interval replaces the percentile interval, which would miss steep slopes.',
    'Regression calibration has a bootstrap percentile interval, extended for its known understatement of steep slopes. When the error variance is estimated, every corrected interval allows for that.',
  ],
  shapes: ['table'],
  options,
  suggestOptions(data) {
    const columns = data.shape === 'table' ? data.table.columns : [];
    const outcome = columns.find(
      (column) => OUTCOME_NAME.test(column.name) && levelsOf(column).length === 2,
    );
    return outcome ? { outcome: outcome.name } : {};
  },
  read: readInput,
  preview: (input) => [
    {
      id: 'error',
      title: 'Measurement error',
      blocks: [paragraph(`There are ${describePeople(input)}.`), errorTable(input)],
    },
  ],
  fit: fitCorrections,
  unconverged: null,
  checks: {
    kind: 'none',
    reason:
      'This result is an estimate, not a set of groups. Go by the 95% interval of the corrected odds ratio, by any warning about several roots, and by how much the estimate depends on the error variance.',
  },
  finding,
  sections,
  methodsParagraph,
  simulate,
});
