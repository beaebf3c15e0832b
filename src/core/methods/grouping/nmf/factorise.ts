import { copyMatrix, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import {
  crossProduct,
  multiply,
  multiplyByTransposed,
  subtractOtherRows,
} from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { dot, mean, sum, sumOfSquares } from '@core/numeric/vector';
import { withWorkspace, type Workspace } from '@core/numeric/workspace';
import { projectSparse } from './sparseness';

export interface Settings {
  loss: 'euclidean' | 'kullback-leibler';
  sparseness: number | null;
  signed: boolean;
  iterations: number;
}

/** The data, features × samples, are close to metagenesᵀ · amounts. */
export interface Factorisation {
  /** k × features. */
  metagenes: Matrix;
  /** k × samples. */
  amounts: Matrix;
}

const TINY = 1e-12;
/** The loss is only worked out after this many updates, as it can cost more than they do. */
const UPDATES_PER_STEP = 10;
const TOLERANCE = 1e-5;

/** One update of both factors (of the amounts alone when `fixed`), and the loss as it stands. */
interface Descent {
  update(fixed: boolean): void;
  loss(): number;
}

/** Solves for each row in turn, given `targets` = other · data and `gram` = other · otherᵀ. */
function updateRows(
  factor: Matrix,
  targets: Matrix,
  gram: Matrix,
  constrain: (row: Float64Array) => void,
): void {
  for (let row = 0; row < factor.rows; row++) {
    const target = rowOf(targets, row);
    const overlaps = rowOf(gram, row);
    if (overlaps[row] < TINY) continue;
    subtractOtherRows(target, factor, overlaps, row);
    const cells = rowOf(factor, row);
    for (let at = 0; at < cells.length; at++) cells[at] = target[at] / overlaps[row];
    constrain(cells);
  }
}

function keepPositive(row: Float64Array): void {
  for (let at = 0; at < row.length; at++) if (row[at] < TINY) row[at] = TINY;
}

function leastSquares(
  space: Workspace,
  data: Matrix,
  { metagenes, amounts }: Factorisation,
  { sparseness, signed }: Settings,
): Descent {
  const [byFeature, bySample] = [space.copy(metagenes), space.copy(amounts)];
  const total = sumOfSquares(data.values);
  const gramOf = (factor: Matrix) => multiplyByTransposed(factor, factor);
  function constrain(row: Float64Array): void {
    if (sparseness !== null) row.set(projectSparse(row, sparseness, signed));
    else if (!signed) keepPositive(row);
  }
  return {
    update(fixed) {
      if (!fixed)
        updateRows(
          metagenes,
          multiplyByTransposed(amounts, data, byFeature),
          gramOf(amounts),
          constrain,
        );
      updateRows(amounts, multiply(metagenes, data, bySample), gramOf(metagenes), keepPositive);
    },
    loss() {
      const cross = dot(multiply(metagenes, data, bySample).values, amounts.values);
      return Math.max(0, total - 2 * cross + dot(gramOf(metagenes).values, gramOf(amounts).values));
    },
  };
}

function kullbackLeibler(
  space: Workspace,
  data: Matrix,
  { metagenes, amounts }: Factorisation,
): Descent {
  const [byFeature, bySample, work] = [metagenes, amounts, data].map((like) => space.copy(like));
  const observed = data.values;
  function ratios(): Matrix {
    const { values } = crossProduct(metagenes, amounts, work);
    for (let at = 0; at < values.length; at++) values[at] = observed[at] / values[at];
    return work;
  }
  function rescale(factor: Matrix, gains: Matrix, other: Matrix): void {
    for (let row = 0; row < factor.rows; row++) {
      const [cells, own, total] = [rowOf(factor, row), rowOf(gains, row), sum(rowOf(other, row))];
      for (let at = 0; at < cells.length; at++)
        cells[at] = Math.max(TINY, (cells[at] * own[at]) / total);
    }
  }
  return {
    update(fixed) {
      if (!fixed) rescale(metagenes, multiplyByTransposed(amounts, ratios(), byFeature), amounts);
      rescale(amounts, multiply(metagenes, ratios(), bySample), metagenes);
    },
    loss() {
      const { values } = crossProduct(metagenes, amounts, work);
      let total = 0;
      for (let at = 0; at < values.length; at++) {
        total += values[at] - observed[at];
        if (observed[at] > 0) total += observed[at] * Math.log(observed[at] / values[at]);
      }
      return total;
    },
  };
}

/** Lowers the loss from `start`, on data whose values are of order 1. */
export function factorise(
  values: Matrix,
  start: Factorisation,
  settings: Settings,
  fixed = false,
): Factorisation & Climb {
  return withWorkspace((space) => {
    const data = space.copy(values);
    const factors = { metagenes: space.copy(start.metagenes), amounts: space.copy(start.amounts) };
    const descent =
      settings.loss === 'euclidean'
        ? leastSquares(space, data, factors, settings)
        : kullbackLeibler(space, data, factors);
    const step = () => {
      for (let update = 0; update < UPDATES_PER_STEP; update++) descent.update(fixed);
      return descent.loss();
    };
    const maxIterations = Math.ceil(settings.iterations / UPDATES_PER_STEP);
    const climb = iterate(step, {
      maxIterations,
      relativeTolerance: fixed ? TOLERANCE ** 2 : TOLERANCE,
    });
    return {
      metagenes: copyMatrix(factors.metagenes),
      amounts: copyMatrix(factors.amounts),
      ...climb,
    };
  });
}

export function randomStart(values: Matrix, k: number, random: Random): Factorisation {
  const size = 2 * Math.sqrt(mean(values.values.map(Math.abs)) / k);
  const draw = (columns: number) => matrixOf(k, columns, () => size * random.uniform());
  return { metagenes: draw(values.rows), amounts: draw(values.columns) };
}
