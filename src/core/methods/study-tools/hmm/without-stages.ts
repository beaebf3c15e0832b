// Data without stages. Amounts keep their correlation between measures and over time, since
// smooth drift and lasting differences between patients would otherwise pass for stages.
import { visitsOf } from '@core/data/visits/subjects';
import { symmetricEigen } from '@core/numeric/eigen';
import { filledMatrix, matrixOf, transpose, type Matrix } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { indices, linearSpace, mean, present, standardDeviation, sum } from '@core/numeric/vector';
import type { Histories, Measure } from './input';

/** The correlation at lag h is `lasting + drifting · decay^h`. */
interface Persistence {
  lasting: number;
  drifting: number;
  decay: number;
}

/** Amounts on the scale, their own or the logarithmic, on which they are nearer to normal. */
interface Margin {
  logged: boolean;
  centre: number;
  scale: number;
  scores: Float64Array;
}

export interface NullModel {
  /** For each measure of amounts, by its position among the measures. */
  margins: (Omit<Margin, 'scores'> & { measure: number })[];
  /** A square root of the amounts' correlations. */
  mixing: Matrix;
  persistence: Persistence;
}

const LONGEST_LAG = 10;
const SHARES = linearSpace(0, 1, 26);

function marginOf(values: Float64Array, { centre, scale }: Measure): Margin {
  const logs = values.map((value) => Math.log(centre + scale * value));
  const seen = present(logs);
  const allPositive = seen.length === present(values).length && seen.every(Number.isFinite);
  const logged = allPositive && Math.log(standardDeviation(seen)) + mean(seen) < Math.log(scale);
  const chosen = logged ? logs : values;
  const [level, spread] = [mean(present(chosen)), standardDeviation(present(chosen))];
  return {
    logged,
    centre: level,
    scale: spread,
    scores: chosen.map((value) => (value - level) / spread),
  };
}

function persistenceOf(histories: Histories, margins: Margin[]): Persistence {
  const courses = histories.ids.map((_, subject) => visitsOf(histories, subject));
  const lags = indices(LONGEST_LAG).map((at) => {
    const later = courses.flatMap((visits) => visits.slice(at + 1));
    const changes = present(
      margins.flatMap(({ scores }) =>
        later.map((visit) => (scores[visit] - scores[visit - at - 1]) ** 2),
      ),
    );
    return {
      lag: at + 1,
      pairs: changes.length,
      correlation: 1 - sum(changes) / 2 / (changes.length || 1),
    };
  });
  let best = { lasting: 0, drifting: 0, decay: 0, error: Infinity };
  for (const lasting of SHARES) {
    for (const drifting of SHARES.filter((share) => share <= 1 - lasting)) {
      for (const decay of SHARES) {
        const error = sum(
          lags.map(
            ({ lag, pairs, correlation }) =>
              (pairs * (correlation - lasting - drifting * decay ** lag) ** 2) / lag,
          ),
        );
        if (error < best.error) best = { lasting, drifting, decay, error };
      }
    }
  }
  return best;
}

function mixingOf(margins: Margin[]): Matrix {
  const size = margins.length;
  if (size < 2) return filledMatrix(size, size, 1);
  const correlations = matrixOf(size, size, (first, second) => {
    const products = margins[first].scores.map(
      (score, visit) => score * margins[second].scores[visit],
    );
    return mean(present(products)) || 0;
  });
  const { values, vectors } = symmetricEigen(correlations);
  return matrixOf(
    size,
    size,
    (row, column) => Math.sqrt(Math.max(0, values[row])) * vectors.values[row * size + column],
  );
}

export function fitWithoutStages(histories: Histories): NullModel {
  const margins = histories.measures.flatMap((own, measure) =>
    own.symbols ? [] : [{ ...marginOf(histories.values[measure], own), measure }],
  );
  return {
    margins: margins.map(({ logged, centre, scale, measure }) => ({
      logged,
      centre,
      scale,
      measure,
    })),
    mixing: mixingOf(margins),
    persistence: persistenceOf(histories, margins),
  };
}

function drawDrift(
  histories: Histories,
  { lasting, drifting, decay }: Persistence,
  random: Random,
): number[] {
  const noise = Math.sqrt(Math.max(0, 1 - lasting - drifting));
  return histories.ids.flatMap((_, subject) => {
    const level = random.normal(0, Math.sqrt(lasting));
    let drift = random.normal();
    return visitsOf(histories, subject).map(() => {
      drift = random.normal(decay * drift, Math.sqrt(1 - decay ** 2));
      return random.normal(level + Math.sqrt(drifting) * drift, noise);
    });
  });
}

/** Gaps stay where they were. Symbols are shuffled among the visits that have one. */
export function drawWithoutStages(
  histories: Histories,
  { margins, mixing, persistence }: NullModel,
  random: Random,
): Histories {
  const visits = histories.times.length;
  const drifts = margins.map(() => drawDrift(histories, persistence, random));
  const independent = matrixOf(margins.length, visits, (row, visit) => drifts[row][visit]);
  const scores = margins.length > 0 ? multiply(transpose(mixing), independent) : independent;
  const values = histories.values.map((own, measure) => {
    const row = margins.findIndex((margin) => margin.measure === measure);
    if (row < 0) {
      const shuffled = random.shuffle(present(own));
      let next = 0;
      return own.map((value) => (Number.isNaN(value) ? NaN : shuffled[next++]));
    }
    const { logged, centre, scale } = margins[row];
    const units = histories.measures[measure];
    return own.map((value, visit) => {
      if (Number.isNaN(value)) return NaN;
      const drawn = centre + scale * scores.values[row * visits + visit];
      return logged ? (Math.exp(drawn) - units.centre) / units.scale : drawn;
    });
  });
  return { ...histories, values };
}
