// Estimates and curves in the analyst's own units.
import type { Curve } from '@core/families/trajectories/figures';
import { covariateNames } from '@core/data/covariates';
import { Z_95 } from '@core/numeric/distributions';
import { identity, rowOf } from '@core/numeric/matrix';
import { originalCoefficients } from '@core/numeric/orthonormal-design';
import { logChoose } from '@core/numeric/special';
import { dot, extent, indices, linearSpace } from '@core/numeric/vector';
import { linearPredictor, meanAt } from './course';
import { dispersionOf } from './criteria';
import type { LatentClassModel } from './mixture';
import type { Parameter, Uncertainty } from './uncertainty';

export interface Estimated {
  value: number;
  error: number | null;
}

export interface CourseEstimates {
  /** Of the powers of time, on the link scale. */
  coefficients: Estimated[];
  dispersion: Estimated;
  /** ρ at one step or, where subjects keep their own course, the share of variance that is theirs. */
  correlation: Estimated;
  curve: Curve;
}

export interface OddsEstimate extends Estimated {
  group: number;
  predictor: string;
}

const CURVE_POINTS = 41;

/** The standard error of a weighted sum of the parameters that are picked. */
function errorOf(
  uncertainty: Uncertainty | null,
  picks: (parameter: Parameter) => boolean,
): (weights: number[]) => number | null {
  if (!uncertainty) return () => null;
  const { parameters, covariance } = uncertainty;
  const picked = indices(parameters.length).filter((at) => picks(parameters[at]));
  const block = picked.map((row) => picked.map((column) => rowOf(covariance, row)[column]));
  return (weights) => {
    const variance = dot(
      block.map((row) => dot(row, weights)),
      weights,
    );
    return picked.length > 0 && variance >= 0 ? Math.sqrt(variance) : null;
  };
}

/** `times` are those at which the class was seen, beyond which no curve is drawn. */
export function courseEstimates(
  { design, courses, form }: LatentClassModel,
  uncertainty: Uncertainty | null,
  { measure: at, group, times }: { measure: number; group: number; times: number[] },
): CourseEstimates {
  const measure = design.measures[at];
  const course = courses[at][group];
  const errorIn = (isWanted: (term: number | string) => boolean) =>
    errorOf(
      uncertainty,
      (one) =>
        one.kind === 'course' &&
        one.measure === at &&
        one.groups.includes(group) &&
        isWanted(one.term),
    );
  const curveError = errorIn((term) => typeof term === 'number');
  const [shift, unit] =
    measure.type === 'continuous' ? [measure.centre, measure.scale] : [measure.offset, 1];
  const { centre, scale } = design.time;
  const powers = indices(form.degree + 1);
  const coefficients = powers.map((power) => {
    // The binomial expansion of ((t − centre) / scale)ᵏ.
    const weights = powers.map((k) =>
      k < power
        ? 0
        : (unit * Math.exp(logChoose(k, power)) * (-centre) ** (k - power)) / scale ** k,
    );
    return {
      value: dot(weights, course.coefficients) + (power === 0 ? shift : 0),
      error: curveError(weights),
    };
  });
  const grid = linearSpace(...(times.length > 0 ? extent(times) : design.timeRange), CURVE_POINTS);
  const edge = (side: number) =>
    grid.map((time) => {
      const standard = (time - centre) / scale;
      const error = curveError(powers.map((power) => standard ** power)) ?? 0;
      const predictor = linearPredictor(course.coefficients, standard) + side * Z_95 * error;
      return measure.centre + measure.scale * meanAt(measure, predictor);
    });
  const dispersion = dispersionOf(course);
  return {
    coefficients,
    dispersion: {
      value: dispersion * unit ** 2,
      error: errorIn((term) => term === 'noise')([unit ** 2]),
    },
    correlation: {
      value: form.correlation === 'subject' ? 1 - course.noise / dispersion : course.rho,
      error: errorIn((term) => term === 'rho')([1]),
    },
    curve: { times: grid, mean: edge(0), ...(uncertainty && { low: edge(-1), high: edge(1) }) },
  };
}

/** Log odds ratios against the first class, per unit of each predictor. */
export function oddsEstimates(
  { design, odds }: LatentClassModel,
  uncertainty: Uncertainty | null,
): OddsEstimate[] {
  const units = identity(odds.columns);
  const images = indices(odds.columns).map((term) =>
    originalCoefficients(design.whitening, rowOf(units, term)),
  );
  return indices(odds.rows)
    .slice(1)
    .flatMap((group) => {
      const error = errorOf(uncertainty, (one) => one.kind === 'odds' && one.group === group);
      return covariateNames(design.codings).map((predictor, at) => {
        const weights = images.map((image) => image[at + 1]);
        return {
          group: group + 1,
          predictor,
          value: dot(weights, rowOf(odds, group)),
          error: error(weights),
        };
      });
    });
}
