import type { Component } from '@core/models/normal-mixture';
import { posteriorOf, type Posterior } from '@core/models/wide-mixed/classes';
import { Covariance, type Regression } from '@core/models/wide-mixed/covariance';
import { everySubject, residualsOf, type Design } from '@core/models/wide-mixed/design';
import { rowOf } from '@core/numeric/matrix';
import { logNormalDensity } from '@core/numeric/special';
import { reportedRegression, type Cohort, type JointClass } from './mixture';
import { profileLogDensities } from './profile-model';

/** One normal for each class, in units of the standardised response. */
type Forecast = Component[];

export function posteriorFromCovariates({ profiles }: Cohort, classes: JointClass[]): Posterior {
  return posteriorOf(
    classes,
    classes.map(({ profile }) => profileLogDensities(profiles, profile)),
  );
}

/** For each subject: the last visit given the earlier ones, and the earlier ones' log density. */
function lastGivenEarlier(design: Design, { coefficients, variances }: Regression) {
  const everyone = everySubject(design);
  const covariance = new Covariance(design, variances, everyone);
  const residuals = residualsOf(design, coefficients, everyone);
  const solved = covariance.solve(residuals);
  const densities = covariance.logDensities(residuals);
  return everyone.map((subject) => {
    const last = design.offsets[subject + 1] - 1;
    const variance = 1 / covariance.precisionAt(last);
    const surprise = variance * solved[last];
    const ofLast = logNormalDensity(surprise, 0, variance);
    return {
      mean: design.response[last] - surprise,
      deviation: Math.sqrt(variance),
      ofEarlier: densities[subject] - ofLast,
    };
  });
}

/**
 * Each subject's last visit, from their covariates and earlier measurements, and the memberships
 * that these give. The response at the last visit plays no part.
 */
export function forecastLastVisits(
  { design, profiles }: Cohort,
  classes: JointClass[],
): Forecast[] {
  const assigning = classes.map((own) => lastGivenEarlier(design, own));
  const predicting = classes.map(({ refitted }, at) =>
    refitted ? lastGivenEarlier(design, refitted) : assigning[at],
  );
  const densities = classes.map(({ profile }, at) =>
    profileLogDensities(profiles, profile).map(
      (density, subject) => density + assigning[at][subject].ofEarlier,
    ),
  );
  const { memberships } = posteriorOf(classes, densities);
  return everySubject(design).map((subject) =>
    predicting.map((own, at) => {
      const { mean, deviation } = own[subject];
      return { weight: rowOf(memberships, at)[subject], mean, deviation };
    }),
  );
}

/** At every visit: the measurement minus its class's fixed effects, given each subject's class from 0. */
export function errorsInClasses(
  design: Design,
  classes: JointClass[],
  labels: number[],
): Float64Array {
  const errors = new Float64Array(design.response.length);
  classes.forEach((own, at) => {
    const members = everySubject(design).filter((subject) => labels[subject] === at);
    const residuals = residualsOf(design, reportedRegression(own).coefficients, members);
    for (const subject of members) {
      const from = design.offsets[subject];
      errors.set(residuals.subarray(from, design.offsets[subject + 1]), from);
    }
  });
  return errors;
}
