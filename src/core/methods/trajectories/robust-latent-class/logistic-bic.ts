// Counts the classes of one yes/no measurement. A few such answers never place a subject surely, so
// ICL's charge for overlap would always ask for one class.
import type { SearchPlan } from '@core/analysis/search/choice';
import { bicOf, type Trial } from '@core/analysis/search/description';
import { Likelihood, type LikelihoodSettings } from '@core/models/latent-class/likelihood';
import type { Problem } from '@core/models/latent-class/problem';
import { positions, triangle, type Classes } from '@core/models/latent-class/structure';
import { matrixOf, type Matrix } from '@core/numeric/matrix';
import { quasiNewton } from '@core/numeric/optimise/quasi-newton';
import { findWhitening, whitenRows } from '@core/numeric/orthonormal-design';
import { argMin, indices, sum } from '@core/numeric/vector';
import { workingLogLikelihood } from './likelihood';
import { parameterCount, type Root } from './mixture';
import type { MeasuredCohort } from './problem';

const ITERATIONS = { held: 10, free: 200 };

export const isOneYesNo = ({ series }: MeasuredCohort): boolean =>
  series.length === 1 && series[0].measure.type === 'binary';

function climb(
  problem: Problem,
  start: Classes,
  maxIterations: number,
  settings: LikelihoodSettings,
) {
  const { layout, evaluate } = new Likelihood(problem, start.length, settings);
  const stopping = { maxIterations, tolerance: 1e-3 };
  return layout.toClasses(quasiNewton(evaluate, layout.toPoint(start), stopping, 1).point);
}

function fitLogistic(cohort: MeasuredCohort, rows: Matrix, held: Matrix, randomCount: number) {
  const {
    series: [{ offsets, times, values }],
    membership,
  } = cohort;
  const problem: Problem = {
    structure: {
      ...{ columns: rows.columns, varying: rows.columns, membership: membership.columns },
      ...{ classCovariance: 'shared', classResidual: false, hazards: null },
      measures: [{ scale: { family: 'binary', levels: [0, 1] }, randomCount, serial: 'none' }],
    },
    series: [{ offsets, rows, values, times, logExposures: null }],
    membership,
    followUp: null,
  };
  const { width, measures } = positions(problem.structure);
  const row = new Float64Array(width);
  for (const effect of indices(randomCount))
    row[measures[0].factor + triangle(effect + 1) - 1] = 0.5;
  const alike = indices(held.columns).map(() => row);
  const start = climb(problem, alike, ITERATIONS.held, { accuracy: 'coarse', held });
  const classes = climb(problem, start, ITERATIONS.free, { accuracy: 'coarse' });
  const likelihood = new Likelihood(problem, classes.length);
  const logLikelihood = sum(likelihood.posterior(classes).logDensities);
  return { logLikelihood: logLikelihood || -Infinity, parameters: likelihood.layout.free.length };
}

const aicOf = ({ logLikelihood, parameters }: ReturnType<typeof fitLogistic>) =>
  2 * (parameters - logLikelihood);

/** AIC alone lets classes beat a true single population too often, so they must win by this much. */
const DOUBT = 4;

const [PLAIN, CORRELATED] = ['AIC', 'AIC with correlation'];

/**
 * Of logistic mixtures begun from the root's classes. Correlation is the best of the working one,
 * a random intercept and, in one class, a random slope too.
 */
export function logisticScores(
  cohort: MeasuredCohort,
  root: Root,
): Required<Pick<Trial, 'score' | 'figures'>> {
  const { form, probabilities } = root;
  const { times } = cohort.series[0];
  const powers = matrixOf(times.length, form.degree + 1, (visit, power) => times[visit] ** power);
  const whitening = findWhitening(powers);
  const rows = typeof whitening === 'number' ? powers : whitenRows(whitening, powers);
  const counts = indices(probabilities.columns === 1 && form.degree > 0 ? 3 : 2);
  const [plain, ...mixed] = counts.map((count) => fitLogistic(cohort, rows, probabilities, count));
  const working = {
    logLikelihood: workingLogLikelihood(cohort, root),
    parameters: parameterCount(cohort, root),
  };
  return {
    score: bicOf(plain.logLikelihood, plain.parameters, cohort.subjects),
    figures: { [PLAIN]: aicOf(plain), [CORRELATED]: Math.min(...[working, ...mixed].map(aicOf)) },
  };
}

/**
 * Classes without correlation also form where subjects differ by degree, so BIC's choice must beat
 * fewer classes with it. That contest is by AIC, since by BIC four true classes often lose it.
 */
export const LOGISTIC_PLAN: Pick<SearchPlan, 'criterion' | 'patience' | 'needsConvergence'> & {
  rule: { name: string; pick<Found extends Trial>(eligible: Found[]): Found };
} = {
  criterion: {
    name: 'BIC of a logistic mixture',
    better: 'lower',
    note: 'Lower is better. BIC and AIC are of a logistic mixture begun from that fit’s classes, with visits independent within a class. AIC with correlation is the best with a random intercept, with the working correlation or, for one class, with a random slope too.',
  },
  // One class with random effects can beat two and three, and still lose to four.
  patience: 3,
  // The scores are of fits of their own.
  needsConvergence: false,
  rule: {
    name: `the best that also had a lower AIC than fewer classes with correlated visits (than one class, by ${DOUBT}), or else the fewest that matched it`,
    pick(eligible) {
      const best = eligible[argMin(eligible.map(({ score }) => score))];
      const toBeat = Number(best.figures?.[PLAIN]);
      const simpler = eligible.find(
        ({ k, figures }) =>
          k < best.k && Number(figures?.[CORRELATED]) <= toBeat + (k === 1 ? DOUBT : 0),
      );
      return simpler ?? best;
    },
  },
};
