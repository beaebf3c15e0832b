import { readGappySamples, type GappySamples } from '@core/families/matrices/gappy';
import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { rowMoments } from '@core/data/prepare/moments';
import { counted } from '@core/data/text';
import { extent, mean, present, sum } from '@core/numeric/vector';
import type { ConvexOptions } from './options';
import { acrossWidestGap } from './rates';
import { binaryRule, clipWeight, weigh, type WeightRule } from './weights';

export interface ConvexInput extends GappySamples {
  /** Null for yes/no values whose rates are still to be estimated. */
  rule: WeightRule | null;
  /** The matrix's two values, ascending; empty when it has more. */
  pair: number[];
}

/** An iteration costs about the longer side times the square of the shorter. */
const MOST_WORK = 1.5e9;
const MOST_CELLS = 6e6;
/** A graded score is certain this share of the range beyond each end of the scale. */
const BEYOND_SCALE = 0.01;

function requireAffordable({ name, values: { rows, columns } }: FeatureMatrix): void {
  if (rows * columns <= MOST_CELLS && rows * columns * Math.min(rows, columns) <= MOST_WORK) return;
  throw new InputError(
    'too-large',
    `${name} has ${counted(rows, 'feature')} and ${counted(columns, 'sample')}, too many for a method ` +
      'that decomposes the matrix at every step. Keep only the most variable features.',
    { option: 'topVariable' },
  );
}

function twoValues(values: Float64Array): number[] {
  const [low, high] = extent(values);
  return values.every((value) => value === low || value === high) ? [low, high] : [];
}

function binaryRates(given: string[]): number[] {
  const rates = given.map(Number);
  if (new Set(rates).size > 1 && rates.every((rate) => rate > 0 && rate < 1)) {
    return acrossWidestGap(rates);
  }
  const message = 'Give at least two different rates of "yes", each strictly between 0 and 1.';
  throw new InputError('bad-rates', message, { option: 'rates' });
}

function categoricalRule(options: ConvexOptions): WeightRule {
  const codes = options.codes.map(Number);
  if (codes.length < 2 || new Set(codes).size < codes.length || !codes.every(Number.isFinite)) {
    const message = 'List the category codes: at least two numbers, each once.';
    throw new InputError('bad-codes', message, { option: 'codes' });
  }
  const [high, low] = (['whenHigh', 'whenLow'] as const).map((option) => {
    const shares = options[option].map(Number);
    const isDistribution = shares.every((share) => share >= 0) && Math.abs(sum(shares) - 1) <= 0.02;
    if (isDistribution && shares.length === codes.length) return shares;
    const block = option === 'whenHigh' ? 'high' : 'low';
    const message = `Give ${codes.length} probabilities for a ${block} block, one for each code, adding up to 1.`;
    throw new InputError('bad-probabilities', message, { option });
  });
  const weights = high.map((share, at) => (share === low[at] ? 0 : Math.log(share / low[at])));
  return { kind: 'categorical', codes, weights: weights.map(clipWeight) };
}

function gradedRule(values: Float64Array): WeightRule {
  const [least, most] = extent(values);
  const beyond = BEYOND_SCALE * (most - least);
  return { kind: 'graded', cut: mean(values), bottom: least - beyond, top: most + beyond };
}

function kindOf(pair: number[], options: ConvexOptions): WeightRule['kind'] {
  if (options.weights) return options.weights;
  if (options.codes.length > 0) return 'categorical';
  if (options.rates.length > 0) return 'binary';
  if (pair.length === 0) return 'expression';
  return pair[0] === -1 && pair[1] === 1 ? 'signs' : 'binary';
}

function ruleOf(matrix: FeatureMatrix, pair: number[], options: ConvexOptions): WeightRule | null {
  const kind = kindOf(pair, options);
  if (kind === 'categorical') return categoricalRule(options);
  if (kind === 'graded') return gradedRule(present(matrix.values.values));
  if (kind === 'signs') return { kind, codes: [-1, 0, 1], weights: [-1, 0, 1] };
  if (kind === 'expression') {
    const { means, spreads } = rowMoments(matrix.values);
    return { kind, means, spreads };
  }
  if (pair.length === 0) {
    const message = `${matrix.name} has more than two different values, so they are not yes or no. Choose another kind of values.`;
    throw new InputError('not-binary', message, { option: 'weights' });
  }
  return options.rates.length > 0 ? binaryRule(pair, binaryRates(options.rates)) : null;
}

function requireRoom(range: [number, number] | null, count: number, noun: string, option: string) {
  if (!range || range[0] <= count) return;
  const message = `${counted(count, noun)} cannot form ${range[0]} groups. Ask for fewer.`;
  throw new InputError('too-many-groups', message, { option });
}

export function readInput(data: Dataset, options: ConvexOptions): ConvexInput {
  const samples = readGappySamples(data);
  const { matrix } = samples;
  requireAffordable(matrix);
  requireRoom(options.k, matrix.values.columns, 'sample', 'k');
  requireRoom(options.featureClusters, matrix.values.rows, 'feature', 'featureClusters');
  const pair = twoValues(present(matrix.values.values));
  const rule = ruleOf(matrix, pair, options);
  // Weighing finds any value that is not one of the codes.
  if (rule && 'codes' in rule) weigh(matrix, rule);
  return { ...samples, rule, pair };
}
