import { evenlySpaced } from '@core/data/prepare/diagnose';
import { rowOf, transpose, type Matrix } from '@core/numeric/matrix';
import { indices, mean, median, present } from '@core/numeric/vector';
import { chanceOfPoissonZero } from './families';

/** A count is expected to be its feature's level times its sample's depth. */
export interface CountLevels {
  levels: Float64Array;
  /** The share of all cells that are not extra zeros. */
  exposed: number;
}

const ROUNDS = 10;
/** Added to every total, so that a sample or feature of zeros keeps a positive rate. */
const PSEUDO_COUNT = 0.5;
const SAMPLES_COMPARED = 20;
const FEWEST_SHARED = 5;

/** One EM step for each row's factor, given the columns', with one zero-inflation throughout. */
function rowFactors(values: Matrix, rows: Float64Array, columns: Float64Array, exposed: number) {
  let [known, poisson] = [0, 0];
  const factors = rows.map((factor, row) => {
    let [total, exposure] = [PSEUDO_COUNT, PSEUDO_COUNT / factor];
    rowOf(values, row).forEach((y, column) => {
      if (Number.isNaN(y)) return;
      const chance = y > 0 ? 1 : chanceOfPoissonZero(factor * columns[column], exposed);
      total += y;
      exposure += chance * columns[column];
      poisson += chance;
      known++;
    });
    return total / exposure;
  });
  return { factors, exposed: poisson / known };
}

/** Extra zeros are allowed for, as plain totals would take them for low levels. Depths average 1. */
export function measureCountLevels(values: Matrix): CountLevels {
  const bySample = transpose(values);
  let levels = Float64Array.from(indices(values.rows), (row) => mean(present(rowOf(values, row))));
  let depths = new Float64Array(values.columns).fill(1);
  let exposed = 0.9;
  for (let round = 0; round < ROUNDS; round++) {
    const { factors } = rowFactors(bySample, depths, levels, exposed);
    const average = mean(factors);
    depths = factors.map((depth) => depth / average);
    ({ factors: levels, exposed } = rowFactors(values, levels, depths, exposed));
  }
  return { levels, exposed };
}

export function sampleDepths(values: Matrix, { levels, exposed }: CountLevels): Float64Array {
  const bySample = transpose(values);
  let depths = new Float64Array(values.columns).fill(1);
  for (let round = 0; round < ROUNDS; round++) {
    depths = rowFactors(bySample, depths, levels, exposed).factors;
  }
  return depths;
}

/** Pearson's χ² per degree of freedom between two samples, where neither is zero. */
function pairDispersion(first: Float64Array, second: Float64Array): number {
  const shared = indices(first.length).filter((at) => first[at] > 0 && second[at] > 0);
  if (shared.length < FEWEST_SHARED) return Infinity;
  const [a, b] = [first, second].map((own) => mean(shared.map((at) => own[at])));
  const terms = shared.map(
    (at) => (first[at] * b - second[at] * a) ** 2 / ((first[at] + second[at]) * a * b),
  );
  return mean(terms);
}

/**
 * The variance of the counts as a multiple of Poisson's. It is measured between each of a few
 * samples and its most alike, so that differences between groups do not count.
 */
export function dispersionOf(values: Matrix): number {
  const bySample = transpose(values);
  const compared = evenlySpaced(bySample.rows, SAMPLES_COMPARED).map((at) => rowOf(bySample, at));
  const nearest = compared
    .map((one) =>
      Math.min(...compared.map((other) => (one === other ? Infinity : pairDispersion(one, other)))),
    )
    .filter(Number.isFinite);
  return nearest.length > 0 ? median(nearest) : 1;
}
