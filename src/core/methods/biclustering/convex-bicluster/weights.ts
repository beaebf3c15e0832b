import type { FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { matrixOf, type Matrix } from '@core/numeric/matrix';

/** How a value becomes its log-likelihood ratio of "high" to "low". */
export type WeightRule =
  | { kind: 'expression'; means: Float64Array; spreads: Float64Array }
  | { kind: 'graded'; cut: number; bottom: number; top: number }
  | { kind: 'signs' | 'binary' | 'categorical'; codes: number[]; weights: number[] };

/** No one cell may count for more than three standard deviations of expression do. */
export const LARGEST_WEIGHT = 6;

export function clipWeight(weight: number): number {
  return Math.max(-LARGEST_WEIGHT, Math.min(LARGEST_WEIGHT, weight));
}

function gradedWeight(
  value: number,
  { cut, bottom, top }: WeightRule & { kind: 'graded' },
): number {
  const certainty = Math.min(1, (value - cut) / ((value > cut ? top : bottom) - cut));
  const error = (1 - certainty) / 2;
  return Math.sign(value - cut) * Math.log((1 - error) / error);
}

/** Undefined for a code that the rule does not know. */
function weightOf(rule: WeightRule, value: number, feature: number): number | undefined {
  if (rule.kind === 'expression')
    return (2 * (value - rule.means[feature])) / rule.spreads[feature];
  if (rule.kind === 'graded') return gradedWeight(value, rule);
  return rule.weights[rule.codes.indexOf(value)];
}

/** A gap is no evidence either way, and so has weight zero. */
export function weigh(matrix: FeatureMatrix, rule: WeightRule): Matrix {
  const { rows, columns, values } = matrix.values;
  return matrixOf(rows, columns, (feature, sample) => {
    const value = values[feature * columns + sample];
    const weight = Number.isNaN(value) ? 0 : weightOf(rule, value, feature);
    if (weight !== undefined) return clipWeight(weight);
    throw new InputError(
      'unknown-code',
      `${matrix.name} has the value ${value} for "${matrix.featureIds[feature]}" in sample ` +
        `"${matrix.sampleIds[sample]}", which is not one of the expected codes. Correct it, or choose another kind of values.`,
      { option: 'weights' },
    );
  });
}

/** `codes` are those for "no" and "yes"; the rates are those of "yes" in low and in high blocks. */
export function binaryRule(codes: number[], [low, high]: number[]): WeightRule {
  return {
    kind: 'binary',
    codes,
    weights: [Math.log((1 - high) / (1 - low)), Math.log(high / low)],
  };
}
