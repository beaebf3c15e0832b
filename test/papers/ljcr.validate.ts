// A stand-in for section 3.1 of Hatami et al. (2020), whose design is only partly stated.
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/trajectories/ljcr';
import {
  drawCoefficients,
  simulateCohort,
  SUBSTITUTE,
} from '@core/methods/trajectories/ljcr/simulate';
import { Random } from '@core/numeric/random';
import { indices, mean, median } from '@core/numeric/vector';
import { matchClasses } from '../support/match-classes';
import { cpuSeconds, flag, report } from '../support/targets';

const sets = indices(flag('sets', 10)).map((at) => at + 1);

async function run(experiment, random, k) {
  const coefficients = drawCoefficients(experiment, random);
  const { data, options, truth } = simulateCohort(experiment, coefficients, random);
  const { result, seconds } = await cpuSeconds(() => fitMethod(method, data, { ...options, k }));
  return { ...result, coefficients, truth, seconds };
}

function coefficientError({ model, groups }, truth, coefficients) {
  const { response, covariates } = model.recipe;
  const squares = matchClasses(groups, truth.groups).matched.flatMap((found, real) =>
    covariates.map(({ scale }, at) => {
      const estimate = (model.classes[found].coefficients[2 + at] * response.scale) / scale;
      return (estimate - coefficients[real][at]) ** 2;
    }),
  );
  return Math.sqrt(mean(squares));
}

const plain = [];
for (const set of sets) {
  const { fit, truth, coefficients, seconds } = await run(
    SUBSTITUTE,
    new Random(set, 'plain'),
    null,
  );
  const three = [fit, ...fit.alternatives].find(({ k }) => k === 3);
  plain.push({
    ...{ k: fit.k, elbow: fit.details.elbow, seconds },
    agreement: adjustedRandIndex(fit.groups.labels, truth.groups.labels),
    error: coefficientError(three, truth, coefficients),
  });
}
report('Median adjusted Rand index', median(plain.map(({ agreement }) => agreement)), {
  atLeast: 0.95,
});
report('Mean coefficient RMSE', mean(plain.map(({ error }) => error)), { atMost: 0.05 });
report('Share with the elbow at 3', mean(plain.map(({ elbow }) => +(elbow === 3))), {
  atLeast: 0.8,
});
report('Share choosing 3', mean(plain.map(({ k }) => +(k === 3))), { atLeast: 0.8 });
report('CPU seconds for one to eight classes', mean(plain.map(({ seconds }) => seconds)));

const shifted = [];
for (const set of sets) {
  const experiment = { ...SUBSTITUTE, shift: 2 };
  const random = new Random(set, 'shifted');
  const { fit, options, truth, coefficients } = await run(experiment, random, [3, 3]);
  const { matched } = matchClasses(fit.groups, truth.groups);
  const fresh = simulateCohort(experiment, coefficients, random);
  const { table } = fresh.data;
  const unmeasured = {
    ...fresh.data,
    table: { ...table, columns: table.columns.filter(({ name }) => name !== 'y') },
  };
  const { labels } = method.predict(fit.model, unmeasured, options).groups;
  const { predictedLow, predictedHigh } = method.predict(fit.model, fresh.data, options).groups
    .extra;
  const lasts = table.columns[2].numbers.filter((_, row) => (row + 1) % experiment.visits === 0);
  shifted.push({
    correct: mean(
      labels.map((label, at) => +(label === matched[fresh.truth.groups.labels[at] - 1] + 1)),
    ),
    covered: mean(
      lasts.map((value, at) => +(value >= predictedLow[at] && value <= predictedHigh[at])),
    ),
  });
}
report(
  'New subjects placed correctly by covariates alone',
  mean(shifted.map(({ correct }) => correct)),
  { atLeast: 0.95 },
);
report(
  'New subjects’ last visits inside their 95% intervals',
  mean(shifted.map(({ covered }) => covered)),
);
