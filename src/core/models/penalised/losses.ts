import type { Outcome } from '../../data/outcome';
import { logistic, softplus } from '../../numeric/special';
import { extent, mean } from '../../numeric/vector';
import { subjectsByTime } from '../survival/follow-up';

/** For each sample, the slope of the log-likelihood in its score, and a bound on the curvature. */
export interface Derivatives {
  slopes: Float64Array;
  curvatures: Float64Array;
}

/** Returns the log-likelihood of the samples of weight 1, and fills in the derivatives. */
export type Loss = (scores: Float64Array, weights: Float64Array, into: Derivatives) => number;

const LEAST_CURVATURE = 1e-5;
/** Below the highest log hazard. It keeps the last risk sets from rounding to nothing. */
const LOWEST_LOG_HAZARD = -300;

/** As in glmnet, a measurement is fitted in units of its root mean square deviation. */
export function unitOf({ kind, values }: Outcome): number {
  if (kind !== 'continuous') return 1;
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2))) || 1;
}

function squaredLoss(values: Float64Array): Loss {
  return (scores, weights, { slopes, curvatures }) => {
    let total = 0;
    for (let at = 0; at < scores.length; at++) {
      slopes[at] = weights[at] * (values[at] - scores[at]);
      curvatures[at] = weights[at];
      total -= (slopes[at] * slopes[at]) / 2;
    }
    return total;
  };
}

function logisticLoss(values: Float64Array): Loss {
  return (scores, weights, { slopes, curvatures }) => {
    let total = 0;
    for (let at = 0; at < scores.length; at++) {
      const chance = logistic(scores[at]);
      slopes[at] = weights[at] * (values[at] - chance);
      curvatures[at] = weights[at] * Math.max(chance * (1 - chance), LEAST_CURVATURE);
      total -= weights[at] * softplus(values[at] ? -scores[at] : scores[at]);
    }
    return total;
  };
}

/** With Breslow's rule for ties, as in glmnet. */
function coxLoss(times: Float64Array, events: Uint8Array): Loss {
  const ties = subjectsByTime(times);
  const [risks, steps] = [new Float64Array(times.length), new Float64Array(ties.length)];
  return (scores, weights, { slopes, curvatures }) => {
    const [, highest] = extent(scores);
    let [total, atRisk, hazard] = [0, 0, 0];
    for (let place = ties.length - 1; place >= 0; place--) {
      let deaths = 0;
      for (const at of ties[place]) {
        const logRisk = Math.max(scores[at] - highest, LOWEST_LOG_HAZARD);
        risks[at] = weights[at] * Math.exp(logRisk);
        atRisk += risks[at];
        deaths += weights[at] * events[at];
        total += weights[at] * events[at] * logRisk;
      }
      steps[place] = deaths > 0 ? deaths / atRisk : 0;
      if (deaths > 0) total -= deaths * Math.log(atRisk);
    }
    for (let place = 0; place < ties.length; place++) {
      hazard += steps[place];
      for (const at of ties[place]) {
        slopes[at] = weights[at] * events[at] - risks[at] * hazard;
        curvatures[at] = Math.max(risks[at] * hazard, weights[at] * LEAST_CURVATURE);
      }
    }
    return total;
  };
}

export function lossOf(outcome: Outcome): Loss {
  if (outcome.kind === 'survival') return coxLoss(outcome.values, outcome.events);
  if (outcome.kind === 'binary') return logisticLoss(outcome.values);
  const unit = unitOf(outcome);
  return squaredLoss(outcome.values.map((value) => value / unit));
}
