import type { Groups } from '../analysis/results';
import type { Outcome } from '../data/outcome';
import { concordance } from '../models/survival/concordance';
import { Z_95 } from '../numeric/distributions';
import { dot, mean, sum } from '../numeric/vector';
import { asFollowUp } from './outcomes';

export const MEASURES: Record<Outcome['kind'], { name: string; guide: string }> = {
  continuous: {
    name: 'R²',
    guide:
      'R² is the share of the outcome’s variance that is predicted: 0 is no better than its mean, and 1 is perfect.',
  },
  binary: {
    name: 'AUC',
    guide: 'The AUC is the area under the ROC curve: 0.5 is chance, and 1 is perfect.',
  },
  survival: {
    name: 'concordance',
    guide:
      'Concordance is the share of pairs of patients put in the right order: 0.5 is chance, and 1 is perfect.',
  },
};

export interface Performance {
  value: number;
  interval: [number, number];
  /** Each patient's effect on the value, from which paired differences get their intervals. */
  influence: Float64Array;
}

export function withNormalInterval(value: number, influence: Float64Array): Performance {
  const margin = Z_95 * Math.sqrt(dot(influence, influence));
  return { value, influence, interval: [value - margin, Math.min(1, value + margin)] };
}

/** R², AUC or concordance. With `strata`, only predictions from one model are compared. */
export function measurePerformance(
  outcome: Outcome,
  predicted: number[],
  strata?: number[],
): Performance {
  if (outcome.kind !== 'continuous') return concordance(asFollowUp(outcome), predicted, strata);
  const centre = mean(outcome.values);
  const errors = outcome.values.map((value, at) => (value - predicted[at]) ** 2);
  const spreads = outcome.values.map((value) => (value - centre) ** 2);
  const total = sum(spreads);
  const unexplained = sum(errors) / total;
  return withNormalInterval(
    1 - unexplained,
    errors.map((error, at) => (unexplained * spreads[at] - error) / total),
  );
}

/** Whether a model grades its groups by probability or cuts them from a score, and so has a continuous score besides them. */
export function isGraded({ probabilities, areRanges = false }: Groups): boolean {
  return areRanges || probabilities.values.some((chance) => chance > 0 && chance < 1);
}

/** What a table that measures labels has to say of them. */
export function labelNotes(kind: Outcome['kind'], hasScore: boolean): string[] {
  return [
    kind !== 'continuous' && 'A pair of patients with the same prediction counts as half right.',
    hasScore &&
      'The model’s continuous score is its predicted outcome, which also ranks patients within a group.',
  ].filter((note) => note !== false);
}

export function gainOver(better: Performance, baseline: Performance): Performance {
  return withNormalInterval(
    better.value - baseline.value,
    better.influence.map((amount, at) => amount - baseline.influence[at]),
  );
}
