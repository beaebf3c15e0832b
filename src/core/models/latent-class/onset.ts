// One curve whose timing varies: y = f(t − τ) + covariates + level + noise, with τ and the level normal.
// Classes cut such a population into early and late, so it is one of the accounts they must beat.
import { cellOf, matrixOf, type Matrix } from '../../numeric/matrix';
import type { Random } from '../../numeric/random';
import { LOG_TWO_PI } from '../../numeric/special';
import {
  clamp,
  dot,
  extent,
  indices,
  linearSpace,
  mean,
  softmaxInPlace,
} from '../../numeric/vector';
import { fitMixedModel } from '../mixed/fit';
import { subjectStatistics } from '../mixed/statistics';
import { basisSize, evaluateBasis, splineBasis, type TimeBasis } from '../splines';
import type { Series } from './problem';

export interface OnsetModel {
  /** f at equal steps over `span`, and level beyond. */
  heights: number[];
  span: [number, number];
  /** Of the series' last columns. */
  coefficients: Float64Array;
  onsetSd: number;
  levelSd: number;
  noiseSd: number;
  logLikelihood: number;
  parameters: number;
}

type Curve = Omit<OnsetModel, 'logLikelihood' | 'parameters'>;

const FREEDOM = 6;
const ITERATIONS = 40;
const SHIFTS = linearSpace(-3.5, 3.5, 71);
const TABLE = 200;
/** With a wider spread of onsets, as a share of the times' range, f could hold each class's course in a stretch of its own. */
const WIDEST = 0.35;

function heightAt({ heights, span: [from, to] }: Curve, time: number): number {
  const place = clamp((time - from) / (to - from), 0, 1 - 1e-12) * (heights.length - 1);
  const below = Math.floor(place);
  return heights[below] + (place - below) * (heights[below + 1] - heights[below]);
}

function covariateTerm({ coefficients }: Curve, rows: Matrix, visit: number): number {
  return dot(coefficients, rows.values.subarray((visit + 1) * rows.columns - coefficients.length));
}

/** Draws each subject's τ given their visits. Returns the log-likelihood. */
function drawOnsets(series: Series, curve: Curve, onsets: Float64Array, random: Random): number {
  const { offsets, rows, times } = series;
  const values = series.values.map((value, visit) => value - covariateTerm(curve, rows, visit));
  const [noise, level] = [curve.noiseSd ** 2, curve.levelSd ** 2];
  const weights = new Float64Array(SHIFTS.length);
  const logStep = Math.log(SHIFTS[1] - SHIFTS[0]);
  let total = 0;
  for (let subject = 0; subject < onsets.length; subject++) {
    const count = offsets[subject + 1] - offsets[subject];
    SHIFTS.forEach((z, node) => {
      let [sum, squares] = [0, 0];
      for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
        const residual = values[visit] - heightAt(curve, times[visit] - z * curve.onsetSd);
        sum += residual;
        squares += residual * residual;
      }
      weights[node] =
        -0.5 * (z * z + (squares - (level * sum * sum) / (noise + count * level)) / noise);
    });
    const logDeterminant = count * Math.log(noise) + Math.log1p((count * level) / noise);
    total += softmaxInPlace(weights) + logStep - 0.5 * ((count + 1) * LOG_TWO_PI + logDeterminant);
    onsets[subject] = curve.onsetSd * SHIFTS[random.categorical(weights)];
  }
  return total;
}

function fitCurve(
  series: Series,
  covariates: number,
  onsets: Float64Array,
  onsetSd: number,
): Curve | null {
  const { offsets, rows, values } = series;
  const times = series.times.slice();
  onsets.forEach((onset, subject) => {
    for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) times[visit] -= onset;
  });
  const basis: TimeBasis = splineBasis(times, FREEDOM);
  const terms = basisSize(basis);
  const design = matrixOf(rows.rows, terms + covariates, (visit, at) =>
    at < terms ? 0 : cellOf(rows, visit, rows.columns - covariates + at - terms),
  );
  times.forEach((time, visit) =>
    evaluateBasis(basis, time, design.values.subarray(visit * design.columns)),
  );
  const fit = fitMixedModel(subjectStatistics(offsets, design, values, 1), { maxIterations: 8 });
  if (!fit) return null;
  const span = extent(times);
  const noiseSd = Math.sqrt(fit.residualVariance);
  return {
    heights: linearSpace(...span, TABLE).map((time) =>
      dot(evaluateBasis(basis, time), fit.coefficients),
    ),
    coefficients: fit.coefficients.slice(terms),
    levelSd: noiseSd * Math.abs(fit.relativeFactor.values[0]),
    ...{ span, onsetSd, noiseSd },
  };
}

/** By stochastic EM, for values that are roughly standardised. The series' last columns are the covariates. */
export function fitOnset(series: Series, covariates: number, random: Random): OnsetModel | null {
  const [first, last] = extent(series.times);
  const widest = WIDEST * (last - first);
  const onsets = Float64Array.from(indices(series.offsets.length - 1), () =>
    random.normal(0, widest / 10),
  );
  let best: OnsetModel | null = null;
  for (let turn = 0, onsetSd = widest / 2; turn < ITERATIONS; turn++) {
    const curve = fitCurve(series, covariates, onsets, onsetSd);
    if (!curve) break;
    // At first the levels would take up all that the onsets should.
    if (turn < 3) curve.levelSd = 0;
    const logLikelihood = drawOnsets(series, curve, onsets, random);
    if (logLikelihood > (best?.logLikelihood ?? -Infinity))
      best = { ...curve, logLikelihood, parameters: FREEDOM + covariates + 4 };
    const centre = mean(onsets);
    onsets.forEach((onset, at) => (onsets[at] = onset - centre));
    onsetSd = clamp(Math.sqrt(dot(onsets, onsets) / onsets.length), widest / 100, widest);
  }
  return best;
}

export function drawWithOnset(
  { offsets, rows, times }: Series,
  model: OnsetModel,
  random: Random,
): Float64Array {
  const values = new Float64Array(times.length);
  for (let subject = 0; subject < offsets.length - 1; subject++) {
    const [onset, level] = [random.normal(0, model.onsetSd), random.normal(0, model.levelSd)];
    for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
      const course = heightAt(model, times[visit] - onset) + covariateTerm(model, rows, visit);
      values[visit] = random.normal(course + level, model.noiseSd);
    }
  }
  return values;
}
