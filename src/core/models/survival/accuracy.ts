// How well predicted risks match who has had the event by a time. Patients whose state is known
// stand in for those who were censored, by the inverse of their chance of still being followed.
import { indices, sum } from '../../numeric/vector';
import { isLater, subjectsByTime, type FollowUp } from './follow-up';

export interface Accuracy {
  value: number;
  /** Each subject's effect on the value; their squares sum to its variance. */
  influence: Float64Array;
}

function weighByCensoring({ times, events }: FollowUp, horizon: number) {
  const count = times.length;
  const [weights, isCase] = [new Float64Array(count), new Uint8Array(count)];
  let [remaining, followed] = [count, 1];
  const steps = subjectsByTime(times)
    .filter(([first]) => !isLater(times[first], horizon))
    .map((tied) => {
      const [cases, lost] = [1, 0].map((event) => tied.filter((at) => events[at] === event));
      for (const at of cases) [weights[at], isCase[at]] = [1 / followed, 1];
      // At a shared time, events come before censoring.
      const atRisk = remaining - cases.length;
      const hazard = lost.length > 0 ? lost.length / atRisk : 0;
      followed *= 1 - hazard;
      remaining -= tied.length;
      return { cases, lost, atRisk, hazard };
    });
  const controls = indices(count).filter((at) => isLater(times[at], horizon));
  for (const at of controls) weights[at] = 1 / followed;

  /** From each subject's weight × the value's slope in it. It allows for the weights being estimated. */
  function influenceOf(shares: Float64Array): Float64Array {
    const total = sum(shares);
    const influence = shares.map((share) => share - total / count);
    let [later, expected] = [total, 0];
    for (const { cases, lost, atRisk, hazard } of steps) {
      for (const at of cases) {
        later -= shares[at];
        influence[at] -= expected;
      }
      if (lost.length > 0) expected += (later * hazard) / atRisk;
      for (const at of lost) influence[at] += later / atRisk - expected;
    }
    for (const at of controls) influence[at] -= expected;
    return influence.map((amount) => amount * Math.sqrt(count / (count - 1)));
  }
  return { weights, isCase, controls, influenceOf };
}

/** The cumulative, dynamic AUC. With `strata`, only pairs from one stratum count. NaN without pairs. */
export function aucAt(
  followUp: FollowUp,
  risks: ArrayLike<number>,
  horizon: number,
  strata?: ArrayLike<number>,
): Accuracy {
  const { weights, isCase, controls, influenceOf } = weighByCensoring(followUp, horizon);
  const [agreeing, compared] = [0, 1].map(() => new Float64Array(weights.length));
  for (const early of indices(weights.length).filter((at) => isCase[at])) {
    for (const late of controls) {
      if (strata && strata[early] !== strata[late]) continue;
      const weight = weights[early] * weights[late];
      const credit = weight * (risks[early] === risks[late] ? 0.5 : +(risks[early] > risks[late]));
      agreeing[early] += credit;
      agreeing[late] += credit;
      compared[early] += weight;
      compared[late] += weight;
    }
  }
  const pairs = sum(compared) / 2;
  const value = sum(agreeing) / 2 / pairs;
  const shares = agreeing.map((credit, at) => (credit - value * compared[at]) / pairs);
  return { value, influence: influenceOf(shares) };
}

/** The mean squared difference between the risk and what happened. */
export function brierAt(followUp: FollowUp, risks: ArrayLike<number>, horizon: number): Accuracy {
  const { weights, isCase, influenceOf } = weighByCensoring(followUp, horizon);
  const shares = weights.map(
    (weight, at) => (weight * (isCase[at] - risks[at]) ** 2) / risks.length,
  );
  return { value: sum(shares), influence: influenceOf(shares) };
}
