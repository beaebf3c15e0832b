import { kMeansFrom, spreadCentres } from '@core/models/kmeans';
import type { Problem } from '@core/models/latent-class/problem';
import {
  positions,
  triangle,
  type Classes,
  type Structure,
} from '@core/models/latent-class/structure';
import {
  columnsOf,
  fromRows,
  matrixOf,
  rowOf,
  selectRows,
  type Matrix,
} from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { dot, indices, mean, order } from '@core/numeric/vector';
import { ownCurves, shifted } from './own-curves';

/** Each subject's class, from 0; −1 leaves the subject out. */
type Partitioner = (points: Matrix, k: number, random: Random) => ArrayLike<number>;

const byKMeans: Partitioner = (points, k, random) =>
  kMeansFrom(points, spreadCentres(points, k, random), 10).labels;

/** Slices of random sizes across a random direction. */
const bySlices: Partitioner = (points, k, random) => {
  const direction = indices(points.columns).map(() => random.normal());
  const sorted = order(indices(points.rows).map((row) => dot(rowOf(points, row), direction)));
  const cuts = indices(k - 1).map(() => random.beta(0.7, 0.7) * points.rows);
  const labels = new Int32Array(points.rows);
  sorted.forEach((subject, rank) => (labels[subject] = cuts.filter((cut) => cut < rank).length));
  return labels;
};

/** One large class, and small ones around subjects drawn mostly from the fringe. */
const byFringe: Partitioner = (points, k, random) => {
  const rows = indices(points.rows).map((row) => rowOf(points, row));
  const remoteness = rows.map((row) => dot(row, row) ** 2);
  const labels = new Int32Array(points.rows);
  for (let group = 1; group < k; group++) {
    const seed = random.categorical(remoteness);
    remoteness[seed] = 0;
    const nearest = order(rows.map((row) => dot(row, row) - 2 * dot(row, rows[seed])));
    const size = Math.floor((points.rows / k) ** random.uniform());
    for (const subject of nearest.slice(0, size)) labels[subject] = group;
  }
  return labels;
};

/** Each class is the own curve of one subject, drawn at random. */
const bySubjects: Partitioner = (points, k, random) => {
  const labels = new Int32Array(points.rows).fill(-1);
  indices(k).forEach((group) => (labels[random.integer(points.rows)] = group));
  return labels;
};

const PARTITIONERS = [byKMeans, byFringe, bySlices, byKMeans, bySubjects];

/** Narrows the random effects, to leave the classes something to explain; but never to zero, where they would stay. */
export function withNarrowerEffects(
  structure: Structure,
  row: Float64Array,
  level: number,
  slope: number,
): Float64Array {
  const narrowed = row.slice();
  positions(structure).measures.forEach(({ factor, logResidual, serial, shape, end }, measure) => {
    const clearOfZero = (at: number, least: number) => {
      if (Math.abs(narrowed[at]) < least) narrowed[at] = narrowed[at] < 0 ? -least : least;
    };
    const least = 0.05 * Math.exp(row[logResidual]);
    for (let effect = 0; effect < structure.measures[measure].randomCount; effect++) {
      const first = factor + triangle(effect);
      for (let at = first; at <= first + effect; at++) narrowed[at] *= effect === 0 ? level : slope;
      clearOfZero(first + effect, least);
    }
    if (serial < shape) narrowed[serial] *= Math.sqrt(level);
    if (serial < shape) clearOfZero(serial, least);
    for (let at = shape; at < end; at++) clearOfZero(at, 0.05);
  });
  return narrowed;
}

/** Starts that owe nothing to earlier fits but the one-class fit, `single`. */
export function freshStarts(
  problem: Problem,
  single: Float64Array,
  k: number,
  count: number,
  random: Random,
): Classes[] {
  const { structure, membership } = problem;
  const curves = ownCurves(problem, single);
  const shifts = fromRows(
    indices(membership.rows).map((subject) => curves.shift(subject, 0.3).shift),
  );
  return indices(count).map((start) => {
    const stream = random.fork(start);
    // Each start stresses other terms of the curve, and so sees other neighbours.
    const stress = curves.typical.map(
      (information) => Math.sqrt(information) * Math.exp(stream.normal(0, 0.7)),
    );
    const points = matrixOf(
      shifts.rows,
      shifts.columns,
      (row, term) => shifts.values[row * shifts.columns + term] * stress[term],
    );
    const labels = PARTITIONERS[start % PARTITIONERS.length](points, k, stream);
    const base = withNarrowerEffects(
      structure,
      single,
      0.2 + 0.8 * stream.uniform(),
      0.2 + 0.8 * stream.uniform(),
    );
    return indices(k).map((group) => {
      const found = indices(shifts.rows).filter((subject) => labels[subject] === group);
      const members = selectRows(shifts, found.length > 0 ? found : [stream.integer(shifts.rows)]);
      const row = shifted(base, curves.terms, columnsOf(members).map(mean), 1.2);
      row[positions(structure).logits] = Math.log(members.rows);
      if (!structure.classResidual) return row;
      for (const { logResidual } of positions(structure).measures)
        row[logResidual] += stream.normal(0, 0.3);
      return row;
    });
  });
}
