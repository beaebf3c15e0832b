import type { Estimate } from '@core/analysis/results';
import type { Component } from '@core/models/normal-mixture';
import type { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';
import type { LabelledDraw } from './chain';
import { unmeasuredCourses } from './cohort';
import { agreeOnPrediction, type Mixing } from './convergence';
import { problemOf, type Design, type SubjectTerms } from './design';
import { componentOf, drawCrossing, forecastOf, targetRow, type Forecast } from './forecast';
import { pooledRate, pooledShare } from './incidence';
import type { Input } from './input';
import type { Options } from './options';
import { logWeightsOf, newComponents } from './predict';

export interface Posterior {
  design: Design;
  problem: SubjectTerms;
  draws: LabelledDraw[];
}

export interface Outcomes {
  /** For the measured subjects, then the unmeasured. */
  forecasts: Forecast[];
  /** The share of cases and, with follow-up times, their rate. Empty without a threshold. */
  incidence: Estimate[];
  agreements: Mixing['agreements'];
}

/** Per draw, the one normal of the cluster that the subject was in. */
function ownComponents(
  { design, problem, draws }: Posterior,
  subject: number,
  time: number,
): Component[][] {
  const target = { subject, row: targetRow(design, problem, subject, time) };
  return draws.map(({ clusters, labels, interceptVariance }) => {
    const cluster = clusters[labels[subject]];
    const { mean, deviation } = componentOf(design, problem, target, cluster, interceptVariance);
    return [{ weight: 1, mean, deviation }];
  });
}

function* componentsBySubject(posterior: Posterior, { visits, unmeasured, targetTimes }: Input) {
  const measured = visits.ids.length;
  for (const subject of indices(measured)) {
    yield ownComponents(posterior, subject, targetTimes[subject]);
  }
  if (unmeasured.ids.length === 0) return;
  const problem = problemOf(posterior.design, unmeasuredCourses(unmeasured));
  const logWeights = logWeightsOf(problem, posterior.draws);
  for (const subject of indices(unmeasured.ids.length)) {
    yield newComponents(posterior, problem, logWeights, subject, targetTimes[measured + subject]);
  }
}

export function outcomesOf(
  posterior: Posterior,
  input: Input,
  options: Options,
  random: Random,
): Outcomes {
  const { threshold, direction, chains } = options;
  const { targetTimes, diagnosed } = input;
  const forecasts: Forecast[] = [];
  const cases = posterior.draws.map(() => 0);
  const agreements: Outcomes['agreements'] = chains > 1 ? [] : null;
  for (const byDraw of componentsBySubject(posterior, input)) {
    const subject = forecasts.length;
    forecasts.push(forecastOf(byDraw.flat(), targetTimes[subject], options));
    agreements?.push(agreeOnPrediction(byDraw, chains));
    if (threshold === null) continue;
    byDraw.forEach((components, draw) => {
      if (diagnosed?.[subject] || drawCrossing(components, threshold, direction, random))
        cases[draw]++;
    });
  }
  if (threshold === null) return { forecasts, agreements, incidence: [] };
  const incidence = [pooledShare(cases, forecasts.length)];
  const personTime = sum(targetTimes);
  if (options.followUpEnd !== null && personTime > 0 && targetTimes.every((time) => time >= 0)) {
    incidence.push(pooledRate(cases, personTime));
  }
  return { forecasts, agreements, incidence };
}
