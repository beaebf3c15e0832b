// Flags: --sets=N (per model), --models=N[,N], --robust-sets=N, --only=PART[,PART].
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { simulateSubtypes } from '@core/families/subtyping/simulate';
import { selectSamples } from '@core/data/dataset';
import { numbersOf } from '@core/data/table';
import ogclust from '@core/methods/subtyping/ogclust';
import screenedKMeans from '@core/methods/subtyping/screened-kmeans';
import { concordance } from '@core/models/survival/concordance';
import { Random } from '@core/numeric/random';
import { indices, mean, standardDeviation, variance } from '@core/numeric/vector';
import { publicCohort } from '../support/public-cohorts';
import { flag, report } from '../support/targets';

// Table 1's rows for ogClust, and each model's outcome standard deviation.
const MODELS = [
  {
    design: { spacing: 2 },
    three: 0.37,
    ari: 0.45,
    extra: 5.9,
    missed: 3,
    rmse: 1.55,
    deviation: 2.21,
  },
  { design: {}, three: 0.95, ari: 0.86, extra: 14.6, missed: 0.5, rmse: 1.9, deviation: 2.87 },
  {
    design: { spacing: 5 },
    three: 0.95,
    ari: 0.91,
    extra: 14.5,
    missed: 0.5,
    rmse: 2.7,
    deviation: 4.35,
  },
  {
    design: { sharpness: 3 },
    three: 0.95,
    ari: 0.88,
    extra: 12,
    missed: 0.5,
    rmse: 1.75,
    deviation: 2.87,
  },
];
const SURVIVAL = { survival: ['time', 'status'], event: ['1'] };
const SETS = flag('sets', 20);

/** With the defaults, less the resampling, which does not change the fit. */
async function fitted(method, data, given) {
  const { fit, options } = await fitMethod(
    method,
    data,
    method === ogclust ? { ...given, bootstraps: 0 } : given,
  );
  return {
    fit,
    predict: (other) => method.predict(fit.model, other, options).groups.extra.predicted,
    classify: (other) => method.predict(fit.model, other, options).groups.labels,
  };
}

const squaredError = (predicted, values) =>
  mean(predicted.map((value, at) => (value - values[at]) ** 2));
const followUp = ({ clinical }) => ({
  times: numbersOf(clinical, 'time'),
  events: numbersOf(clinical, 'status'),
});

/** Mean scores over simulated sets, each with a new cohort of the same size. */
async function score(method, name, design, sets, given = {}) {
  const scores = [];
  for (const set of indices(sets)) {
    const { data, options, truth } = simulateSubtypes(new Random(set, name), design);
    const others = simulateSubtypes(new Random(set, `${name}, new cohort`), design);
    const fresh = others.data;
    const { fit, predict, classify } = await fitted(method, data, { ...options, ...given });
    const found = fit.features.filter(({ id }) => truth.features.includes(id)).length;
    scores.push({
      one: +(fit.k === 1),
      three: +(fit.k === 3),
      ranges: +(fit.summary.division === 'ranges'),
      // The paper's ARI is of labels that have seen the outcome.
      ari: adjustedRandIndex(fit.groups.extra.groupWithOutcome, truth.groups.labels),
      newAri: adjustedRandIndex(classify(fresh), others.truth.groups.labels),
      extra: fit.features.length - found,
      missed: truth.features.length - found,
      ...(options.survival
        ? { concordance: concordance(followUp(fresh), predict(fresh)).value }
        : { rmse: Math.sqrt(squaredError(predict(fresh), numbersOf(fresh.clinical, 'Y'))) }),
    });
  }
  return Object.fromEntries(
    Object.keys(scores[0]).map((key) => [key, mean(scores.map((one) => one[key]))]),
  );
}

async function tableOne() {
  for (const number of flag('models', '1,2,3,4').split(',')) {
    const paper = MODELS[Number(number) - 1];
    const name = `Model ${number}`;
    const large = simulateSubtypes(new Random(1, name), {
      ...paper.design,
      samples: 100_000,
      genes: 30,
    });
    report(`${name}: outcome deviation`, standardDeviation(numbersOf(large.data.clinical, 'Y')), {
      atLeast: +(paper.deviation - 0.03).toFixed(2),
      atMost: +(paper.deviation + 0.03).toFixed(2),
    });
    // Where these choose the mixture, the result is also that of the method's own defaults.
    const ours = await score(ogclust, name, paper.design, SETS, ogclust.suggestOptions());
    report(`${name}: share divided into ranges`, ours.ranges, { atMost: 0 });
    report(`${name}: share with K = 3`, ours.three, { atLeast: paper.three });
    report(`${name}: ARI with the outcome`, ours.ari, { atLeast: paper.ari });
    report(`${name}: ARI in new patients`, ours.newAri);
    report(`${name}: extra genes`, ours.extra, { atMost: paper.extra });
    report(`${name}: missed genes`, ours.missed, { atMost: paper.missed });
    report(`${name}: RMSE on a new cohort`, ours.rmse, { atMost: paper.rmse });
  }
}

async function baseline() {
  const scores = await score(screenedKMeans, 'Model 2', {}, SETS);
  for (const key of ['three', 'ari', 'newAri', 'extra', 'missed', 'rmse'])
    report(`Model 2, screened k-means: ${key}`, scores[key]);
}

async function robust() {
  for (const outcome of ['outliers', 'lognormal']) {
    const ariWith = async (loss) =>
      (await score(ogclust, outcome, { outcome }, flag('robust-sets', 20), { loss })).ari;
    const squared = await ariWith('squared');
    report(`${outcome}: ARI, squared`, squared);
    report(`${outcome}: ARI, adaptive-huber`, await ariWith('adaptive-huber'), {
      atLeast: +squared.toFixed(4),
    });
    for (const loss of ['huber', 'median-truncated'])
      report(`${outcome}: ARI, ${loss}`, await ariWith(loss));
  }
}

async function survival() {
  const scores = await score(ogclust, 'survival', { outcome: 'survival', spacing: 2 }, SETS);
  for (const key of ['three', 'ari', 'newAri', 'extra', 'missed', 'concordance'])
    report(`survival: ${key}`, scores[key]);
}

async function noise() {
  report('no signal: share with K = 1', (await score(ogclust, 'noise', { spacing: 0 }, SETS)).one);
}

function reportConcordance(name, { value, interval }, target) {
  report(
    `${name}: concordance (95% interval ${interval.map((end) => end.toFixed(3)).join(' to ')})`,
    value,
    target,
  );
}

async function lymphoma() {
  const [chop, rchop] = ['chop', 'rchop'].map((cohort) => publicCohort(`dlbcl/${cohort}-`));
  if (!chop) return;
  for (const method of [ogclust, screenedKMeans]) {
    const { fit, predict } = await fitted(method, chop, SURVIVAL);
    const name = `chop to rchop, ${method.id}, K = ${fit.k}, ${fit.features.length} genes`;
    reportConcordance(
      name,
      concordance(followUp(rchop), predict(rchop)),
      method === ogclust ? { atLeast: 0.65 } : {},
    );
  }
}

/** Five folds, with all tuning redone in each. */
async function crossValidate(method, data, given) {
  const folds = new Random(1, 'folds').shuffle(
    data.matrix.sampleIds.map((_, sample) => sample % 5),
  );
  const predicted = folds.map(() => NaN);
  for (const fold of indices(5)) {
    const [held, rest] = [true, false].map((isHeld) =>
      indices(folds.length).filter((at) => (folds[at] === fold) === isHeld),
    );
    const { predict } = await fitted(method, selectSamples(data, rest), given);
    predict(selectSamples(data, held)).forEach((value, at) => (predicted[held[at]] = value));
  }
  return { predicted, folds };
}

async function heldOut() {
  const [lung, breast] = ['lgrc-lung/', 'breast/'].map((folder) => publicCohort(folder));
  if (!lung) return;
  const fev1 = numbersOf(lung.clinical, 'fev1pd1a');
  const analyses = [
    ['ogclust', ogclust, {}],
    ['screened-kmeans', screenedKMeans, {}],
    ['covariates alone', ogclust, { k: [1, 1] }],
  ];
  for (const [name, method, given] of analyses) {
    const forLung = await crossValidate(method, lung, {
      outcome: 'fev1pd1a',
      covariates: ['age', 'gender', 'bmi'],
      ...given,
    });
    report(
      `lung, ${name}: held-out R²`,
      1 - squaredError(forLung.predicted, fev1) / variance(fev1),
    );
    const { predicted, folds } = await crossValidate(method, breast, {
      ...SURVIVAL,
      covariates: ['treat'],
      ...given,
    });
    reportConcordance(
      `breast, ${name}, within folds`,
      concordance(followUp(breast), predicted, folds),
    );
  }
}

const PARTS = { tableOne, baseline, robust, survival, noise, lymphoma, heldOut };
for (const part of flag('only', Object.keys(PARTS).join()).split(',')) await PARTS[part]();
