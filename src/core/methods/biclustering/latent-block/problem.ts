import { rowMoments, standardiseRows } from '@core/data/prepare/moments';
import { centreRows } from '@core/models/feature-rows';
import { copyMatrix, matrixOf, rowOf, selectColumns, type Matrix } from '@core/numeric/matrix';
import { whitenRows, type Whitening } from '@core/numeric/orthonormal-design';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { logGamma } from '@core/numeric/special';
import { dot, indices, mean, present, sum, sumOfSquares } from '@core/numeric/vector';
import type { BlockData } from './cells';
import { measureCountLevels, sampleDepths, type CountLevels } from './counts';
import { isContinuous, type Kind } from './families';
import type { Input } from './input';
import type { Options } from './options';

interface Scaling {
  centres: Float64Array;
  spreads: Float64Array;
}

/** What turns a matrix and its covariates into a `BlockData`, for the training data or for new. */
export interface Recipe extends Pick<BlockData, 'kind' | 'sharedSlopes' | 'additive'> {
  whitening: Whitening;
  counts: CountLevels | null;
  /** Per feature, for real values. */
  scaling: Scaling | null;
}

/** A feature that its covariates explain entirely is not blown up beyond this share of its spread. */
const SMALLEST_RESIDUAL = 1e-3;

function whitened(design: Matrix, whitening: Whitening): Matrix {
  return selectColumns(whitenRows(whitening, copyMatrix(design)), indices(design.columns).slice(1));
}

/** Each row less its mean and its regression on the covariates; gaps count as its mean. */
export function residualsOf(values: Matrix, covariates: Matrix): Matrix {
  const residuals = centreRows(values);
  if (covariates.columns === 0) return residuals;
  const fitted = multiplyByTransposed(multiply(residuals, covariates), covariates).values;
  residuals.values = residuals.values.map((own, at) => own - fitted[at] / covariates.rows);
  return residuals;
}

function logged(values: Matrix, counts: CountLevels | null): Matrix {
  const depths = counts && sampleDepths(values, counts);
  return matrixOf(values.rows, values.columns, (feature, sample) =>
    Math.log2(1 + values.values[feature * values.columns + sample] / (depths?.[sample] ?? 1)),
  );
}

/** A feature's spread is what its covariates leave, or large slopes would shrink its pattern. */
export function measureScaling(values: Matrix, covariates: Matrix, perFeature: boolean): Scaling {
  const { means, spreads, gaps } = rowMoments(values);
  if (!perFeature) {
    const typical = Math.sqrt(dot(spreads, spreads) / spreads.length) || 1;
    return { centres: means.fill(mean(means)), spreads: spreads.fill(typical) };
  }
  const residuals = residualsOf(values, covariates);
  const left = spreads.map((spread, row) => {
    const squares = sumOfSquares(rowOf(residuals, row));
    const degrees = values.columns - gaps[row] - 1;
    return Math.max(Math.sqrt(squares / degrees), SMALLEST_RESIDUAL * spread) || 1;
  });
  return { centres: means, spreads: left };
}

export function recipeOf({ matrix, kind, design, whitening }: Input, options: Options): Recipe {
  const isCounts = kind === 'count' || kind === 'logged-count';
  const counts = isCounts && options.baselines ? measureCountLevels(matrix.values) : null;
  const values = kind === 'logged-count' ? logged(matrix.values, counts) : matrix.values;
  const covariates = whitened(design, whitening);
  return {
    kind,
    whitening,
    counts,
    scaling: isContinuous(kind) ? measureScaling(values, covariates, options.baselines) : null,
    sharedSlopes: options.sharedSlopes && covariates.columns > 0,
    additive: options.additive && kind === 'binary',
  };
}

/** The features' terms are relative to their average, so that a block's rate is still a count. */
function baselinesOf(
  values: Matrix,
  kind: Kind,
  counts: CountLevels | null,
): BlockData['baselines'] {
  if (kind !== 'count' || !counts) return null;
  const average = mean(counts.levels);
  return {
    features: counts.levels.map((level) => Math.log(level / average)),
    samples: sampleDepths(values, counts).map(Math.log),
  };
}

export function problemOf(given: Matrix, design: Matrix, recipe: Recipe): BlockData {
  const { kind, counts, scaling, whitening, sharedSlopes, additive } = recipe;
  const values = kind === 'logged-count' ? logged(given, counts) : copyMatrix(given);
  if (scaling) standardiseRows(values, scaling.centres, scaling.spreads);
  const baselines = baselinesOf(given, kind, counts);
  return {
    kind,
    values,
    covariates: whitened(design, whitening),
    baselines,
    sharedSlopes,
    additive,
  };
}

/** The part of the log-likelihood that no grouping changes: the scaling's Jacobian, or −Σ ln y!. */
export function constantTerm({ values, kind }: BlockData, { scaling }: Recipe): number {
  if (kind === 'count') return -sum(present(values.values).map((y) => logGamma(y + 1)));
  if (!scaling) return 0;
  const known = Array.from(rowMoments(values).gaps, (gaps) => values.columns - gaps);
  return -dot(known, scaling.spreads.map(Math.log));
}

/** All the free parameters, with k sample groups and l feature groups. */
export function parameterCount(
  problem: BlockData,
  hasBaselines: boolean,
  k: number,
  l: number,
): number {
  const { kind, values, covariates, sharedSlopes, additive } = problem;
  const logits = additive ? k + l - 1 : k * l;
  const blocks = kind === 'binary' ? logits : 2 * k * l;
  const slopes = (sharedSlopes ? l : values.rows) * covariates.columns;
  const scales = isContinuous(kind) ? 2 * (values.rows - 1) : 0;
  const depths = kind === 'count' || kind === 'logged-count' ? values.columns - 1 : 0;
  const levels = kind === 'count' ? values.rows - 1 : 0;
  return k - 1 + l - 1 + blocks + slopes + (hasBaselines ? scales + depths + levels : 0);
}
