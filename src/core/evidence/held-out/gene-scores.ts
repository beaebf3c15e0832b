import { cholesky, logDeterminant, solveLowerInPlace } from '../../numeric/cholesky';
import { chiSquaredQuantile } from '../../numeric/distributions';
import { singularSystem } from '../../numeric/eigen';
import {
  columnOf,
  fromRows,
  matrixOf,
  rowOf,
  selectColumns,
  selectRows,
  type Matrix,
} from '../../numeric/matrix';
import { orthonormalRows } from '../../numeric/orthonormal';
import { multiply, multiplyByTransposed } from '../../numeric/products';
import { dot, indices, mean, order, present, standardDeviation } from '../../numeric/vector';
import { centreRows } from '../../models/feature-rows';
import { membersByLabel } from '../verdict/separation';

export interface Split<Part> {
  train: Part;
  test: Part;
}

const FEWEST_SCREENED = 5;
const MOST_SCREENED = 200;

/** Genes × samples, both on the training samples' standard scale. Gaps become the mean. */
export function scaleByTraining({ train, test }: Split<Matrix>): Split<Matrix> {
  const scales = indices(train.rows).map((row) => {
    const known = present(rowOf(train, row));
    return { centre: mean(known), spread: standardDeviation(known) || Infinity };
  });
  const scaled = ({ rows, columns, values }: Matrix) =>
    matrixOf(
      rows,
      columns,
      (row, column) =>
        (values[row * columns + column] - scales[row].centre) / scales[row].spread || 0,
    );
  return { train: scaled(train), test: scaled(test) };
}

/** The genes that clearly follow the rows of `targets`, or else the best few. */
function screen(genes: Matrix, targets: Matrix): number[] {
  const basis = orthonormalRows(centreRows(targets));
  if (basis.rows === 0) return indices(Math.min(genes.rows, FEWEST_SCREENED));
  const along = multiplyByTransposed(genes, basis);
  const statistics = indices(genes.rows).map((row) => dot(rowOf(along, row), rowOf(along, row)));
  const bar = chiSquaredQuantile(1 - 0.5 / genes.rows, basis.rows);
  return order(statistics, 'down')
    .filter((row, rank) => rank < FEWEST_SCREENED || statistics[row] > bar)
    .slice(0, MOST_SCREENED);
}

function components(genes: Split<Matrix>, rows: number[], count: number): Split<Matrix> {
  const [train, test] = [selectRows(genes.train, rows), selectRows(genes.test, rows)];
  const { left } = singularSystem(train, count);
  return { train: multiply(left, train), test: multiply(left, test) };
}

/** A rival to the subtypes, on the scale of `adjusted`: the first principal component of the genes that follow it. */
export function supervisedComponent(
  genes: Split<Matrix>,
  adjusted: Float64Array,
): Split<Float64Array> {
  const { train, test } = components(genes, screen(genes.train, fromRows([adjusted])), 1);
  const slope = dot(train.values, adjusted) / dot(train.values, train.values) || 0;
  const scaled = ({ values }: Matrix) => values.map((value) => slope * value);
  return { train: scaled(train), test: scaled(test) };
}

/** The log-density, less a constant, of a Gaussian with the covariance of these residuals. */
function gaussianOf(residuals: Matrix): ((offset: Float64Array) => number) | null {
  const covariance = multiplyByTransposed(residuals, residuals);
  covariance.values = covariance.values.map((value) => value / residuals.columns);
  const factor = cholesky(covariance);
  if (!factor) return null;
  return (offset) => {
    const whitened = solveLowerInPlace(factor, offset.slice());
    return -(dot(whitened, whitened) + logDeterminant(factor)) / 2;
  };
}

/**
 * Each held-out patient's share of `separation`, learnt from the training patients and their
 * `labels`. A patient counts with the subtype that fits their genes best: across a wide gap, one
 * wrong label would outweigh all the right ones.
 */
export function heldOutSeparation(genes: Split<Matrix>, labels: number[]): number[] {
  const groups = membersByLabel(labels);
  const nothing = indices(genes.test.columns).map(() => 0);
  if (groups.length < 2) return nothing;
  const groupOf = (label: number) => groups.findIndex((members) => labels[members[0]] === label);
  const indicators = matrixOf(
    groups.length,
    labels.length,
    (group, sample) => +(groupOf(labels[sample]) === group),
  );
  const { train, test } = components(genes, screen(genes.train, indicators), groups.length - 1);
  const centres = groups.map((members) => {
    const own = selectColumns(train, members);
    return indices(own.rows).map((row) => mean(rowOf(own, row)));
  });
  const single = gaussianOf(train);
  const within = gaussianOf(
    matrixOf(
      train.rows,
      train.columns,
      (row, sample) => rowOf(train, row)[sample] - (centres[groupOf(labels[sample])]?.[row] ?? 0),
    ),
  );
  if (!single || !within) return nothing;
  return indices(test.columns).map((sample) => {
    const position = columnOf(test, sample);
    const fits = groups.map((members, group) => {
      const offset = position.map((value, row) => value - centres[group][row]);
      return Math.log(members.length / train.columns) + within(offset);
    });
    return Math.max(...fits) - single(position);
  });
}
