import { rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { softmaxInPlace } from '../../numeric/vector';

/** As glmnet: the mean log-likelihood less threshold · Σ size + ridge / 2 · Σ squares. */
export interface Penalty {
  threshold: number;
  ridge: number;
  /** Whether a feature's coefficients are sized, and so kept or dropped, together. */
  grouped: boolean;
}

export function elasticNet(lambda: number, mixing: number, grouped: boolean): Penalty {
  return { threshold: lambda * mixing, ridge: lambda * (1 - mixing), grouped };
}

/** Class probabilities are the softmax of intercepts + coefficientsᵀ · features. */
export interface MultinomialModel {
  /** The rows of the design that have a coefficient. */
  features: number[];
  /** Those features × classes. */
  coefficients: Matrix;
  intercepts: Float64Array;
  /** The parameters of the observation model, when classes are not seen directly. */
  observation: Float64Array;
}

/** What is seen of each sample's class. Arrays are classes × samples. */
export interface Observations {
  /** The chance, or density, of what was seen were the sample in each class. */
  likelihoods(parameters: Float64Array): Float64Array;
  logPrior(parameters: Float64Array): number;
  /** Improves the parameters last given to `likelihoods` in place, for weighted memberships. */
  improve(parameters: Float64Array, memberships: Float64Array): void;
  /** Whether `improve` always raises the likelihood. */
  monotone: boolean;
  /** The `likelihoods` are each sample's known share in each class, as with a proportion. */
  areShares?: boolean;
}

/** Classes × samples, from labels that count from 0. */
export function classIndicators(labels: ArrayLike<number>, classes: number): Float64Array {
  const indicators = new Float64Array(classes * labels.length);
  for (let sample = 0; sample < labels.length; sample++) {
    indicators[labels[sample] * labels.length + sample] = 1;
  }
  return indicators;
}

/** Classes that are seen directly, as in ordinary multinomial regression. */
export function knownClasses(labels: ArrayLike<number>, classes: number): Observations {
  const indicators = classIndicators(labels, classes);
  return {
    likelihoods: () => indicators,
    logPrior: () => 0,
    improve: () => undefined,
    monotone: true,
  };
}

/** Two classes and each sample's share in the second: logistic regression of a proportion. */
export function knownShares(shares: Float64Array): Observations {
  const both = Float64Array.from([...shares.map((share) => 1 - share), ...shares]);
  return { ...knownClasses([], 2), likelihoods: () => both, areShares: true };
}

export function emptyModel(
  classes: number,
  observation: Float64Array = new Float64Array(),
): MultinomialModel {
  return {
    features: [],
    coefficients: zeros(0, classes),
    intercepts: new Float64Array(classes),
    observation,
  };
}

/** Samples × classes, from the values of the model's own features (features × samples). */
export function classProbabilities(
  { coefficients, intercepts }: Pick<MultinomialModel, 'coefficients' | 'intercepts'>,
  values: Matrix,
): Matrix {
  const probabilities = zeros(values.columns, intercepts.length);
  for (let sample = 0; sample < values.columns; sample++) {
    const scores = rowOf(probabilities, sample);
    scores.set(intercepts);
    for (let feature = 0; feature < values.rows; feature++) {
      const value = values.values[feature * values.columns + sample];
      for (let k = 0; k < scores.length; k++) {
        scores[k] += value * coefficients.values[feature * scores.length + k];
      }
    }
    softmaxInPlace(scores);
  }
  return probabilities;
}
