// The model gives every sample the same noise. An outlying sample, or a few that are merely noisier
// than the rest, therefore earn terms of their own. Those stay in the model, but are no biclusters.
import { rowsOf, type Matrix } from '@core/numeric/matrix';
import { dot, extent, median, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { residualsOf, type SparseModel, type Term } from './spike-and-slab';

/** A term that rests on fewer samples than this, in effect, has to show that it is more than noise. */
const FEW_SAMPLES = 8;
/** In a small study, few is at most this share of the samples. */
const FEW_SHARE = 0.2;
/** With more of a factor's sum of squares than this, one sample is the whole pattern. */
const LONE_SHARE = 2 / 3;
const MOST_EXPLAINED = 0.999;

/** Each sample's share of the factor's sum of squares about its median. */
function sharesOf({ factors }: Term): Float64Array {
  const baseline = median(factors.means);
  const squares = factors.means.map((value) => (value - baseline) ** 2);
  const total = sum(squares);
  return squares.map((square) => square / total);
}

function columnSquares(matrix: Matrix): Float64Array {
  const totals = new Float64Array(matrix.columns);
  for (const row of rowsOf(matrix)) {
    for (let at = 0; at < row.length; at++) totals[at] += row[at] * row[at];
  }
  return totals;
}

/** A term's gain if each sample had its own noise, given the samples' squares without the term. */
function gainBesideNoise({ loadings, factors, gain }: Term, squares: Float64Array): number {
  const changes = factors.means.map((mean, sample) => {
    const removed = (mean * (2 * factors.estimates[sample] - mean)) / factors.error;
    const share = Math.min(MOST_EXPLAINED, removed / squares[sample]);
    return -(loadings.means.length * Math.log1p(-share) + removed) / 2;
  });
  return gain + sum(changes);
}

/** For each term, whether an outlying sample or unequal noise accounts for it. */
export function findNoiseTerms(data: Matrix, model: SparseModel): boolean[] {
  const shares = model.terms.map(sharesOf);
  const few = Math.min(FEW_SAMPLES, Math.max(2, FEW_SHARE * data.columns));
  const isNarrow = shares.map((share) => 1 / dot(share, share) < few);
  if (!isNarrow.includes(true)) return isNarrow;
  const broad = { ...model, terms: model.terms.filter((_, at) => !isNarrow[at]) };
  const squares = withWorkspace((space) => columnSquares(residualsOf(data, broad, space)));
  return model.terms.map((term, at) => {
    if (!isNarrow[at]) return false;
    return extent(shares[at])[1] > LONE_SHARE || gainBesideNoise(term, squares) <= 0;
  });
}
