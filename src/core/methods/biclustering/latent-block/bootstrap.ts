import { defineResampling } from '@core/analysis/resampling';
import type { Context } from '@core/analysis/tasks';
import { standardiseRows } from '@core/data/prepare/moments';
import { mapMatrix, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { crossProduct, multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { extent, indices, present, quantile } from '@core/numeric/vector';
import type { BlockData } from './cells';
import { rowReader } from './cells-one-by-one';
import type { State } from './em';
import { densitiesOf, isContinuous } from './families';
import type { Options } from './options';
import { measureScaling } from './problem';

export interface FitCheck {
  name: string;
  observed: number;
  simulated: number[];
}

/** A cell is marked when it is not zero or, for real values, above this quantile of the data. */
const ON_QUANTILE = 0.9;
const BATCH = 20;
const NAMES = [
  'Marked cells',
  'Marked pairs in a sample',
  'Marked pairs in a feature',
  'Marked 2 × 2 blocks',
  'Largest value',
];

const pairsAmong = (count: number): number => (count * (count - 1)) / 2;

/** The paper's network statistics (edges, two kinds of two-path, four-cycles), and the largest value. */
export function summaries(matrix: Matrix, threshold: number): number[] {
  const on = mapMatrix(matrix, (y) => +(y > threshold));
  const bySample = on.columns <= on.rows;
  const shared = bySample ? crossProduct(on, on) : multiplyByTransposed(on, on);
  let [cells, along, across, rectangles] = [0, 0, 0, 0];
  for (let one = 0; one < shared.rows; one++) {
    const overlaps = rowOf(shared, one);
    cells += overlaps[one];
    along += pairsAmong(overlaps[one]);
    for (let other = 0; other < one; other++) {
      across += overlaps[other];
      rectangles += pairsAmong(overlaps[other]);
    }
  }
  const pairs = bySample ? [along, across] : [across, along];
  return [cells, ...pairs, rectangles, extent(matrix.values)[1]];
}

/** With the data's own gaps, baselines and covariates, and groups drawn from the memberships. */
function drawMatrix(problem: BlockData, state: State, random: Random): Matrix {
  const { z, w } = state;
  const densities = densitiesOf(problem.kind, state);
  const read = rowReader(problem, state.slopes);
  const ks = indices(z.rows).map((sample) => random.categorical(rowOf(z, sample)));
  const drawn = zeros(w.rows, z.rows);
  for (let feature = 0; feature < w.rows; feature++) {
    const l = random.categorical(rowOf(w, feature));
    const { values, offsets } = read(feature, l);
    for (let at = 0; at < z.rows; at++) {
      const y = densities[l * z.columns + ks[at]].draw(offsets[at], random);
      drawn.values[feature * z.rows + at] = Number.isNaN(values[at]) ? NaN : y;
    }
  }
  return drawn;
}

interface Shared {
  problem: BlockData;
  state: State;
  threshold: number;
  standardised: boolean;
}

const drawSummaries = defineResampling(
  'latent-block/bootstrap',
  (shared: Shared, random) => {
    const drawn = drawMatrix(shared.problem, shared.state, random);
    // Standardising evens out the features, which would pass for a misfit if only the data had it.
    if (shared.standardised) {
      const { centres, spreads } = measureScaling(drawn, shared.problem.covariates, true);
      standardiseRows(drawn, centres, spreads);
    }
    return summaries(drawn, shared.threshold);
  },
  BATCH,
);

export async function checkFit(
  problem: BlockData,
  state: State,
  { bootstrap: count, baselines }: Options,
  context: Context,
): Promise<FitCheck[]> {
  if (count === 0) return [];
  const { kind, values } = problem;
  const threshold = isContinuous(kind) ? quantile(present(values.values), ON_QUANTILE) : 0;

  const shared = { problem, state, threshold, standardised: baselines && isContinuous(kind) };
  const draws = await drawSummaries(shared, count, context);
  const checks = summaries(values, threshold).map((observed, at) => {
    return { name: NAMES[at], observed, simulated: draws.map((draw) => draw[at]) };
  });
  return kind === 'binary' ? checks.slice(0, -1) : checks;
}
