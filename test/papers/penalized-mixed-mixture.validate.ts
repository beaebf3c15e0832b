// Table 3 of Yang and Wu (2023), experiments 1 and 2.
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/trajectories/penalized-mixed-mixture';
import { simulateExperiment } from '@core/methods/trajectories/penalized-mixed-mixture/simulate';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { matchClasses } from '../support/match-classes';
import { cpuSeconds, flag, report } from '../support/targets';

const ROWS = [
  { sizes: [100, 50], covariates: 50, correlation: 0, published: 0.95 },
  { sizes: [100, 50], covariates: 50, correlation: 0.5, published: 0.96 },
  { sizes: [50, 50], covariates: 200, correlation: 0, published: 0.92 },
  { sizes: [50, 50], covariates: 200, correlation: 0.5, published: 0.93 },
  { sizes: [50, 50, 50], covariates: 50, correlation: 0, published: 0.94 },
  { sizes: [50, 50, 50], covariates: 50, correlation: 0.5, published: 0.9 },
  { sizes: [50, 50, 50], covariates: 200, correlation: 0, published: 0.95 },
  { sizes: [50, 50, 50], covariates: 200, correlation: 0.5, published: 0.92 },
];

async function run(row, replicate, k) {
  const random = new Random(replicate, `row ${ROWS.indexOf(row)}`);
  const { data, options, truth } = simulateExperiment({ ...row, randomCovariates: 10 }, random);
  const { result, seconds } = await cpuSeconds(() =>
    fitMethod(method, data, { ...options, k, criterion: flag('criterion', null) }),
  );
  return { fit: result.fit, truth, seconds };
}

/** True and false selections. The terms are the intercept, time, x1, x2 and so on. */
function selections({ coefficients, variances }) {
  const tally = (terms, real) => {
    const found = terms.filter((term) => real.includes(term)).length;
    return [found, terms.filter((term) => term > 0).length - found];
  };
  const selected = indices(coefficients.length).filter((term) => coefficients[term] !== 0);
  return [...tally(selected, [2, 4, 5]), ...tally(variances.effects, [2, 3])];
}

function score({ fit, truth }) {
  const { matched, accuracy } = matchClasses(fit.groups, truth.groups);
  return { accuracy, clusters: matched.map((found) => selections(fit.model.classes[found])) };
}

const MEASURES = [
  ['true fixed', { atLeast: 2.9 }],
  ['false fixed', { atMost: 1 }],
  ['true random', { atLeast: 1.8 }],
  ['false random', { atMost: 2 }],
];

for (const row of ROWS.slice(flag('from', 1) - 1, flag('to', ROWS.length))) {
  const k = row.sizes.length;
  const runs = [];
  for (const replicate of indices(flag('sets', 20)))
    runs.push(await run(row, replicate + 1, [k, k]));
  const scores = runs.map(score);
  const name = `${k} clusters, p = ${row.covariates}, ρ = ${row.correlation}`;
  const atLeast = Number((row.published - 0.02).toFixed(2));
  report(`${name}: accuracy`, mean(scores.map(({ accuracy }) => accuracy)), { atLeast });
  report(`${name}: CPU seconds`, mean(runs.map(({ seconds }) => seconds)));
  MEASURES.forEach(([measure, target], at) => {
    const means = indices(k).map((cluster) =>
      mean(scores.map(({ clusters }) => clusters[cluster][at])),
    );
    if (row !== ROWS[0]) report(`  ${measure}, mean over clusters`, mean(means));
    else
      means.forEach((value, cluster) =>
        report(`  ${measure}, cluster ${cluster + 1}`, value, target),
      );
  });
}

const searches = [];
for (const at of indices(flag('searches', 20)))
  searches.push(await run(ROWS[at % 4], 101 + at, null));
report(
  'Experiment 1: share choosing two clusters',
  mean(searches.map(({ fit }) => +(fit.k === 2))),
  { atLeast: 0.85 },
);
report(
  'Experiment 1: CPU seconds for one to five clusters',
  mean(searches.map(({ seconds }) => seconds)),
);
