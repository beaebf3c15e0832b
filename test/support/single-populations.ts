// Matrices of a realistic size from one population, in the shapes that pass for groups, and planted groups.
import { mapMatrix, matrixOf } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { indices } from '@core/numeric/vector';
import { matrixData } from './verdict-designs';

const student = (random, degrees) =>
  random.normal() / Math.sqrt((2 * random.gamma(degrees / 2)) / degrees);

/** Three factors of falling strength, each on a fifth of the features. `factors` gives a sample's scores. */
function factorModel(random, { features, samples }, factors, noise = () => random.normal()) {
  const scores = indices(samples).map(factors);
  const loadings = matrixOf(features, 3, (_, factor) =>
    random.uniform() < 0.2 ? random.normal() * (1.2 - 0.3 * factor) : 0,
  );
  const signal = multiply(
    loadings,
    matrixOf(3, samples, (factor, sample) => scores[sample][factor]),
  );
  return mapMatrix(signal, (value, at) => value + noise(at % samples));
}

const three = (draw) => () => indices(3).map(draw);

export const POPULATIONS = {
  noise: (random, size) =>
    factorModel(
      random,
      size,
      three(() => 0),
    ),
  correlated: (random, size) =>
    factorModel(
      random,
      size,
      three(() => random.normal()),
    ),
  'heavy-tailed': (random, size) =>
    factorModel(
      random,
      size,
      three(() => student(random, 3)),
      () => student(random, 3),
    ),
  // Log-normal factors, and in half of the sets values that were never logged.
  skewed(random, size) {
    const values = factorModel(
      random,
      size,
      three(() => Math.exp(0.8 * random.normal())),
    );
    return random.uniform() < 0.5 ? values : mapMatrix(values, (value) => Math.exp(value / 3));
  },
  // One sample in twenty is far out, and noisy too.
  outliers(random, size) {
    const scale = (sample) => (sample % 20 === 0 ? 4 : 1);
    const factors = (sample) => indices(3).map(() => scale(sample) * random.normal());
    return factorModel(random, size, factors, (sample) => scale(sample) * random.normal());
  },
  // Even, and in half of the sets curved.
  gradient(random, size) {
    const bend = random.integer(2);
    return factorModel(random, size, () => {
      const position = 2 * random.uniform() - 1;
      return [3 * position, 2 * bend * position ** 2, 0];
    });
  },
};

export const onePopulation = (name, random, size) => matrixData(POPULATIONS[name](random, size));

const SHARES = [
  [0.5, 0.5],
  [0.85, 0.15],
  [0.5, 0.3, 0.2],
  [0.4, 0.3, 0.2, 0.1],
];

/** Correlated noise, in which each of two to four groups raises its own tenth of the features by 2. */
export function plantedGroups(random, size) {
  const shares = SHARES[random.integer(SHARES.length)];
  const labels = indices(size.samples).map(() => random.categorical(shares));
  const noise = factorModel(
    random,
    size,
    three(() => random.normal() / 2),
  );
  const values = mapMatrix(noise, (value, at) => {
    const block = Math.floor((10 * at) / noise.values.length);
    return value + (block === labels[at % size.samples] ? 2 : 0);
  });
  return { data: matrixData(values), k: shares.length, labels };
}
