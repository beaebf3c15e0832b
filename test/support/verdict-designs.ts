// Small data sets with and without groups, for calibrating the verdict.
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import { simulateCohort } from '@core/methods/trajectories/growth-mixture/simulate';
import { matrixOf } from '@core/numeric/matrix';
import { logistic } from '@core/numeric/special';
import { dot, indices } from '@core/numeric/vector';

export function matrixData(values, columns = null) {
  const featureIds = indices(values.rows).map((row) => `G${row + 1}`);
  const sampleIds = indices(values.columns).map((column) => `S${column + 1}`);
  return {
    shape: 'matrix',
    matrix: { name: 'simulated.tsv', featureIds, sampleIds, values },
    clinical: columns && tableOf('clinical.csv', [textColumn('sample', sampleIds), ...columns]),
  };
}

/** Uniform, with variance 1. */
const even = (random) => (random.uniform() - 0.5) * Math.sqrt(12);

/** Samples × factors. Each factor moves its own quarter of the features. */
const FACTORS = {
  noise: () => [],
  correlated: (random) => indices(3).map(() => random.normal()),
  gradient: (random) => [1.5 * even(random)],
  // Three groups, each raised by 3 standard deviations in its own features.
  planted(random) {
    const group = random.categorical([0.4, 0.35, 0.25]);
    return indices(3).map((factor) => 3 * +(factor === group));
  },
};

export const WITHOUT_GROUPS = ['noise', 'correlated', 'gradient'];

/** From the signal in a cell to its value. */
export const SCALES = {
  measured: (signal, random) => random.normal(signal),
  counts: (signal, random) => random.poisson(Math.exp(1 + random.normal(signal) / 2)),
  binary: (signal, random) => +(random.uniform() < logistic(1.5 * signal - 1.5)),
};

function drawMatrix(design, random, { features, samples, scale = 'measured' }) {
  const factors = indices(samples).map(() => FACTORS[design](random));
  const values = matrixOf(features, samples, (feature, sample) =>
    SCALES[scale](factors[sample][Math.floor((4 * feature) / features)] ?? 0, random),
  );
  return { factors, values };
}

export function sampleDesign(design, random, size = { features: 40, samples: 50 }) {
  return matrixData(drawMatrix(design, random, size).values);
}

/** Planted: two biclusters of 10 features and about 9 samples, which may share samples. */
export function biclusterDesign(design, random) {
  const [features, samples] = [40, 36];
  if (design !== 'planted') return sampleDesign(design, random, { features, samples });
  const members = indices(2).map(() => random.subset(samples, 7 + random.integer(5)));
  const values = matrixOf(features, samples, (feature, sample) =>
    random.normal(members[Math.floor(feature / 10)]?.includes(sample) ? 3 : 0),
  );
  return matrixData(values);
}

/** The outcome follows the factors, so only "noise" has genes that do not predict it. */
export function outcomeDesign(design, random, { kind = 'continuous', permuted = false } = {}) {
  const { factors, values } = drawMatrix(design, random, { features: 20, samples: 90 });
  const age = factors.map(() => random.normal());
  const effects = factors.map((own) => dot(own, [0.8, 0, -0.8]));
  // Permuted with its covariate, so that the outcome loses only its tie to the genes.
  if (permuted) random.shuffle(effects);
  const risks = effects.map((effect, at) => effect + age[at] / 2);
  const covariate = numberColumn('age', age);
  if (kind === 'survival') {
    const times = risks.map((risk) => -Math.log(random.uniform()) * Math.exp(-risk));
    const ends = risks.map(() => 6 * random.uniform());
    const time = times.map((own, at) => Math.min(own, ends[at]));
    const status = times.map((own, at) => +(own <= ends[at]));
    const columns = [covariate, numberColumn('time', time), numberColumn('status', status)];
    const options = { survival: ['time', 'status'], event: ['1'], covariates: ['age'] };
    return { data: matrixData(values, columns), options };
  }
  const outcome = risks.map((risk) =>
    kind === 'binary' ? +(random.uniform() < logistic(risk)) : random.normal(risk),
  );
  const data = matrixData(values, [covariate, numberColumn('y', outcome)]);
  return { data, options: { outcome: 'y', covariates: ['age'] } };
}

const SUBJECTS = 80;
const ONE_CLASS = [{ share: 1, curve: [50, -1] }];
const COHORTS = {
  noise: { classes: ONE_CLASS, levelSd: 0, slopeSd: 0 },
  correlated: { classes: ONE_CLASS, levelSd: 4, slopeSd: 1 },
  // So many evenly spaced courses that no two subjects need share one.
  gradient: {
    classes: indices(1000).map((step) => ({ share: 1, curve: [45 + step / 100, -step / 200] })),
    levelSd: 1,
    slopeSd: 0.2,
  },
  planted: {
    classes: [
      { share: 0.6, curve: [50, 0] },
      { share: 0.4, curve: [54, -4] },
    ],
    levelSd: 3,
    slopeSd: 0.4,
  },
};

export function visitDesign(design, random) {
  const cohort = { subjects: SUBJECTS, visits: 5, dropout: 0.03, noiseSd: 2, ...COHORTS[design] };
  return simulateCohort(cohort, random);
}
