import { adjustedRandIndex } from '@core/analysis/agreement';
import { commonOptions, valuesOfK } from '@core/analysis/common-options';
import { chooseFit, tryEachK, type Searched, type SearchPlan } from '@core/analysis/search/choice';
import type { Trial } from '@core/analysis/search/description';
import { bestStart } from '@core/analysis/search/starts';
import { mapOf } from '@core/families/grouping/maps';
import { numberBySize } from '@core/analysis/numbering';
import { readNewSamples, readSamples, type Samples } from '@core/families/matrices/samples';
import {
  type GroupFit,
  groupsFromProbabilities,
  type Groups,
  type Prediction,
  type SampleMap,
  type Has,
} from '@core/analysis/results';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { option, type ValuesOf } from '@core/data/options';
import { labelCounts } from '@core/numeric/labels';
import {
  divideMatrix,
  filledMatrix,
  largestColumns,
  matrixOf,
  rowOf,
  rowsOf,
  scaleRows,
  selectRows,
  transpose,
  type Matrix,
} from '@core/numeric/matrix';
import { extent, indices, mean, norm, sum } from '@core/numeric/vector';
import { factorise, randomStart, type Factorisation, type Settings } from './factorise';

export const options = {
  k: commonOptions.k('metagenes', 1, 50),
  loss: option.choice({
    label: 'Measure of misfit',
    help: 'Squared error suits logged values. Kullback–Leibler suits counts and intensities, and is slower.',
    level: 'basic',
    choices: { euclidean: 'Squared error', 'kullback-leibler': 'Kullback–Leibler' },
    default: 'euclidean',
  }),
  sparseness: option.number({
    label: 'Sparseness of the metagenes',
    help: 'Near 1, each metagene rests on very few features. Leave empty to let the data decide.',
    shownWhen: { option: 'loss', is: ['euclidean'] },
    default: null,
    min: 0.01,
    max: 0.99,
  }),
  signed: option.boolean({
    label: 'Allow negative values',
    help: 'Metagenes may then lower features as well as raise them, which centred data and log ratios need.',
    level: 'basic',
    shownWhen: { option: 'loss', is: ['euclidean'] },
    default: false,
  }),
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(2000),
};
export type Options = ValuesOf<typeof options>;

export interface Model {
  featureIds: string[];
  /** k × features, in unit rows. */
  metagenes: Matrix;
  /** What the data are divided by. */
  scale: number;
  /** Each metagene's lowest and highest amount. What every sample has tells none apart. */
  ranges: [number, number][];
}

type Found = Trial & Factorisation & { loss: number };

const LEAST_SHARE = 1e-9;
const MOST_AUTOMATIC = 6;
const SAMPLES_PER_GROUP = 4;
/** The largest number whose starts agree this well is chosen, as coarser splits repeat too. */
const STABLE = 0.85;

function requireNonNegative({ name, featureIds, sampleIds, values }: FeatureMatrix): void {
  const at = values.values.findIndex((value) => value < 0);
  if (at < 0) return;
  throw new InputError(
    'negative-values',
    `${name} has negative values, the first for "${featureIds[Math.floor(at / values.columns)]}" in sample ` +
      `"${sampleIds[at % values.columns]}". Use data that are not centred, or allow negative values.`,
    { option: 'signed' },
  );
}

export function read(data: Dataset, { k, loss, signed, sparseness, starts }: Options): Samples {
  if (loss !== 'euclidean' && (signed || sparseness !== null)) {
    throw new InputError(
      'bad-option',
      'Sparseness and negative values need squared error as the measure of misfit.',
      { option: 'loss' },
    );
  }
  if (starts === 1 && (!k || k[0] < k[1])) {
    throw new InputError(
      'bad-option',
      'The number of metagenes is chosen by how well starts agree. Use more than one start, or fix the number.',
      { option: 'starts' },
    );
  }
  const least = Math.max(2, k?.[0] ?? 2);
  const samples = readSamples(data, {
    fewestSamples: Math.max(SAMPLES_PER_GROUP, least),
    fewestFeatures: least,
  });
  if (!signed) requireNonNegative(samples.matrix);
  return samples;
}

function withUnitMetagenes({ metagenes, amounts }: Factorisation): Factorisation {
  const lengths = rowsOf(metagenes).map((row) => norm(row) || 1);
  return {
    metagenes: scaleRows(
      metagenes,
      lengths.map((length) => 1 / length),
    ),
    amounts: scaleRows(amounts, lengths),
  };
}

/** Samples × metagenes: each amount's place between its extremes, as a share of the sample's total. */
function sharesOf(amounts: Matrix, ranges: Model['ranges']): Matrix {
  const excess = matrixOf(amounts.columns, amounts.rows, (sample, metagene) => {
    const [low, high] = ranges[metagene];
    return Math.max(LEAST_SHARE, (rowOf(amounts, metagene)[sample] - low) / (high - low) || 0);
  });
  return scaleRows(
    excess,
    indices(excess.rows).map((sample) => 1 / sum(rowOf(excess, sample))),
  );
}

const rangesOf = (amounts: Matrix): Model['ranges'] => rowsOf(amounts).map(extent);

function dominant(amounts: Matrix): number[] {
  return largestColumns(sharesOf(amounts, rangesOf(amounts)));
}

function placed(
  ids: string[],
  amounts: Matrix,
  { scale, ranges }: Model,
): { groups: Groups; map: SampleMap } {
  return {
    groups: groupsFromProbabilities(ids, sharesOf(amounts, ranges)),
    map: mapOf(ids, divideMatrix(transpose(amounts), 1 / scale), 'Metagene'),
  };
}

const startTask = defineTask(
  'nmf/start',
  (
    { values, given }: { values: Matrix; given: Settings },
    { k }: TaskItem & { k: number },
    { random },
  ) => {
    const { objective, converged, ...factors } = factorise(
      values,
      randomStart(values, k, random),
      given,
    );
    return { objective: -objective, converged, ...withUnitMetagenes(factors) };
  },
);

/** Its score is the mean adjusted Rand index between the best start's groups and the others'. */
async function solve(shared: { values: Matrix; given: Options }, k: number, context: Context) {
  const items = indices(shared.given.starts).map((start) => ({ key: `${start}`, k }));
  const { best, finished } = bestStart(await context.map(startTask, shared, items));
  if (!best) return null;
  const [labels, ...others] = finished.map(({ amounts }) => dominant(amounts));
  const score = mean(others.map((own) => adjustedRandIndex(own, labels)));
  return { ...best, k, score, loss: -best.objective, sizes: labelCounts(labels, k) };
}

function largestStable(eligible: Found[]): Found {
  const divided = eligible.filter(({ k }) => k > 1);
  const bar = Math.min(STABLE, Math.max(...divided.map(({ score }) => score)));
  return divided.findLast(({ score }) => score >= bar) ?? eligible[0];
}

export async function fit(
  { matrix }: Samples,
  given: Options,
  context: Context,
): Promise<Searched<GroupFit<Model, null> & Has<'map'>>> {
  const { featureIds, sampleIds } = matrix;
  const scale = mean(matrix.values.values.map(Math.abs));
  const shared = { values: divideMatrix(matrix.values, scale), given };
  const room = Math.min(featureIds.length, sampleIds.length);
  const most = Math.max(
    2,
    Math.min(MOST_AUTOMATIC, Math.floor(sampleIds.length / SAMPLES_PER_GROUP)),
  );
  const plan: SearchPlan<Found> = {
    noun: ['metagene', 'metagenes'],
    criterion: { name: 'Agreement between starts', better: 'higher', lowest: 2 },
    counts: valuesOfK(given.k, [2, most]).filter((k) => k <= room),
    asked: given.k,
    rule: {
      name: `the largest number with a mean adjusted Rand index of ${STABLE} or, failing that, the most repeatable`,
      pick: largestStable,
    },
  };
  const solveNext = async ([k]: number[], stage: Context) => [await solve(shared, k, stage)];
  return chooseFit(plan, await tryEachK(plan, solveNext, context, 'inTurn'), (best) => {
    const { k, converged, loss, score } = best;
    const { clusters } = numberBySize(dominant(best.amounts), k);
    const metagenes = selectRows(best.metagenes, clusters);
    const amounts = selectRows(best.amounts, clusters);
    const model = { featureIds, metagenes, scale, ranges: rangesOf(amounts) };
    const summary = {
      loss: loss * scale ** (given.loss === 'euclidean' ? 2 : 1),
      ...(given.starts > 1 && { agreementBetweenStarts: score }),
    };
    const findings = placed(sampleIds, amounts, model);
    return { k, converged, warnings: [], ...findings, summary, model, details: null };
  });
}

export function predict(model: Model, data: Dataset, given: Options): Prediction {
  const { featureIds, metagenes, scale } = model;
  const matrix = readNewSamples(data, featureIds);
  if (!given.signed) requireNonNegative(matrix);
  const start = { metagenes, amounts: filledMatrix(metagenes.rows, matrix.sampleIds.length, 1) };
  const { amounts } = factorise(divideMatrix(matrix.values, scale), start, given, true);
  return { ...placed(matrix.sampleIds, amounts, model), warnings: [] };
}
