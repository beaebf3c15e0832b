// A subcluster's covariates: independent, each normal or yes/no. Continuous ones are standardised,
// with a normal–inverse-χ² prior (ν₀ = 2, τ₀² = c₀ = 1, μ₀ = 0); yes/no ones have a uniform prior.
import { exponentiateInPlace } from '@core/numeric/exponentiate';
import { multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { LOG_TWO_PI } from '@core/numeric/special';
import { withWorkspace } from '@core/numeric/workspace';
import type { SubjectTerms } from './design';

/** The weights that turn a row of `powers` into a log-density. */
export type Profile = Float64Array;

const PRIOR_DEGREES = 2;

export function drawProfile(problem: SubjectTerms, members: number[], random: Random): Profile {
  const { columns, values } = problem.powers;
  const totals = new Float64Array(columns);
  for (const subject of members) {
    for (let at = 0; at < columns; at++) totals[at] += values[subject * columns + at];
  }
  const count = members.length;
  const profile = new Float64Array(columns);
  problem.isBinary.forEach((isBinary, covariate) => {
    const [total, squares] = [totals[2 * covariate], totals[2 * covariate + 1]];
    if (isBinary) {
      const [yes, no] = [random.gamma(1 + total), random.gamma(1 + count - total)];
      profile[2 * covariate] = Math.log(yes / no);
      profile[columns - 1] += Math.log(no / (yes + no));
      return;
    }
    const scatter = PRIOR_DEGREES + squares - total ** 2 / (count + 1);
    const variance = scatter / random.chiSquared(PRIOR_DEGREES + count);
    const mean = random.normal(total / (count + 1), Math.sqrt(variance / (count + 1)));
    profile[2 * covariate] = mean / variance;
    profile[2 * covariate + 1] = -0.5 / variance;
    profile[columns - 1] -= 0.5 * (LOG_TWO_PI + Math.log(variance) + mean ** 2 / variance);
  });
  return profile;
}

/** Each subject's covariates averaged over the prior: Student's t with 2 degrees and scale √2. */
export function priorLogDensities({ powers, isBinary }: SubjectTerms): Float64Array {
  return new Float64Array(powers.rows).map((_, subject) =>
    isBinary.reduce((total, binary, covariate) => {
      const square = powers.values[subject * powers.columns + 2 * covariate + 1];
      return total - (binary ? Math.LN2 : Math.log(4) + 1.5 * Math.log1p(square / 4));
    }, 0),
  );
}

/** Each subject's covariate density under the profile, as a multiple of that under the prior. */
export function densityRatios(
  { powers }: SubjectTerms,
  profile: Profile,
  priorDensities: Float64Array,
): Float64Array {
  return withWorkspace((space) => {
    const weights = { rows: 1, columns: profile.length, values: profile };
    const { values } = multiplyByTransposed(weights, powers, space.matrix(1, powers.rows));
    for (let subject = 0; subject < values.length; subject++) {
      values[subject] -= priorDensities[subject];
    }
    exponentiateInPlace(values);
    return values.slice();
  });
}
