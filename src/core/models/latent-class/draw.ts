// Simulation from a fitted model, at the subjects' own times and covariates.
import { rowOf, zeros, type Matrix } from '../../numeric/matrix';
import type { Random } from '../../numeric/random';
import { logistic } from '../../numeric/special';
import { clamp, dot, indices } from '../../numeric/vector';
import { loadingsOf, rangeOf } from './expected';
import { Likelihood } from './likelihood';
import { measureParts } from './parts';
import { withoutVisits, type Problem } from './problem';
import { cutsOf, dispersionOf, inflationOf, limitsOf, type Link, type NormalScale } from './scale';
import { knotGrid } from './spline-link';
import { positions, residualVariance, type Classes, type Structure } from './structure';
import { linkFunction } from './transform';

function inverseLink(link: Link, shape: Float64Array): (latent: number) => number {
  if (link.kind !== 'spline') {
    const { kind, centre, scale } = link;
    return (latent) =>
      kind === 'log' ? Math.exp(centre + scale * latent) : centre + scale * latent;
  }
  const grid = knotGrid(link, 40);
  const heights = grid.map(linkFunction(link, shape));
  return (latent) => {
    const above = heights.findIndex((height) => height >= latent);
    if (above <= 0) return grid[above === 0 ? 0 : grid.length - 1];
    const share = (heights[above] - latent) / (heights[above] - heights[above - 1]);
    return grid[above] - share * (grid[above] - grid[above - 1]);
  };
}

function recorded(scale: NormalScale, value: number): number {
  const { floor, ceiling, step } = scale;
  const [low, high] = limitsOf(scale);
  if (floor !== null && value <= low) return floor;
  if (ceiling !== null && value >= high) return ceiling;
  if (step === 0) return value;
  const origin = floor ?? ceiling ?? 0;
  return Number((origin + step * Math.round((value - origin) / step)).toPrecision(12));
}

/** Takes a latent value, its noise included, to the value that would be written down. */
export function recorderOf(
  scale: NormalScale,
  shape: Float64Array = new Float64Array(),
): (latent: number) => number {
  const [low, high] = rangeOf(scale);
  const inverse = inverseLink(scale.link, shape);
  return (latent) => clamp(recorded(scale, inverse(latent)), low, high);
}

/** A larger count is no likely draw, and would take long to make. */
const LARGEST_MEAN = 1e9;

/** Draws one visit's value given η. */
function samplerOf(structure: Structure, row: Float64Array, measure: number, random: Random) {
  const { scale } = structure.measures[measure];
  const at = positions(structure).measures[measure];
  const shape = row.subarray(at.shape, at.end);
  if (scale.family === 'binary')
    return (eta: number) => scale.levels[+(random.uniform() < logistic(eta))];
  if (scale.family === 'ordered') {
    const cuts = cutsOf(scale, shape);
    return (eta: number) => {
      const latent = random.normal(eta);
      return scale.levels[cuts.filter((cut) => cut < latent).length];
    };
  }
  if (scale.family === 'count') {
    const inflation = scale.zeroInflated ? inflationOf(row[at.end - 1]) : 0;
    const dispersion = scale.overdispersed ? dispersionOf(shape[0]) : 0;
    return (eta: number) => {
      const frailty = dispersion > 0 ? dispersion * random.gamma(1 / dispersion) : 1;
      const mean = clamp(frailty * Math.exp(eta), 0, LARGEST_MEAN);
      return random.uniform() < inflation ? 0 : random.poisson(mean);
    };
  }
  const record = recorderOf(scale, shape);
  const deviation = Math.sqrt(residualVariance(structure, row, measure));
  return (eta: number) => record(random.normal(eta, deviation));
}

/** Who is drawn: each subject's class (from 0), and their standardised random effects. */
export interface Members {
  labels: ArrayLike<number>;
  effectsOf(subject: number): ArrayLike<number>;
}

/** One measure's values, visit by visit. */
export function drawSeries(
  { structure, series }: Problem,
  classes: Classes,
  measure: number,
  { labels, effectsOf }: Members,
  random: Random,
): Float64Array {
  const { offsets, rows, times, logExposures } = series[measure];
  const { serial } = structure.measures[measure];
  const at = positions(structure).measures[measure];
  const samplers = classes.map((row) => samplerOf(structure, row, measure, random));
  const values = new Float64Array(rows.rows);
  for (let subject = 0; subject < labels.length; subject++) {
    const row = classes[labels[subject]];
    const effects = effectsOf(subject);
    let process = 0;
    for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
      const isFirst = visit === offsets[subject];
      const gap = times[visit] - (isFirst ? 0 : times[visit - 1]);
      if (serial === 'brownian') process += row[at.serial] * random.normal(0, Math.sqrt(gap));
      if (serial === 'autoregressive') {
        const decay = isFirst ? 0 : Math.exp(-Math.exp(row[at.serial + 1]) * gap);
        process = decay * process + row[at.serial] * random.normal(0, Math.sqrt(1 - decay * decay));
      }
      const design = rowOf(rows, visit);
      const own = dot(loadingsOf(structure, row, measure, design), effects);
      const mean = dot(design, row.subarray(at.coefficients)) + (logExposures?.[visit] ?? 0);
      values[visit] = samplers[labels[subject]](mean + own + process);
    }
  }
  return values;
}

/** Every measure's values. The follow-up stays as it is, so classes are drawn given it. */
export function drawValues(problem: Problem, classes: Classes, random: Random): Float64Array[] {
  const unseen = withoutVisits(problem);
  const { probabilities } = new Likelihood(unseen, classes.length).posterior(classes);
  const labels = indices(probabilities.rows).map((at) =>
    random.categorical(rowOf(probabilities, at)),
  );
  const members = { labels, effectsOf: () => indices(3).map(() => random.normal()) };
  return problem.series.map((_, measure) => drawSeries(problem, classes, measure, members, random));
}

/** subjects × 3: each one's likeliest standardised random effects, were they in this class. */
export function likeliestEffects(problem: Problem, row: Float64Array, measure: number): Matrix {
  const { parts, transforms } = measureParts(problem, measure, 1, 'coarse');
  const [part] = parts;
  for (const transform of transforms) transform.set(row);
  part.set(row);
  const effects = zeros(problem.membership.rows, 3);
  const unused = new Float64Array(row.length);
  for (let subject = 0; subject < effects.rows; subject++) {
    part.logDensity(subject);
    part.addScore(subject, unused);
    rowOf(effects, subject).set(part.effects);
  }
  return effects;
}
