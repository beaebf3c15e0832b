import { rowOf, type Matrix } from '../numeric/matrix';
import { extent } from '../numeric/vector';

/** Each point's silhouette width, from a full distance matrix. It is 0 for a point on its own. */
export function silhouetteWidths(distances: Matrix, labels: ArrayLike<number>): Float64Array {
  const sizes = new Float64Array(extent(labels)[1] + 1);
  for (let at = 0; at < labels.length; at++) sizes[labels[at]]++;
  const totals = new Float64Array(sizes.length);
  return Float64Array.from(labels, (own, point) => {
    const cells = rowOf(distances, point);
    totals.fill(0);
    for (let at = 0; at < cells.length; at++) totals[labels[at]] += cells[at];
    let nearest = Infinity;
    sizes.forEach((size, label) => {
      if (size > 0 && label !== own) nearest = Math.min(nearest, totals[label] / size);
    });
    if (sizes[own] === 1 || nearest === Infinity) return 0;
    const within = totals[own] / (sizes[own] - 1);
    return (nearest - within) / Math.max(nearest, within) || 0;
  });
}
