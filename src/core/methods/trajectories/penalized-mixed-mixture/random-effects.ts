// A variance enters the likelihood through its square, so zero is always a local minimum of the
// penalised loss. Whole effects therefore come and go by trial moves, kept when they lower it.
import { Covariance, effectDeviation, type Variances } from '@core/models/wide-mixed/covariance';
import { subjectDot } from '@core/models/wide-mixed/design';
import {
  improveVariances,
  varianceState,
  type VarianceProblem,
  type VarianceState,
} from '@core/models/wide-mixed/variance-step';
import { cholesky } from '@core/numeric/cholesky';
import { columnOf, matrixOf, rowOf } from '@core/numeric/matrix';
import { argMin, dot, indices, mean } from '@core/numeric/vector';
import { levelOf, type Penalty } from './penalty';

const TRIAL_STEPS = 8;
const ENTRANTS_TRIED = 2;
/** A move must gain this much, so that rounding cannot make effects come and go for ever. */
const SMALLEST_GAIN = 1e-3;
/** Trial variances, in units of the variance of one subject's own estimate of the effect. */
const TRIAL_VARIANCES = [0.05, 0.15, 0.4, 1, 3, 10, 50];

/** The best deviation for one more effect, independent of the others, and its gain in likelihood. */
export function entryOf(
  covariance: Covariance,
  { residuals, members }: Omit<VarianceProblem, 'penalty'>,
  term: number,
): { term: number; deviation: number; gain: number } {
  const { design } = covariance;
  const column = columnOf(design.terms, term);
  const solved = covariance.solve(column);
  const scores = members.subjects.map((subject) => subjectDot(design, subject, solved, residuals));
  const precisions = members.subjects.map((subject) => subjectDot(design, subject, solved, column));
  const typical = mean(precisions);
  let best = { term, deviation: 0, gain: -Infinity };
  for (const multiple of TRIAL_VARIANCES) {
    const variance = multiple / typical;
    const gain = members.subjects.reduce((total, subject, at) => {
      const growth = 1 + variance * precisions[at];
      return (
        total +
        (members.weights[subject] * ((variance * scores[at] ** 2) / growth - Math.log(growth))) / 2
      );
    }, 0);
    if (!(gain > best.gain)) break;
    best = { term, deviation: Math.sqrt(variance), gain };
  }
  return best;
}

function withEffect(
  { effects, factor, residual }: Variances,
  term: number,
  deviation: number,
): Variances {
  const size = effects.length;
  const larger = matrixOf(size + 1, size + 1, (row, column) => {
    if (row < size && column < size) return factor.values[row * size + column];
    return row === column ? deviation : 0;
  });
  return { effects: [...effects, term], factor: larger, residual };
}

function withoutEffect({ effects, factor, residual }: Variances, effect: number): Variances | null {
  const kept = indices(effects.length).filter((at) => at !== effect);
  const rest = matrixOf(kept.length, kept.length, (row, column) => {
    const entry = dot(rowOf(factor, kept[row]), rowOf(factor, kept[column]));
    return row === column ? entry * (1 + 1e-8) + 1e-14 : entry;
  });
  const smaller = cholesky(rest);
  return smaller && { effects: kept.map((at) => effects[at]), factor: smaller, residual };
}

/** Gives the other variances up to `steps` steps to adapt. Null unless the loss then falls. */
function tryMove(
  state: VarianceState,
  moved: Variances | null,
  problem: VarianceProblem,
  steps: number,
) {
  if (!moved) return null;
  const { design, subjects } = state.covariance;
  const bar = state.loss - (steps > 0 ? SMALLEST_GAIN : 0);
  let trial = varianceState(new Covariance(design, moved, subjects), problem);
  for (let step = 0; step < steps && !(trial.loss < bar); step++) {
    const before = trial.loss;
    trial = improveVariances(trial, problem);
    // At this pace the remaining steps would not close the gap.
    if (step > 0 && (before - trial.loss) * (steps - step) < trial.loss - bar) break;
  }
  return trial.loss < bar ? trial : null;
}

export function tryRemoval(
  state: VarianceState,
  problem: VarianceProblem,
  penalty: Penalty,
  steps = TRIAL_STEPS,
): VarianceState | null {
  const { variances } = state.covariance;
  const strengths = variances.effects.map((term, effect) => {
    const level = levelOf(penalty, term);
    return level === 0
      ? Infinity
      : (penalty.scales[term] * effectDeviation(variances, effect)) / level;
  });
  const weakest = argMin(strengths);
  if (!Number.isFinite(strengths[weakest])) return null;
  return tryMove(state, withoutEffect(variances, weakest), problem, steps);
}

export function tryEntry(
  state: VarianceState,
  problem: VarianceProblem,
  candidates: number[],
): VarianceState | null {
  const { variances } = state.covariance;
  const entrants = candidates
    .filter((term) => !variances.effects.includes(term))
    .map((term) => entryOf(state.covariance, problem, term))
    .filter(({ deviation }) => deviation > 0)
    .sort((first, second) => second.gain - first.gain);
  for (const { term, deviation } of entrants.slice(0, ENTRANTS_TRIED)) {
    const entered = tryMove(state, withEffect(variances, term, deviation), problem, TRIAL_STEPS);
    if (entered) return entered;
  }
  return null;
}
