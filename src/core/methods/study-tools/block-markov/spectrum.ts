import { EigenvalueDecomposition } from 'ml-matrix';
import { singularSystem, type SingularSystem } from '@core/numeric/eigen';
import { fromRows, matrixOf, toRows, zeros, type Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { removeSpan } from '@core/numeric/orthonormal';
import { Random } from '@core/numeric/random';
import { argMax, dot, mean, norm } from '@core/numeric/vector';
import { applySparse, mapEntries, type Counts } from './counts';

const SPARE_VECTORS = 6;
const POWER_STEPS = 12;
const ARNOLDI_STEPS = 100;
/** Later Ritz values are too rough for their gaps to mean anything. */
const TRUSTED_EIGENVALUES = 40;
const EXHAUSTED = 1e-9;

/**
 * The leading singular triplets of the counts with entry (x, y) multiplied by
 * `weights[x] · weights[y]`, by subspace iteration. Values within the noise come out slightly low.
 */
export function leadingTriplets(
  counts: Counts,
  weights: Float64Array,
  count: number,
): SingularSystem {
  const [forward, backward] = [counts.outgoing, counts.incoming].map((sparse) => ({
    ...sparse,
    values: mapEntries(sparse, (value, row, column) => value * weights[row] * weights[column]),
  }));
  if (forward.values.every((value) => value === 0)) {
    const none = zeros(0, counts.size);
    return { values: new Float64Array(0), left: none, right: none };
  }
  const random = new Random(0, 'subspace');
  let right = matrixOf(Math.min(counts.size, count + SPARE_VECTORS), counts.size, () =>
    random.normal(),
  );
  for (let step = 0; step < POWER_STEPS; step++) {
    const left = singularSystem(applySparse(forward, right)).right;
    right = singularSystem(applySparse(backward, left)).right;
  }
  const small = singularSystem(applySparse(forward, right), count);
  return { values: small.values, left: small.right, right: multiply(small.left, right) };
}

/** Evens out common and rare codes. The mean is added so that the rarest do not dominate. */
export function frequencyWeights({ leaving, arriving }: Counts): Float64Array {
  const visits = leaving.map((count, code) => (count + arriving[code]) / 2);
  const typical = mean(visits);
  return visits.map((count) => 1 / Math.sqrt(count + typical));
}

/** Codes × 2·rank: left and then right singular coordinates, each times its singular value. */
export function embed({ values, left, right }: SingularSystem, wanted: number): Matrix {
  const rank = Math.min(wanted, values.length);
  return matrixOf(left.columns, 2 * rank, (code, column) => {
    const side = column < rank ? left : right;
    return values[column % rank] * side.values[(column % rank) * side.columns + code];
  });
}

/** The position of the largest gap between the moduli of the modularity matrix's eigenvalues. */
export function eigengapEstimate({ size, total, outgoing, leaving, arriving }: Counts): number {
  const random = new Random(0, 'arnoldi');
  const [basis, images]: Float64Array[][] = [[], []];
  let next: Float64Array = Float64Array.from({ length: size }, () => random.normal());
  while (basis.length < Math.min(size, ARNOLDI_STEPS)) {
    const length = norm(next);
    if (length < EXHAUSTED) break;
    const vector = next.map((value) => value / length);
    const expected = dot(arriving, vector) / total;
    const image = applySparse(outgoing, fromRows([vector])).values.map(
      (value, code) => value - leaving[code] * expected,
    );
    basis.push(vector);
    images.push(image);
    const spanned = fromRows(basis);
    next = removeSpan(removeSpan(image.slice(), spanned), spanned);
  }
  const projected = multiplyByTransposed(fromRows(basis), fromRows(images));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(toRows(projected));
  const moduli = realEigenvalues
    .map((real, at) => Math.hypot(real, imaginaryEigenvalues[at]))
    .sort((a, b) => b - a)
    .slice(0, TRUSTED_EIGENVALUES);
  if (moduli.length < 2) return 1;
  return argMax(moduli.slice(1).map((modulus, at) => moduli[at] - modulus)) + 2;
}
