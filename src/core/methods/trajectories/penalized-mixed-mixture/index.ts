import { describeOneSubject } from '@core/families/trajectories/covariate-class-sections';
import {
  checkedInput,
  drawFromOneClass,
  extrapolationWarnings,
  subsetInput,
  type VisitsInput,
} from '@core/families/trajectories/covariate-classes';
import { defineMethod } from '@core/analysis/method';
import { previewVisits } from '@core/families/trajectories/figures';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { readVisits, suggestVisitOptions } from '@core/data/visits';
import { designRecipe } from '@core/models/wide-mixed/design';
import { median } from '@core/numeric/vector';
import { classify, fit, randomCandidates, type Model } from './fit';
import { options, type Options } from './options';
import { finding, methodsParagraph, modelled, sections } from './sections';
import { simulate } from './simulate';

const MOST_RANDOM_EFFECTS = 30;
const MANY_COVARIATES = 10;
const STARTS_IN_REFITS = 3;

function read(data: Dataset, given: Options): VisitsInput {
  const covariates = [...new Set([...given.covariates, ...given.randomCovariates])];
  const visits = readVisits(data, given, { covariates, categorical: given.categorical });
  const input = checkedInput(visits, given.degree, given.k);
  const candidates = randomCandidates(visits, designRecipe(visits, given.degree), given);
  if (candidates.length <= MOST_RANDOM_EFFECTS) return input;
  throw new InputError(
    'too-many-random-effects',
    `There are ${candidates.length} candidate random effects; this method takes at most ${MOST_RANDOM_EFFECTS}. Choose fewer.`,
    { option: 'randomCovariates' },
  );
}

export default defineMethod({
  id: 'penalized-mixed-mixture',
  family: 'trajectories',
  title: 'Trajectory classes with covariate selection',
  question:
    'Which groups of subjects follow different courses, and which of many covariates matter in each group?',
  whenToUse:
    'When you have many candidate covariates, even more than subjects, and expect different ones to matter in different groups.',
  rank: 20,
  pattern: ['000000099', '000099900', '099900000', '955555555', '000000000', '303000300'],
  references: [
    'Yang L, Wu TT (2023). Model-based clustering of high-dimensional longitudinal data via regularization. Biometrics 79:761–774. doi:10.1111/biom.13672',
  ],
  departures: [
    'Each class’s likelihood counts its own visits, where the paper’s equations put all visits in every class.',
    'Penalties act on effects divided by their standard errors in a pilot fit, so that results do not depend on units. A random effect is penalised by its standard deviation, not by its ratio to the residual one.',
    'Variances are fitted by Newton steps, and whole random effects are added or removed by trial. Coordinate steps cannot bring back a variance that is zero.',
    'Each class’s two penalties are tuned in turn along grids of ten and five values, rather than over every pair.',
    'The paper gives no formulas for its other criteria. Here BICC multiplies a parameter’s cost by ln ln p, when that exceeds 1, and the extended BIC has γ = 0.5.',
    'The default criterion is the extended BIC, one of the paper’s alternatives. Plain BIC lets in more irrelevant covariates the more candidates there are.',
    'Each class’s sum of squared residuals is raised by 1% of one visit’s variance. With as many random effects as visits, the residual variance would otherwise fall to zero.',
    'A class selects at most half as many terms as it has visits. A start that leaves a class with fewer than four subjects, or without noise, counts as failed.',
  ],
  shapes: ['table'],
  groupNoun: 'Class',
  options,
  suggestOptions: suggestVisitOptions,
  read,
  recommend: ({ visits }) =>
    visits.covariates.columns > MANY_COVARIATES
      ? 'There are many covariates, and this method selects those that matter in each class.'
      : null,
  preview: ({ visits }) => previewVisits(visits),
  fit,
  predict(model: Model, data, given) {
    const visits = readVisits(data, given, { codings: model.codings });
    const warnings = [...visits.warnings, ...extrapolationWarnings(visits, model.recipe)];
    return { groups: classify(visits, model), warnings };
  },
  checks: {
    kind: 'model-null',
    nullDescription: 'data simulated from one class, with the same visits and covariates',
    refitOptions(given, { k, details }) {
      const { tuning } = details;
      return {
        ...given,
        k: [k, k],
        starts: Math.min(given.starts, STARTS_IN_REFITS),
        iterations: Math.min(given.iterations, 60),
        lambda: median(tuning.map(({ lambda }) => lambda)),
        randomLambda: median(tuning.map(({ randomLambda }) => randomLambda)),
      };
    },
    subset: subsetInput,
    fitNull: async (input, given, context) =>
      (await fit(input, { ...given, k: [1, 1] }, context)).model,
    drawNull: drawFromOneClass,
  },
  finding,
  sections,
  describeSubject: (result, id) => describeOneSubject(modelled(result), id),
  methodsParagraph,
  simulate,
});
