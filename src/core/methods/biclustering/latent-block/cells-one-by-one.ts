// With offsets inside a logarithm, the cells must be visited in turn. Memberships of zero are
// skipped, which makes a pass cost about nm(K + L) rather than nmKL.
import {
  addToDiagonal,
  columnOf,
  matrixOf,
  rowOf,
  rowsOf,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import { newtonStep } from '@core/numeric/optimise/newton';
import { multiply } from '@core/numeric/products';
import { addScaled, indices, sumOfSquares } from '@core/numeric/vector';
import { addCell, covariateEffects, covariateProducts, emptySums } from './cells';
import type { BlockData, Cells, Parameters } from './cells';
import { densitiesOf, FAMILIES, type BlockDensity } from './families';

const MOST_HALVINGS = 8;
const ROUNDING = 1e-12;

/** One feature's cells, as they would be in one feature group. */
interface Row {
  values: Float64Array;
  offsets: Float64Array;
  scales: Float64Array;
}

/** Gives a feature's row in a group. Each call overwrites the last one's offsets. */
export function rowReader(problem: BlockData, slopes: Matrix): (feature: number, l: number) => Row {
  const { values, baselines, sharedSlopes } = problem;
  const effects = covariateEffects(problem, slopes).values;
  const factors = slopes.columns > 0 ? effects.map(Math.exp) : null;
  const width = values.columns;
  const depths = baselines?.samples ?? new Float64Array(width);
  const depthFactors = depths.map(Math.exp);
  const row = { values: depths, offsets: new Float64Array(width), scales: new Float64Array(width) };
  let held = -1;
  return (feature, l) => {
    if (feature === held && !sharedSlopes) return row;
    held = feature;
    const level = baselines?.features[feature] ?? 0;
    const levelFactor = Math.exp(level);
    const from = (sharedSlopes ? l : feature) * width;
    for (let sample = 0; sample < width; sample++) {
      row.offsets[sample] = level + depths[sample] + effects[from + sample];
      row.scales[sample] = levelFactor * depthFactors[sample] * (factors?.[from + sample] ?? 1);
    }
    row.values = rowOf(values, feature);
    return row;
  };
}

/** A sample group's members, and every sample's membership of it. */
interface Members {
  samples: number[];
  weights: Float64Array;
}

function membersOf(z: Matrix): Members[] {
  return indices(z.columns).map((k) => {
    const weights = columnOf(z, k);
    return { samples: indices(z.rows).filter((sample) => weights[sample] > 0), weights };
  });
}

function logLikelihoodOf(row: Row, density: BlockDensity, { samples, weights }: Members): number {
  let total = 0;
  for (const at of samples) {
    const y = row.values[at];
    if (!Number.isNaN(y)) total += weights[at] * density.log(y, row.offsets[at], row.scales[at]);
  }
  return total;
}

type Visitor = (row: Row, density: BlockDensity, place: Place) => void;

interface Place {
  feature: number;
  l: number;
  k: number;
  /** The feature's membership of group l. */
  share: number;
}

/** Visits each feature in each block; with `w`, only in the groups that it belongs to. */
function visitRows(problem: BlockData, parameters: Parameters, w: Matrix | null, visit: Visitor) {
  const densities = densitiesOf(problem.kind, parameters);
  const read = rowReader(problem, parameters.slopes);
  const { rows: featureGroups, columns: sampleGroups } = parameters.levels;
  for (let feature = 0; feature < problem.values.rows; feature++) {
    for (let l = 0; l < featureGroups; l++) {
      const share = w ? w.values[feature * featureGroups + l] : 1;
      if (share === 0) continue;
      const row = read(feature, l);
      for (let k = 0; k < sampleGroups; k++) {
        visit(row, densities[l * sampleGroups + k], { feature, l, k, share });
      }
    }
  }
}

/** One Newton step for each row of slopes; zero where its curvature is singular. */
function slopeSteps(problem: BlockData, parameters: Parameters, groups: Members[], w: Matrix) {
  const { covariates, sharedSlopes, kind } = problem;
  const { slopes } = parameters;
  const [scores, curvatures] = indices(2).map(() => zeros(slopes.rows, covariates.rows));
  const [terms] = emptySums(1);
  visitRows(problem, parameters, w, (row, density, { feature, l, k, share }) => {
    const from = (sharedSlopes ? l : feature) * covariates.rows;
    for (const at of groups[k].samples) {
      if (Number.isNaN(row.values[at])) continue;
      density.derive(row.values[at], row.offsets[at], row.scales[at], terms);
      scores.values[from + at] += share * groups[k].weights[at] * terms.score;
      curvatures.values[from + at] += share * groups[k].weights[at] * terms.curvature;
    }
  });
  const gradients = multiply(scores, covariates);
  const hessians = multiply(curvatures, covariateProducts(covariates));
  const { ridge } = FAMILIES[kind];
  const size = slopes.columns;
  return indices(slopes.rows).map((unit) => {
    const hessian = { rows: size, columns: size, values: rowOf(hessians, unit) };
    const gradient = addScaled(rowOf(gradients, unit), rowOf(slopes, unit), -ridge);
    return newtonStep(addToDiagonal(hessian, ridge), gradient);
  });
}

/** Each row of slopes has its own part of the bound, so each has its own step length. */
function betterSlopes(problem: BlockData, parameters: Parameters, z: Matrix, w: Matrix): Matrix {
  const groups = membersOf(z);
  const partsAt = (slopes: Matrix) => {
    const parts = rowsOf(slopes).map(
      (own) => (-FAMILIES[problem.kind].ridge / 2) * sumOfSquares(own),
    );
    visitRows(problem, { ...parameters, slopes }, w, (row, density, { feature, l, k, share }) => {
      parts[problem.sharedSlopes ? l : feature] += share * logLikelihoodOf(row, density, groups[k]);
    });
    return parts;
  };
  const { rows, columns, values } = parameters.slopes;
  const steps = slopeSteps(problem, parameters, groups, w);
  const lengths = steps.map(() => 1);
  const moved = () =>
    matrixOf(
      rows,
      columns,
      (unit, at) => values[unit * columns + at] + lengths[unit] * steps[unit][at],
    );
  const bars = partsAt(parameters.slopes).map((part) => part - ROUNDING * Math.abs(part));
  for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
    const after = partsAt(moved());
    const worse = indices(rows).filter((unit) => !(after[unit] >= bars[unit]));
    if (worse.length === 0) break;
    for (const unit of worse) lengths[unit] *= halvings < MOST_HALVINGS ? 0.5 : 0;
  }
  return moved();
}

export function cellsOneByOne(problem: BlockData, parameters: Parameters): Cells {
  const { rows: features, columns: samples } = problem.values;
  const { rows: featureGroups, columns: sampleGroups } = parameters.levels;
  return {
    sampleScores(w) {
      const scores = zeros(samples, sampleGroups);
      visitRows(problem, parameters, w, ({ values, offsets, scales }, density, { k, share }) => {
        for (let at = 0; at < samples; at++) {
          if (Number.isNaN(values[at])) continue;
          scores.values[at * sampleGroups + k] +=
            share * density.log(values[at], offsets[at], scales[at]);
        }
      });
      return scores;
    },
    featureScores(z) {
      const groups = membersOf(z);
      const scores = zeros(features, featureGroups);
      visitRows(problem, parameters, null, (row, density, { feature, l, k }) => {
        scores.values[feature * featureGroups + l] += logLikelihoodOf(row, density, groups[k]);
      });
      return scores;
    },
    blockSums(z, w) {
      const groups = membersOf(z);
      const sums = emptySums(featureGroups * sampleGroups);
      visitRows(problem, parameters, w, ({ values, offsets, scales }, density, { l, k, share }) => {
        const own = sums[l * sampleGroups + k];
        for (const at of groups[k].samples) {
          if (Number.isNaN(values[at])) continue;
          addCell(own, density, share * groups[k].weights[at], values[at], offsets[at], scales[at]);
        }
      });
      return sums;
    },
    improveSlopes(z, w) {
      parameters.slopes = betterSlopes(problem, parameters, z, w);
    },
  };
}
