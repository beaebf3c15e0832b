import type { Plot } from '../../analysis/figures';
import type { Outcome } from '../../data/outcome';
import {
  coxRegression,
  linearRegression,
  logisticRegression,
} from '../../models/effects/regressions';
import { equalCuts, rangesOf } from '../../models/penalised/score';
import { isLater, selectFollowUp } from '../../models/survival/follow-up';
import { kaplanMeier } from '../../models/survival/kaplan-meier';
import { Z_95 } from '../../numeric/distributions';
import { matrixOf } from '../../numeric/matrix';
import { clamp, extent, indices, mean, standardError } from '../../numeric/vector';
import type { Target } from './forecasts';

/** With its 95% limits. What cannot be estimated is NaN. */
export interface Figured {
  value: number;
  interval: [number, number];
}

const UNKNOWN: Figured = { value: NaN, interval: [NaN, NaN] };
/** Keeps the logarithms of a certain prediction finite. */
const LEAST_RISK = 1e-12;
const PATIENTS_PER_POINT = 25;

/** The outcome's regression on the predictions, on the model's own scale. */
export function calibrationSlope(outcome: Outcome, target: Target, predicted: number[]): Figured {
  const column = (link: (risk: number) => number) =>
    matrixOf(predicted.length, 1, (at) => link(clamp(predicted[at], LEAST_RISK, 1 - LEAST_RISK)));
  const fit = () => {
    const { values } = outcome;
    if (outcome.kind === 'continuous')
      return linearRegression(
        values,
        matrixOf(values.length, 1, (at) => predicted[at]),
      );
    if (outcome.kind === 'binary')
      return logisticRegression(
        values,
        column((risk) => Math.log(risk / (1 - risk))),
      );
    const events = outcome.events.map((event, at) =>
      isLater(values[at], target.time) ? 0 : event,
    );
    return coxRegression(
      { times: values, events },
      column((risk) => Math.log(-Math.log1p(-risk))),
    );
  };
  const effect = new Set(predicted).size > 1 ? fit()?.effect(0) : undefined;
  return effect ? { value: effect.estimate, interval: [effect.low, effect.high] } : UNKNOWN;
}

export function meanWithInterval(values: number[]): Figured {
  const [value, margin] = [mean(values), Z_95 * standardError(values)];
  return { value, interval: [value - margin, value + margin] };
}

/** By Kaplan–Meier, with limits on the log-log scale. Unknown if no member was followed so long. */
export function observedRisk({ followUp, time }: Target, members: number[]): Figured {
  const steps = kaplanMeier(selectFollowUp(followUp, members));
  const reached = steps.findLast((step) => !isLater(step.time, time));
  const { survival, low } = reached ?? { survival: 1, low: 1 };
  if (survival > 0 && isLater(time, steps[steps.length - 1].time)) return UNKNOWN;
  if (survival === 0 || survival === 1) {
    // Greenwood's variance is then 0, so the limit is the binomial one for those whose state is known.
    const known = members.filter((at) => followUp.events[at] || !isLater(time, followUp.times[at]));
    const limit = 0.025 ** (1 / known.length);
    return { value: 1 - survival, interval: survival === 1 ? [0, 1 - limit] : [limit, 1] };
  }
  const stretch = Math.exp(Math.log(low / survival) / Math.log(survival));
  return {
    value: 1 - survival,
    interval: [1 - survival ** (1 / stretch), 1 - survival ** stretch],
  };
}

/** What happened against what was predicted, in groups of similar predictions. */
export function calibrationPlot(outcome: Outcome, target: Target, predicted: number[]): Plot {
  const isMeasured = outcome.kind === 'continuous';
  const count = clamp(Math.floor(predicted.length / PATIENTS_PER_POINT), 2, 10);
  const values = Float64Array.from(predicted);
  const ranges = rangesOf(values, equalCuts(values, count));
  const points = indices(count)
    .map((range) => indices(ranges.length).filter((at) => ranges[at] === range))
    .filter((members) => members.length > 0)
    .map((members) => ({
      expected: mean(members.map((at) => predicted[at])),
      ...(isMeasured
        ? meanWithInterval(members.map((at) => outcome.values[at]))
        : observedRisk(target, members)),
    }))
    .filter(({ interval }) => interval.every(Number.isFinite));
  const [x, y] = [points.map(({ expected }) => expected), points.map(({ value }) => value)];
  const ends = (side: number) => points.map(({ interval }) => interval[side]);
  const diagonal = isMeasured ? extent([...x, ...y]) : [0, 1];
  const axis = (which: string) =>
    isMeasured
      ? { label: `${which} ${outcome.name}` }
      : { label: `${which} ${outcome.kind === 'binary' ? 'chance' : 'risk'}`, min: 0, max: 1 };
  return {
    type: 'plot',
    ...(target.label && { title: `By ${target.label}` }),
    x: axis('Predicted'),
    y: axis('Observed'),
    layers: [
      { type: 'line', colour: 'muted', dashed: true, x: diagonal, y: diagonal },
      { type: 'intervals', colour: 'accent', positions: x, values: y, low: ends(0), high: ends(1) },
    ],
  };
}
