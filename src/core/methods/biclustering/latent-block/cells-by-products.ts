// Where the log density is linear in a few statistics, every sum is a matrix product.
import { solvePositive } from '@core/numeric/cholesky';
import {
  columnTotals,
  mapMatrix,
  matrixOf,
  rowOf,
  transpose,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import { addScaled } from '@core/numeric/vector';
import type { Workspace } from '@core/numeric/workspace';
import { addCell, covariateEffects, covariateProducts, emptySums } from './cells';
import type { BlockData, Cells, Parameters } from './cells';
import { densitiesOf, FAMILIES, isContinuous } from './families';

export function suitsProducts({ kind, covariates, baselines, sharedSlopes }: BlockData): boolean {
  if (covariates.columns === 0) return baselines === null;
  return isContinuous(kind) && !sharedSlopes;
}

/** Features × samples, 0 at gaps: the constant 1 (null without gaps), then each statistic. */
export type Statistics = [Matrix | null, ...Matrix[]];

export function statisticsOf(space: Workspace, { kind, values }: BlockData): Statistics {
  const tabulate = (of: (y: number) => number) =>
    space.copy(mapMatrix(values, (y) => (Number.isNaN(y) ? 0 : of(y))));
  const known = values.values.includes(NaN) ? tabulate(() => 1) : null;
  return [known, ...FAMILIES[kind].statistics.map(tabulate)];
}

function addUp([total, ...rest]: Matrix[]): Matrix {
  for (const { values } of rest) addScaled(total.values, values, 1);
  return total;
}

/** Each feature's weighted regression on the covariates. Only real values come here. */
function regressFeatures(problem: BlockData, parameters: Parameters, z: Matrix, w: Matrix): Matrix {
  const { values, covariates } = problem;
  const { levels, shapes, slopes } = parameters;
  const perCell = (of: (variance: number, block: number) => number) =>
    multiplyByTransposed(multiply(w, mapMatrix(shapes, of)), z);
  const precisions = perCell((variance) => 1 / variance);
  const pulls = perCell((variance, block) => levels.values[block] / variance);
  for (let at = 0; at < values.values.length; at++) {
    const y = values.values[at];
    if (Number.isNaN(y)) precisions.values[at] = pulls.values[at] = 0;
    else pulls.values[at] = y * precisions.values[at] - pulls.values[at];
  }
  const targets = multiply(pulls, covariates);
  const grams = multiply(precisions, covariateProducts(covariates));
  const fitted = zeros(slopes.rows, slopes.columns);
  for (let feature = 0; feature < slopes.rows; feature++) {
    const size = slopes.columns;
    const gram = { rows: size, columns: size, values: rowOf(grams, feature) };
    const own = solvePositive(gram, rowOf(targets, feature)) ?? rowOf(slopes, feature);
    fitted.values.set(own, feature * size);
  }
  return fitted;
}

/** With covariates, `statistics` is overwritten with those of the residuals. */
export function cellsByProducts(
  problem: BlockData,
  parameters: Parameters,
  statistics: Statistics,
): Cells {
  const { kind, values, covariates } = problem;
  const family = FAMILIES[kind];
  const { rows: featureGroups, columns: sampleGroups } = parameters.levels;
  let latest: { z: Matrix; sums: Matrix[] } | null = null;

  function takeResiduals(): void {
    const effects = covariateEffects(problem, parameters.slopes).values;
    const [, { values: first }, { values: second }] = statistics;
    for (let at = 0; at < effects.length; at++) {
      first[at] = values.values[at] - effects[at] || 0;
      second[at] = first[at] * first[at];
    }
    latest = null;
  }

  /** Per statistic: features × sample groups. */
  function sumsWithinSampleGroups(z: Matrix): Matrix[] {
    if (latest?.z === z) return latest.sums;
    const [totals, byGroup] = [columnTotals(z), transpose(z)];
    const sums = statistics.map((own) =>
      own
        ? multiplyByTransposed(own, byGroup)
        : matrixOf(values.rows, z.columns, (_, k) => totals[k]),
    );
    latest = { z, sums };
    return sums;
  }

  /** Per statistic: feature groups × sample groups. */
  function coefficients(): Matrix[] {
    const perBlock = densitiesOf(kind, parameters).map((density) =>
      family.coefficients((y) => density.log(y, 0, 1)),
    );
    return statistics.map((_, at) =>
      matrixOf(featureGroups, sampleGroups, (l, k) => perBlock[l * sampleGroups + k][at]),
    );
  }

  if (covariates.columns > 0) takeResiduals();
  return {
    sampleScores(w) {
      const totals = columnTotals(w);
      const sums = statistics.map((own) =>
        own ? crossProduct(w, own) : matrixOf(w.columns, values.columns, (l) => totals[l]),
      );
      return addUp(coefficients().map((terms, at) => crossProduct(sums[at], terms)));
    },
    featureScores(z) {
      const sums = sumsWithinSampleGroups(z);
      return addUp(coefficients().map((terms, at) => multiply(sums[at], transpose(terms))));
    },
    blockSums(z, w) {
      const totals = sumsWithinSampleGroups(z).map((own) => crossProduct(w, own).values);
      const sums = emptySums(featureGroups * sampleGroups);
      densitiesOf(kind, parameters).forEach((density, block) => {
        for (const { y, weight } of family.condense(totals.map((own) => own[block]))) {
          addCell(sums[block], density, weight, y);
        }
      });
      return sums;
    },
    improveSlopes(z, w) {
      parameters.slopes = regressFeatures(problem, parameters, z, w);
      takeResiduals();
    },
  };
}
