import { extent, linearSpace } from '@core/numeric/vector';
import { EmpiricalLikelihood } from './empirical-likelihood';
import { CONDITIONAL, Terms, WEIGHTED, type Equation } from './equations';
import { combinedTerms, fitEstimator } from './estimators';
import { findRoot } from './newton';
import type { Root } from './roots';
import { calibrate, withErrorsScaled, type Sample } from './sample';
import { knownErrorSandwich } from './standard-errors';

/** Points of (standardised slope, height). */
export type Curve = [number, number][];
export type Profiles = Record<'conditional' | 'weighted' | 'likelihood', Curve>;

export interface Assumption {
  /** Times the error covariance in use. */
  factor: number;
  coefficients: Float64Array;
  errors: number[];
}

const SLOPE = 1;
const POINTS = 40;
const FURTHEST = 20;

/** With one biomarker: each function against its slope, the other coefficients being solved for. */
export function profileSlope(sample: Sample, naive: Float64Array, roots: Root[]): Profiles {
  const [lowest, highest] = extent([
    -2,
    2,
    ...roots.map(({ coefficients }) => coefficients[SLOPE]),
  ]);
  const ends = [lowest, highest].map((end) => Math.max(-FURTHEST, Math.min(FURTHEST, 1.2 * end)));
  /** Outwards from the naive fit, each point starting from the last. */
  const trace = (solve: (start: Float64Array) => [Float64Array, number] | null): Curve =>
    ends
      .flatMap((end, side) => {
        const curve: Curve = [];
        let latest = naive;
        for (const slope of linearSpace(naive[SLOPE], end, POINTS).slice(side)) {
          const solved = solve(latest.map((value, at) => (at === SLOPE ? slope : value)));
          if (!solved) break;
          latest = solved[0];
          curve.push([slope, solved[1]]);
        }
        return curve;
      })
      .sort(([first], [second]) => first - second);
  const traceEquation = (equation: Equation) => {
    const terms = new Terms(sample, [equation]);
    return trace((start) => {
      const root = findRoot(terms, start, SLOPE);
      return root && [root, terms.mean[SLOPE]];
    });
  };
  const likelihood = new EmpiricalLikelihood(combinedTerms(sample));
  return {
    conditional: traceEquation(CONDITIONAL),
    weighted: traceEquation(WEIGHTED),
    likelihood: trace((start) => {
      const found = likelihood.maximise(start, SLOPE);
      return found && [found.coefficients, found.value];
    }),
  };
}

/** The conditional score estimate from no error to twice the error, as far as it exists. */
export function varyAssumption(sample: Sample, naive: Float64Array): Assumption[] {
  const assumptions: Assumption[] = [];
  for (const factor of linearSpace(0, 2, 21)) {
    const scaled = withErrorsScaled(sample, factor);
    const start = assumptions.at(-1)?.coefficients ?? naive;
    const coefficients = calibrate(scaled) && fitEstimator('conditional', scaled, start);
    const errors = coefficients && knownErrorSandwich(CONDITIONAL, scaled, coefficients);
    if (!coefficients || !errors) break;
    assumptions.push({ factor, coefficients, errors });
  }
  return assumptions;
}
