import type { Fit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { benjaminiHochberg } from '@core/models/tests/adjust';
import { Z_95 } from '@core/numeric/distributions';
import { matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { crossProduct } from '@core/numeric/products';
import { indices, sum } from '@core/numeric/vector';
import { conditionalTask, type Conditional } from './conditionals';
import { fitExactly, MOST_ENUMERATED, sampleMachine, type FullMachine } from './full';
import type { Options } from './options';
import type { Items } from './input';

export interface Pair {
  first: number;
  second: number;
  /** The patients with both, and how many there would be if the two were independent. */
  both: number;
  byChance: number;
  /** The log odds ratio given all other items. */
  weight: number;
  interval: [number, number];
  p: number;
  q: number;
}

export interface PairDetails {
  machine: 'full';
  exact: boolean;
  /** Lowest p first. */
  pairs: Pair[];
  /** The share of patients with 0, 1, 2… items. */
  burden: { observed: number[]; fitted: number[] };
}

const SAMPLED_PATIENTS = 4000;

/** The two estimates of a weight are nearly the same, so their mean is no more precise than either. */
function averaged(conditionals: Conditional[]): FullMachine {
  const size = conditionals.length;
  const both = (part: 'weights' | 'variances') =>
    matrixOf(
      size,
      size,
      (row, column) => (conditionals[row][part][column] + conditionals[column][part][row]) / 2,
    );
  return { weights: both('weights'), variances: both('variances'), converged: true };
}

function burdenOf(values: Matrix): number[] {
  const shares = indices(values.columns + 1).map(() => 0);
  for (let row = 0; row < values.rows; row++) shares[sum(rowOf(values, row))] += 1 / values.rows;
  return shares;
}

function pairsOf(
  values: Matrix,
  { weights, variances }: FullMachine,
  conditionals: Conditional[],
): Pair[] {
  const together = crossProduct(values, values);
  const carriers = (item: number) => rowOf(together, item)[item];
  const pairs = indices(values.columns).flatMap((second) =>
    indices(second).map((first) => {
      const weight = rowOf(weights, first)[second];
      const margin = Z_95 * Math.sqrt(rowOf(variances, first)[second]);
      const interval: Pair['interval'] = [weight - margin, weight + margin];
      const p = Math.max(conditionals[first].pValues[second], conditionals[second].pValues[first]);
      const byChance = (carriers(first) * carriers(second)) / values.rows;
      return { first, second, both: rowOf(together, first)[second], byChance, weight, interval, p };
    }),
  );
  const adjusted = benjaminiHochberg(pairs.map(({ p }) => p));
  return pairs.map((pair, at) => ({ ...pair, q: adjusted[at] })).sort((a, b) => a.p - b.p);
}

export const pairName = (first: string, second: string): string =>
  `log odds ratio: ${first} with ${second}`;

export async function fitPairs(
  { values, names }: Items,
  options: Options,
  context: Context,
): Promise<Fit<Matrix, PairDetails>> {
  const items = names.map((_, item) => ({ key: String(item), item }));
  const conditionals = await context
    .stage('Testing each pair', 0, 0.9)
    .map(conditionalTask, values, items);
  const exact = names.length <= MOST_ENUMERATED;
  const machine = exact ? fitExactly(values) : averaged(conditionals);
  const pairs = pairsOf(values, machine, conditionals);
  const converged = machine.converged && conditionals.every((conditional) => conditional.converged);
  const sampled = sampleMachine(machine.weights, SAMPLED_PATIENTS, context.random);
  const warnings = converged
    ? []
    : ['The fit did not converge. Leave out items that are rare or nearly copies of others.'];
  return {
    k: pairs.filter(({ q }) => q <= options.falseDiscoveryRate).length,
    converged,
    ...(exact && { logLikelihood: machine.logLikelihood }),
    warnings,
    estimates: pairs.map(({ first, second, weight, interval }) => ({
      name: pairName(names[first], names[second]),
      value: weight,
      interval,
    })),
    summary: { pairsTested: pairs.length, falseDiscoveryRate: options.falseDiscoveryRate },
    model: machine.weights,
    details: {
      machine: 'full',
      exact,
      pairs,
      burden: { observed: burdenOf(values), fitted: burdenOf(sampled) },
    },
  };
}
