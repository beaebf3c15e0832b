import type { Criterion } from '@core/analysis/search/description';
import { silhouetteWidths } from '@core/models/silhouette';
import { euclideanDistances } from '@core/numeric/distances';
import { selectRows, submatrix, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';

export const LECTURE_NOTES =
  'Hochreiter S (2014). Machine Learning: Unsupervised Techniques. Lecture notes, Johannes Kepler University Linz.';

export const SILHOUETTE_PAPER =
  'Rousseeuw PJ (1987). Silhouettes: a graphical aid to the interpretation and validation of cluster analysis. Journal of Computational and Applied Mathematics 20:53–65.';

/** The samples on which silhouettes are measured, with their distances. */
export interface Panel {
  samples: number[];
  distances: Matrix;
  criterion: Criterion;
}

const BY_SILHOUETTE = {
  better: 'higher',
  closeWithin: 0.005,
  lowest: 2,
  note: 'Silhouette widths compare ways of dividing the samples. They cannot say that there are no groups: the checks test that.',
} as const;

/** Silhouettes cost the square of the samples, so a larger study is judged by a random part. */
const LARGEST_PANEL = 1000;

export function silhouettePanel(
  count: number,
  distancesAmong: (samples: number[]) => Matrix,
  random: Random,
): Panel {
  const whole = count <= LARGEST_PANEL;
  const samples = whole ? indices(count) : random.fork('panel').subset(count, LARGEST_PANEL);
  const name = `Mean silhouette width${whole ? '' : ` of ${LARGEST_PANEL} random samples`}`;
  return { samples, distances: distancesAmong(samples), criterion: { ...BY_SILHOUETTE, name } };
}

/** For centred points, in rows. */
export function euclideanPanel(points: Matrix, random: Random): Panel {
  const among = (samples: number[]) => euclideanDistances(selectRows(points, samples));
  return silhouettePanel(points.rows, among, random);
}

export function distancePanel(distances: Matrix, random: Random): Panel {
  const among = (samples: number[]) => submatrix(distances, samples);
  return silhouettePanel(distances.rows, among, random);
}

/** Clusters count from 0. A sample without one (negative) has width 0 and is no one's neighbour. */
export function meanSilhouette({ samples, distances }: Panel, assigned: ArrayLike<number>): number {
  const labels = samples.map((sample) => assigned[sample]);
  const widths = silhouetteWidths(distances, labels);
  return mean(widths.map((width, at) => (labels[at] < 0 ? 0 : width)));
}
