// Groups are described through their members, whatever cluster each was in at each draw.
import type { Curve } from '@core/families/trajectories/figures';
import { visitsOf, type Visits } from '@core/data/visits';
import { matrixOf, type Matrix } from '@core/numeric/matrix';
import { dot, extent, indices, linearSpace, mean, percentileInterval } from '@core/numeric/vector';
import { curveTerms } from './basis';
import { covariatesOf } from './design';
import type { Posterior } from './outcomes';
import type { CoClustering } from './partition';

export interface GroupSummary {
  curve: Curve;
  /** The members' mean noise SD, with a 95% credible interval. */
  noiseSd: Interval;
}

export interface Interval {
  mean: number;
  low: number;
  high: number;
}

export interface CoClusteringPicture {
  subjects: number[];
  shares: Matrix;
}

const CURVE_POINTS = 40;
const MOST_PICTURED = 120;

function intervalOf(values: number[]): Interval {
  const [low, high] = percentileInterval(values);
  return { mean: mean(values), low, high };
}

/** The curve covers only the times at which members were seen. */
export function summariseGroup(
  { design, problem, draws }: Posterior,
  visits: Visits,
  members: number[],
): GroupSummary {
  const { centre, scale } = design.response;
  const covariates = members.map((subject) => covariatesOf(problem, subject));
  const averages = draws.map(({ clusters, labels }) => {
    const effects = clusters.map(({ coefficients }) => coefficients.subarray(problem.terms));
    const shares = new Float64Array(clusters.length);
    let shift = 0;
    members.forEach((subject, at) => {
      shares[labels[subject]] += 1 / members.length;
      shift += dot(covariates[at], effects[labels[subject]]) / members.length;
    });
    const curve = indices(problem.terms).map((term) =>
      dot(
        shares,
        clusters.map(({ coefficients }) => coefficients[term]),
      ),
    );
    const noiseSd = dot(
      shares,
      clusters.map(({ noise }) => Math.sqrt(noise)),
    );
    return { curve, shift, noiseSd };
  });
  const seen = members.flatMap((subject) => visitsOf(visits, subject));
  const times = linearSpace(...extent(seen.map((visit) => visits.times[visit])), CURVE_POINTS);
  const points = times.map((time) => {
    const terms = curveTerms(design.basis, time);
    return intervalOf(
      averages.map(({ curve, shift }) => centre + scale * (dot(terms, curve) + shift)),
    );
  });
  const part = (name: keyof Interval) => points.map((point) => point[name]);
  return {
    curve: { times, mean: part('mean'), low: part('low'), high: part('high') },
    noiseSd: intervalOf(averages.map(({ noiseSd }) => scale * noiseSd)),
  };
}

/** An even spread of the subjects, group by group, the most certain first. */
export function pictureCoClustering(
  { sample, shares }: CoClustering,
  labels: number[],
  { columns, values }: Matrix,
): CoClusteringPicture {
  const labelAt = (at: number) => labels[sample[at]];
  const certainty = (at: number) => values[sample[at] * columns + labelAt(at) - 1];
  const ordered = indices(sample.length).sort(
    (a, b) => labelAt(a) - labelAt(b) || certainty(b) - certainty(a),
  );
  const count = Math.min(MOST_PICTURED, ordered.length);
  const shown = linearSpace(0, ordered.length - 1, count).map((at) => ordered[Math.round(at)]);
  return {
    subjects: shown.map((at) => sample[at]),
    shares: matrixOf(count, count, (a, b) => shares.values[shown[a] * sample.length + shown[b]]),
  };
}
