// One population's random effects need not be normal, nor unrelated to one another and to the event.
// Each departure is measured on the subjects' likeliest effects, less what the normal model itself gives.
import { cholesky, solvePositive } from '../../numeric/cholesky';
import { normalQuantile } from '../../numeric/distributions';
import {
  cellOf,
  columnsOf,
  fromRows,
  identity,
  matrixOf,
  rowsOf,
  type Matrix,
} from '../../numeric/matrix';
import { bisect } from '../../numeric/optimise/scalar';
import type { Random } from '../../numeric/random';
import { addScaled, clamp, dot, indices, mean, normalise, ranks, sum } from '../../numeric/vector';
import { drawSeries, likeliestEffects } from './draw';
import { HazardPart } from './hazard-part';
import type { Problem } from './problem';

/** Along this unit vector of one measure's effects, they are log-normal with this log SD. */
interface Skew {
  direction: Float64Array;
  spread: number;
}

/** It has one mode. Plain data. */
export interface EffectsLaw {
  /** The Cholesky factor of the correlations: each cause's residual first, then each measure's effects. */
  factor: Matrix;
  /** Per measure; its directions are orthogonal. */
  skews: Skew[][];
  /** Per measure: the SD of the log of a factor on each subject's effects, which makes both tails heavy. */
  tails: number[];
}

/** Data sets from the normal model, which show what a floor or few visits do to the likeliest effects. */
const BASELINES = 4;
/** A skew counts when it is this many standard errors from the normal model's. */
const CLEAR = 2.5;
const LARGEST_SPREAD = 1.2;
/** Steadies the correction for shrinkage in directions that the visits say little about. */
const RIDGE = 0.03;

/** Per cause: normal scores of how much sooner or later than expected each subject had the event. */
function eventScores({ structure, followUp }: Problem, row: Float64Array): Float64Array[] {
  if (!followUp) return [];
  const hazard = new HazardPart(structure, followUp);
  hazard.set(row);
  const { entries, exits, causes } = followUp;
  return indices(structure.hazards?.causes ?? 0).map((cause) => {
    const residuals = exits.map((exit, at) => {
      const expected =
        hazard.cumulative(at, cause, exit) - hazard.cumulative(at, cause, entries[at]);
      return +(causes[at] === cause + 1) - expected;
    });
    const scores = ranks(residuals).map((rank) => normalQuantile(rank / (exits.length + 1)));
    const size = Math.sqrt(dot(scores, scores) / scores.length) || 1;
    return scores.map((score) => score / size);
  });
}

/** Per measure: subjects × its effects. */
export function drawEffects(
  problem: Problem,
  row: Float64Array,
  { factor, skews, tails }: EffectsLaw,
  random: Random,
): Matrix[] {
  const given = eventScores(problem, row);
  const normals = indices(problem.membership.rows).map((subject) => {
    const draws = indices(factor.rows).map((at) => given[at]?.[subject] ?? random.normal());
    return Float64Array.from(rowsOf(factor), (loadings) => dot(loadings, draws));
  });
  let first = given.length;
  return problem.structure.measures.map(({ randomCount }, measure) => {
    const own = normals.map((all) => all.slice(first, first + randomCount));
    first += randomCount;
    for (const { direction, spread } of skews[measure]) {
      const [centre, deviation] = [spread ** 2 / 2, Math.sqrt(Math.expm1(spread ** 2))];
      for (const effects of own) {
        const z = dot(effects, direction);
        addScaled(effects, direction, Math.expm1(spread * z - centre) / deviation - z);
      }
    }
    const tail = tails[measure];
    for (const effects of tail > 0 ? own : [])
      addScaled(effects, effects, Math.expm1(tail * (random.normal() - tail)));
    return fromRows(own);
  });
}

function centredEffects(problem: Problem, row: Float64Array, measure: number): Float64Array[] {
  const count = problem.structure.measures[measure].randomCount;
  const effects = likeliestEffects(problem, row, measure);
  const means = columnsOf(effects).map(mean);
  return rowsOf(effects).map((own) => own.slice(0, count).map((value, at) => value - means[at]));
}

const moment = (effects: Float64Array[], direction: Float64Array, power: number) =>
  mean(effects.map((own) => dot(own, direction) ** power));

/** The mean power of the subjects' reliabilities, which differ with their visits. It shrinks that cumulant. */
function reliabilityPower(normal: Float64Array[], direction: Float64Array, power: number): number {
  const first = moment(normal, direction, 2);
  return first * clamp(moment(normal, direction, 4) / (3 * first), first, 1) ** (power - 1);
}

function tailOf(observed: Float64Array[], normal: Float64Array[]): number {
  const axes = rowsOf(identity(observed[0].length));
  const total = (of: (axis: Float64Array) => number) => sum(axes.map(of));
  const excess = total((axis) => moment(observed, axis, 4) - moment(normal, axis, 4));
  const error = Math.sqrt(total((axis) => 24 * moment(normal, axis, 2) ** 4) / observed.length);
  if (!(excess > CLEAR * error)) return 0;
  const kurtosis = excess / total((axis) => reliabilityPower(normal, axis, 4));
  return Math.min(Math.sqrt(Math.log1p(kurtosis / 3) / 4), LARGEST_SPREAD / 2);
}

const TRIED_DIRECTIONS = 60;

function skewsOf(observed: Float64Array[], normal: Float64Array[], random: Random): Skew[] {
  const count = observed[0].length;
  const skews: Skew[] = [];
  while (skews.length < count) {
    const candidates = indices(TRIED_DIRECTIONS).map(() => {
      const direction = Float64Array.from(indices(count), () => random.normal());
      for (const skew of skews)
        addScaled(direction, skew.direction, -dot(direction, skew.direction));
      normalise(direction);
      const excess = moment(observed, direction, 3) - moment(normal, direction, 3);
      const reliability = moment(normal, direction, 2);
      const clarity = excess / Math.sqrt((6 * reliability ** 3) / observed.length);
      return { direction, clarity, skewness: excess / reliabilityPower(normal, direction, 3) };
    });
    const best = candidates.reduce((most, one) => (one.clarity > most.clarity ? one : most));
    if (!(best.clarity > CLEAR)) break;
    const skewnessAt = (spread: number) =>
      (Math.exp(spread ** 2) + 2) * Math.sqrt(Math.expm1(spread ** 2));
    const wanted = Math.min(best.skewness, skewnessAt(LARGEST_SPREAD));
    const spread = bisect((one) => skewnessAt(one) - wanted, 1e-3, LARGEST_SPREAD);
    skews.push({ direction: best.direction, spread });
  }
  return skews;
}

/** Undoes the likeliest effects' shrinkage, so that their products estimate those of the true ones. */
function unshrunk(observed: Float64Array[], normal: Float64Array[]): Float64Array[] {
  const count = observed[0].length;
  const reliability = matrixOf(
    count,
    count,
    (a, b) => mean(normal.map((own) => own[a] * own[b])) + (a === b ? RIDGE : 0),
  );
  return columnsOf(fromRows(observed.map((own) => solvePositive(reliability, own) ?? own)));
}

/** Correlations within a block are the model's own. Those between blocks shrink until all are possible. */
function correlationFactor(blocks: Float64Array[][]): Matrix {
  const columns = blocks.flatMap((block, at) => block.map((values) => ({ at, values })));
  const between = matrixOf(columns.length, columns.length, (a, b) =>
    columns[a].at === columns[b].at
      ? 0
      : dot(columns[a].values, columns[b].values) / columns[a].values.length,
  );
  for (let kept = 1; kept > 0.01; kept *= 0.97) {
    const factor = cholesky(
      matrixOf(between.rows, between.rows, (a, b) => +(a === b) + kept * cellOf(between, a, b)),
    );
    if (factor) return factor;
  }
  return identity(between.rows);
}

/** A law that may be skewed and, if the data have heavy tails, another with those. `row` is the fit with one class. */
export function effectsLawsOf(problem: Problem, row: Float64Array, random: Random): EffectsLaw[] {
  const labels = new Int32Array(problem.membership.rows);
  const members = { labels, effectsOf: () => indices(3).map(() => random.normal()) };
  const measures = problem.series.map((series, measure) => {
    const normal = indices(BASELINES).flatMap(() => {
      const values = drawSeries(problem, [row], measure, members, random);
      const drawn = { ...problem, series: problem.series.with(measure, { ...series, values }) };
      return centredEffects(drawn, row, measure);
    });
    return { observed: centredEffects(problem, row, measure), normal };
  });
  const blocks = measures.map(({ observed, normal }) => unshrunk(observed, normal));
  const factor = correlationFactor([eventScores(problem, row), ...blocks]);
  const skews = measures.map(({ observed, normal }) => skewsOf(observed, normal, random));
  const tails = measures.map(({ observed, normal }) => tailOf(observed, normal));
  const skewed = { factor, skews, tails: tails.map(() => 0) };
  return sum(tails) > 0 ? [skewed, { factor, skews: skews.map(() => []), tails }] : [skewed];
}
