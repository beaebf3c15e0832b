// Flags: --sets=N data sets, --slow-sets=N of them for root searches and the bootstrap,
// --part=estimates|intervals, --only=DESIGN,DESIGN.
import { resolveOptions } from '@core/data/resolve-options';
import { Context } from '@core/analysis/tasks';
import method from '@core/methods/study-tools/errors-in-covariates';
import { throughInverse } from '@core/methods/study-tools/errors-in-covariates/empirical-likelihood';
import {
  CONDITIONAL,
  HUANG_WANG,
  Terms,
  WEIGHTED,
} from '@core/methods/study-tools/errors-in-covariates/equations';
import { fitEstimator, fitNaive } from '@core/methods/study-tools/errors-in-covariates/estimators';
import { waldInterval } from '@core/methods/study-tools/errors-in-covariates/intervals';
import { preferredRoots, searchRoots } from '@core/methods/study-tools/errors-in-covariates/roots';
import { sampleOf } from '@core/methods/study-tools/errors-in-covariates/sample';
import { simulateDesign } from '@core/methods/study-tools/errors-in-covariates/simulate';
import { solveAll } from '@core/methods/study-tools/errors-in-covariates/solutions';
import { knownErrorSandwich } from '@core/methods/study-tools/errors-in-covariates/standard-errors';
import { cholesky, choleskyInverse } from '@core/numeric/cholesky';
import { columnOf, fromRows, matrixOf, zeros } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import {
  argMin,
  dot,
  indices,
  linearSpace,
  mean,
  median,
  quantile,
  standardDeviation,
} from '@core/numeric/vector';
import { reportCoverage } from '../support/coverage';
import { flag, report } from '../support/targets';

const SETS = flag('sets', 1000);
const SLOW_SETS = flag('slow-sets', 1000);
const around = (centre, margin) => ({
  atLeast: +(centre - margin).toFixed(4),
  atMost: +(centre + margin).toFixed(4),
});

function draw(design, sets) {
  return indices(sets).map((set) => {
    const random = new Random(set + 1, JSON.stringify(design));
    const { data, options } = simulateDesign(design, random);
    const cohort = method.read(data, resolveOptions(method.options, options));
    const sample = sampleOf(cohort);
    return {
      cohort,
      sample,
      naive: fitNaive(sample),
      scale: cohort.predictors[0].scale,
      context: new Context(random),
    };
  });
}

function solve(estimator, sets) {
  return sets.flatMap((set) => {
    const fit = fitEstimator(estimator, set.sample, set.naive);
    return fit ? [{ ...set, fit, error: 1000 * (fit[1] / set.scale - 1) }] : [];
  });
}

/** By quadrature over a normal covariate without error, up to a common factor. */
function asymptoticVariances(equations, truth) {
  const points = linearSpace(-12, 12, 961).flatMap((x) => [1, -1].map((sign) => ({ x, sign })));
  const masses = Float64Array.from(
    points,
    ({ x, sign }) => Math.exp((-x * x) / 2) * logistic(sign * (truth[0] + truth[1] * x)),
  );
  const sample = {
    design: fromRows(points.map(({ x }) => [1, x])),
    signs: points.map(({ sign }) => sign),
    errors: [zeros(2, 2)],
    patterns: points.map(() => 0),
  };
  const terms = new Terms(sample, equations).at(Float64Array.from(truth));
  const size = terms.mean.length;
  const spread = matrixOf(size, size, (a, b) =>
    dot(
      columnOf(terms.values, a).map((value, at) => value * masses[at]),
      columnOf(terms.values, b),
    ),
  );
  const { values } = choleskyInverse(
    cholesky(throughInverse(terms.jacobian(masses), cholesky(spread))),
  );
  return [values[0], values[3]];
}

async function estimates() {
  for (const [truth, efficiencies] of [
    [
      [0, 1],
      [0.987, 0.966],
    ],
    [
      [-1.4, 1.4],
      [0.953, 0.892],
    ],
  ]) {
    const [weighted, huangWang] = [[WEIGHTED], HUANG_WANG].map((one) =>
      asymptoticVariances(one, truth),
    );
    efficiencies.forEach((wanted, at) => {
      report(
        `efficiency of coefficient ${at} at ${truth}`,
        huangWang[at] / weighted[at],
        around(wanted, 0.001),
      );
    });
  }

  const moderate = draw({ people: 300, errorVariance: 0.5 }, SETS);
  const TABLE = {
    naive: [-368.3, 115.4],
    calibration: [-47.9, 177.5],
    conditional: [32.7, 224.6],
    weighted: [49.8, 248.4],
    huangWang: null,
  };
  for (const [estimator, paper] of Object.entries(TABLE)) {
    const solved = solve(estimator, moderate);
    const errors = solved.map(({ error }) => error);
    report(`n = 300, ${estimator}: bias`, mean(errors), paper ? around(paper[0], 30) : {});
    report('  SD', standardDeviation(errors), paper ? around(paper[1], 0.12 * paper[1]) : {});
    report('  failures, %', 100 * (1 - solved.length / SETS));
    const equation = { conditional: CONDITIONAL, weighted: WEIGHTED }[estimator];
    if (!equation) continue;
    const tally = moderate.map(({ sample, naive, scale }) => {
      const fit = fitEstimator(estimator, sample, naive);
      const spreads = fit && knownErrorSandwich(equation, sample, fit);
      return { interval: spreads && waldInterval(fit[1], spreads[1]), truth: scale };
    });
    reportCoverage('  Wald', tally, { atLeast: 93, atMost: 98 });
  }

  const combined = solve('combined', draw({ people: 500, errorVariance: 1 }, SETS)).map(
    ({ error }) => error,
  );
  report('n = 500, combined: median bias', median(combined), around(27.7, 40));
  report('  SD from quartiles', (quantile(combined, 0.75) - quantile(combined, 0.25)) / 1.349);
  report('  failures, %', 100 * (1 - combined.length / SETS));

  const small = draw({ people: 200, errorVariance: 1 }, SETS);
  for (const [estimator, target] of Object.entries({
    conditional: { atLeast: 0.5, atMost: 4 },
    weighted: { atLeast: 6, atMost: 12 },
    combined: {},
  })) {
    report(
      `n = 200, ${estimator}: failures, %`,
      100 * (1 - solve(estimator, small).length / SETS),
      target,
    );
  }

  const choices = [];
  for (const { sample, naive, scale, context } of solve('conditional', small.slice(0, SLOW_SETS))) {
    const roots = await searchRoots(sample, naive, flag('starts', 300), context);
    const right = argMin(
      roots.map(({ coefficients: [intercept, slope] }) => Math.hypot(intercept, slope / scale - 1)),
    );
    choices.push({ right, count: roots.length, ...preferredRoots(roots) });
  }
  report('n = 200: data sets with a sound root', choices.length);
  report('  mean number of roots', mean(choices.map(({ count }) => count)));
  for (const [rule, target] of Object.entries({
    empirical: { atLeast: 96 },
    quasi: { atLeast: 86, atMost: 94 },
    distance: {},
  })) {
    report(
      `  right root by ${rule}, %`,
      100 * mean(choices.map((one) => +(one[rule] === one.right))),
      target,
    );
  }
}

const MODERATE = { people: 300, errorVariance: 0.5 };
const CLOSE = { default: { atLeast: 92, atMost: 98 } };

/** With any targets that are narrower than a coverage of at least 91%. */
const DESIGNS = {
  none: [{ ...MODERATE, slope: 0 }, CLOSE],
  small: [{ ...MODERATE, slope: 0.2 }],
  moderate: [MODERATE],
  large: [{ ...MODERATE, slope: 2 }],
  noisy: [{ people: 500, errorVariance: 1, slope: 1 }, CLOSE],
  repeats: [{ people: 300, errorVariance: 1, slope: 1, repeats: 2 }, CLOSE],
  few: [{ people: 200, errorVariance: 1 }],
  hardest: [{ people: 200, errorVariance: 1, slope: 2 }],
};

/** Each interval of the slope as a result shows it. Every data set is in every tally that it was run for. */
async function intervals() {
  for (const [label, [design, targets]] of Object.entries(DESIGNS)) {
    if (!flag('only', label).split(',').includes(label)) continue;
    const tallies = {};
    for (const [set, { cohort, naive, scale, context }] of draw(design, SETS).entries()) {
      const isSlow = set < SLOW_SETS;
      const settings = { interval: 'bootstrap-profile', resamples: isSlow ? 39 : 0 };
      const { solutions, allIntervals } = await solveAll(cohort, naive, settings, context);
      const [kinds] = allIntervals;
      const of = (estimator) => solutions[estimator]?.intervals[0];
      const shown = {
        profile: kinds?.profile,
        wald: kinds?.wald,
        huangWang: of('huangWang'),
        ...((isSlow || !design.repeats) && {
          conditional: of('conditional'),
          weighted: of('weighted'),
        }),
        ...(isSlow && {
          default: kinds?.percentile ?? kinds?.profile,
          percentile: kinds?.percentile,
          'bootstrap-profile': kinds?.['bootstrap-profile'],
          calibration: of('calibration'),
        }),
      };
      for (const [name, interval] of Object.entries(shown))
        (tallies[name] ??= []).push({ interval, truth: (design.slope ?? 1) * scale });
    }
    console.log(`${label}: ${JSON.stringify(design)}`);
    for (const [name, tally] of Object.entries(tallies))
      reportCoverage(`  ${name}`, tally, targets?.[name] ?? { atLeast: 91 });
  }
}

for (const [name, part] of Object.entries({ estimates, intervals }))
  if (flag('part', name) === name) await part();
